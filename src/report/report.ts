// The report, exactly as `--json` prints it and the library returns it.
import type { CauseKind, Origin } from '../ir/debug.js';
import type { LeftOut } from '../ir/model.js';
import type { SourcePosition } from '../source/diagnostics.js';

export type Status = 'proved' | 'failed' | 'covered' | 'unreachable' | 'bounded' | 'unknown';

/** The last steps of a trace, for the signals that led to its end. */
export interface TraceTable {
  firstStep: number;
  /** Causes come first. A value is null for an input that does not matter in that step. */
  rows: { name: string; values: (string | null)[] }[];
}

/** A line of a C or SpecC model, as a trace runs through it. */
export interface ProgramLine {
  cycle: number;
  file: string;
  line: number;
  source: string;
  thread?: string;
  values: { name: string; value: string }[];
  /** It ran this often in the cycle, and these are the values of its last run. */
  times?: number;
  /** The cycles from this one to `cycle` only wait, and are shown as the last of them. */
  idle_from?: number;
}

/** A statement that had a part in a failure, or a value that the design leaves open. */
export interface CauseReport {
  kind: CauseKind;
  location: SourcePosition;
  /** The line there. */
  source: string;
  /** In which it ran. A register has its new value in the next. */
  step: number;
  signal: string;
  value: string;
  /** Why a value is `x`. */
  reason?: string;
}

/** Where a C model and a design first disagree. */
export interface Parting {
  step: number;
  location: SourcePosition;
  model: { name: string; value: string };
  design: { name: string; value: string };
}

/** Something in the cone of an open assertion that engines find hard. */
export interface HardPart {
  kind: 'counter' | 'multiplier' | 'divider' | 'memory';
  /** The signal that it is, or that it feeds. */
  signal?: string;
  bits: number;
  location?: SourcePosition;
}

/** Steps in which an assertion holds and then fails, from a state that no run may reach. */
export interface InductionReport {
  /** The step in which it fails. */
  depth: number;
  trace?: string;
  table: TraceTable;
  /** The registers whose values in the first step, alone or together, no simulated run has shown. */
  suspects: string[];
}

/** What was tried on an open assertion, and helped. */
export type Suggestion =
  /** Each of `assertions` was proved. With them all the assertion is inductive, or just this counterexample is gone. */
  | { kind: 'helpers'; assertions: string[]; effect: 'inductive' | 'excludes_counterexample'; flags: string }
  /** The assertion was proved with the signal cut. */
  | { kind: 'cut'; signal: string; flags: string };

export interface PropertyReport {
  name: string;
  kind: 'assert' | 'cover' | 'check';
  status: Status;
  engine?: string;
  /** From the start of the run to the verdict. */
  seconds: number;
  location?: SourcePosition;
  /** The step of the failure or the hit; for `bounded`, the deepest step known to be clean. */
  depth?: number;
  /** The first repeated step of a lasso. */
  loop?: number;
  vacuous?: true;
  /** Its stored proof or trace was checked again on today's design, and held. */
  reused?: true;
  /** Of a proof: whether what the assertion waits for can happen. */
  trigger?: 'reached' | 'unreachable' | 'undecided';
  /** Why its pass says nothing about the design, and so does not count. */
  empty?: string;
  /** As the source has it, on one line. */
  text?: string;
  /** Of `$error` and `$fatal`. */
  message?: string;
  /** It is known that no shorter trace exists. */
  shortest?: true;
  /** Of a failure, nearest first. */
  causes?: CauseReport[];
  parting?: Parting;
  /** Its files have only the signals near the property. */
  partial_trace?: true;
  /** Of a failure: where the values that it rests on came from, if the design leaves them open. */
  origins?: Origin[];
  /** Of a difference between two versions: the first signal of one name in both that differs on the way to it. */
  first_difference?: { signal: string; step: number; old: string; new: string; location?: SourcePosition };
  /** Of an open assertion: all that it depends on, what is hard in that, why induction fails, and what would help. */
  cone?: { registers: number; state_bits: number; input_bits: number; operators: number };
  hard?: HardPart[];
  induction?: InductionReport;
  suggestions?: Suggestion[];
  invariant?: string;
  /** How the proof's predicates were found. */
  refinements?: string[];
  certificate?: string;
  trace?: string;
  testbench?: string;
  table?: TraceTable;
  /** Of a value that the design leaves open: two runs that differ only in it, and the output that shows it. */
  runs?: TraceTable;
  program?: ProgramLine[];
  stats?: Record<string, number>;
}

/** Where a signal passes to another clock, or out of the reach of a reset. */
export interface Crossing {
  /** A clock or a reset, and a clock. */
  from: string;
  to: string;
  sources: string[];
  receivers: string[];
  scheme:
    | 'synchroniser'
    | 'Gray word'
    | 'handshake'
    | 'guarded multiplexer'
    | 'dual-clock FIFO'
    | 'reset synchroniser'
    | 'none';
  /** The name of the check that decides it. */
  property: string;
  status: Status | 'waived';
  location: SourcePosition;
}

export interface Report {
  schema: 1;
  top: string;
  seconds: number;
  exit: number;
  bound?: number;
  /** Why the run ended before its work did. */
  stopped?: 'timeout' | 'interrupt';
  properties: PropertyReport[];
  assumptions: {
    name: string;
    location?: SourcePosition;
    reset?: string;
    constrains_parent?: true;
    cuts_runs?: true;
  }[];
  left_out: LeftOut[];
  /** Why no pass of this run counts. */
  empty?: string;
  /** Of `autocheck`. */
  domains?: { name: string; registers: number }[];
  crossings?: Crossing[];
  cuts: string[];
  blackboxes: string[];
  warnings: string[];
  /** Faults of rtlprove's own, such as a rejected certificate. */
  faults: string[];
}

export const EXIT = { passed: 0, fault: 1, failed: 2, undecided: 4, badInput: 16 } as const;

export const isFailure = ({ status }: PropertyReport): boolean => status === 'failed' || status === 'unreachable';

export function isSuccess({ kind, status, depth = -1, empty }: PropertyReport, bound = Infinity): boolean {
  if (empty) return false;
  return status === 'proved' || status === 'covered' || (status === 'bounded' && kind !== 'cover' && depth >= bound);
}

/** Failures come first, then what is undecided, then successes. */
export function urgencyOf(property: PropertyReport, bound?: number): number {
  if (isFailure(property)) return 0;
  return isSuccess(property, bound) ? 2 : 1;
}

export const jsonText = (content: object): string => `${JSON.stringify(content, null, 2)}\n`;
