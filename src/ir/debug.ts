// What a reader of source code can say about a run, beyond the values of signals. No verdict rests on any of it.
import type { Work } from '../base/work.js';
import type { SourcePosition } from '../source/diagnostics.js';
import type { Property } from './model.js';
import type { Value } from './terms/evaluate.js';
import type { Term } from './terms/term.js';

/** The values of one run: of a term of the Model, in a step from `first` to `last`. */
export interface RunValues {
  readonly first: number;
  readonly last: number;
  at(term: Term, step: number): Value;
}

/** How the source spells a value. */
export interface Shape {
  readonly signed?: boolean;
  /** As declared, where that is not `[width-1:0]`. */
  readonly range?: { readonly left: number; readonly right: number };
  readonly enumeration?: readonly { readonly name: string; readonly value: bigint }[];
  /** The members of a struct or a union, or the elements of a packed array of words. */
  readonly fields?: readonly Member[];
}

export interface Member extends Shape {
  /** What follows the name of the whole: `.address`, say, or `[2]`. */
  readonly suffix: string;
  readonly low: number;
  readonly width: number;
}

export type CauseKind =
  /** It gave the signal its value. */
  | 'assignment'
  /** This condition let an assignment to the signal take place. */
  | 'branch'
  /** This condition, or this index, kept an assignment of another value from taking place. */
  | 'skip'
  /** The others are where a chain of causes ends. */
  | 'input'
  | 'unreset'
  | 'unassigned'
  | 'x';

/** A statement, as it ran in one step. */
export interface Cause {
  readonly kind: CauseKind;
  readonly location: SourcePosition;
  /** The line there. */
  readonly source: string;
  readonly step: number;
  /** In the scope of the top module. */
  readonly signal: string;
  readonly shape: Shape;
  readonly width: number;
  readonly value: bigint;
  /** Why a value is `x`. */
  readonly reason?: string;
}

/** Some bits of a signal's term, or of one word of a memory's. */
export interface Bits {
  readonly term: Term;
  readonly index?: bigint;
  readonly bits: bigint;
}

export interface Explanation {
  /** Nearest first. */
  readonly causes: readonly Cause[];
  /** The bits of signals on which the failure rests, nearest first. */
  readonly signals: readonly Bits[];
  /** That of the property, with the values of the run in it. */
  readonly message?: string;
}

export interface Explainer {
  /** Of the property with this name, on a run whose last step breaks it. Undefined for one that the source lacks. */
  explain(property: string, run: RunValues): Work<Explanation | undefined>;
  /** What gave some bits of the signal with this path their value. */
  driverOf(path: readonly string[], bits: Omit<Bits, 'term'>, step: number, run: RunValues): Work<Cause | undefined>;
}

/** Where a value came from that the design itself leaves open. */
export interface Origin {
  readonly message: string;
  readonly location?: SourcePosition;
  readonly step: number;
}

export interface DebugInfo {
  /** The inputs that stand for what a broken promise to synthesis leaves open. */
  readonly promises?: ReadonlyMap<Term, Omit<Origin, 'step'>>;
  /** Of a property that tests for `x` or `z`: where the unknown value that it saw at the end of a run came from. */
  readonly unknownOrigin?: (property: Property, run: RunValues) => Origin | undefined;
  readonly explainer?: Explainer;
  /** Of a design that is all Verilog: how a testbench gets the same one. */
  readonly instantiation?: {
    readonly modules: readonly string[];
    readonly parameters: Readonly<Record<string, string>>;
    readonly defines: Readonly<Record<string, string>>;
  };
}
