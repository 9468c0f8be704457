// What the reader finds in a design for the automatic checks. All terms are those of its Model.
import type { SourcePosition } from '../../../source/diagnostics.js';
import type { Term } from '../../../ir/terms/term.js';

export interface Site {
  /** The path of the instance or generate block. */
  readonly scope: readonly string[];
  /** The signal that it is about, by its name in that scope. */
  readonly subject: string;
  readonly location: SourcePosition;
  /** Equal for the copies of one piece of source, and rising with its place there. */
  readonly offset: number;
}

export type HazardKind =
  | 'index_range'
  | 'division_by_zero'
  | 'unique'
  | 'priority'
  | 'full_case'
  | 'parallel_case'
  | 'driver_conflict'
  | 'contention'
  | 'latch'
  | 'overflow'
  | 'truncation'
  | 'sensitivity'
  | 'race'
  | 'loop';

export interface Hazard extends Site {
  readonly kind: HazardKind;
  /** True in a step after the reset in which it happens. */
  readonly occurs: Term;
  /** The arbitrary values that it then yields. If it has them, it only matters where they are used. */
  readonly yields?: readonly Term[];
  /** What its statement assigns, where nothing reads that. It counts as a use. */
  readonly deadEnds?: readonly Term[];
  /** It only matters where this changes. */
  readonly changing?: Term;
  /** What the reader has to say of it. */
  readonly detail?: string;
}

/** An `x` that is assigned, or a signal that nothing drives, with the inputs that stand for it. */
export interface Unknown extends Site {
  readonly values: readonly Term[];
}

/** A node of the graph of what is computed from what, which still shows what parameters have cut away. */
export interface Source {
  readonly reads: Set<Source>;
  /** A parameter, a loop index or a tied-off signal has a say in it. */
  isConfigured: boolean;
  /** Of a register: its states. */
  states?: readonly Term[];
}

export interface Branch extends Site {
  /** The arm that it stands in. */
  readonly parent?: Branch;
  /** Control gets here, if the process runs on this step's values. */
  readonly taken: Term;
  /** It runs, after the reset. */
  readonly hit: Term;
  /** Its own condition and those before it. */
  readonly source: Source;
  /** It is a `default`, or does nothing but assign `x` or print, so it may be meant never to run. */
  readonly isDefensive: boolean;
  /** Of a `case` arm: it is taken where the subject has one of these values. */
  readonly match?: { readonly subject: Term; readonly values: readonly bigint[] };
}

/** A register or an output of the top module. */
export interface Stored extends Site {
  /** One for each word. */
  readonly values: readonly Term[];
  readonly source: Source;
  /** It is an array that run-time values index, which nobody resets. */
  readonly isMemory: boolean;
  /** Its source spells out constant bits, or only gives it constants, so some of its bits may be meant to stay. */
  readonly isPadded: boolean;
}

export interface MachineState {
  readonly name: string;
  readonly value: bigint;
  readonly location: SourcePosition;
  /** Some statement assigns it. */
  readonly isAssigned: boolean;
}

export interface StateMachine {
  readonly register: Stored;
  readonly states: readonly MachineState[];
}

export interface RegisterClock {
  /** The input that it comes from. Empty in a design with one clock. */
  readonly domain: string;
  /** In the Model: it ticks between this step and the next. Absent where that is only known afterwards. */
  readonly ticks?: Term;
  /** Otherwise: it has ticked since the step before. */
  readonly edge?: Term;
}

/** Some bits of a register, or a memory. */
export interface Register extends Site {
  /** A variable of the circuit. */
  readonly value: Term;
  readonly clock: RegisterClock;
  /** What a tick would store. Absent for an input that is tied to a clock. */
  readonly next?: Term;
  /** When each asynchronous control acts. */
  readonly controls: readonly Term[];
}

export interface Port {
  readonly name: string;
  readonly location: SourcePosition;
  readonly isInput: boolean;
  readonly term: Term;
}

/** The design once more, cut at its registers: these terms read the registers' values, however time is modelled. */
export interface Circuit {
  readonly registers: readonly Register[];
  readonly ports: readonly Port[];
  /** When each reset is active. */
  readonly resets: readonly Term[];
  /** The Model's term for each variable. */
  readonly meanings: ReadonlyMap<Term, Term>;
}

export interface Observations {
  readonly circuit: Circuit;
  readonly undriven: readonly Unknown[];
  /** Where a loop was cut: what stands for its value there, and what the loop makes of that. */
  readonly loopCuts: readonly { readonly cut: Term; readonly value: Term }[];
  readonly hazards: readonly Hazard[];
  readonly unknowns: readonly Unknown[];
  /** Each comes after its parent. */
  readonly branches: readonly Branch[];
  readonly stored: readonly Stored[];
  readonly machines: readonly StateMachine[];
  /** A step is a tick of a global clock. */
  readonly isMulticlock: boolean;
  /** The text of each file that holds a process or a declaration. */
  readonly texts: ReadonlyMap<string, string>;
}
