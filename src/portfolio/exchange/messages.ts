// What passes between the thread that keeps a problem and the jobs that work on it. Goals are known by their positions
// among the problem's targets, and facts and reductions by their numbers.
import type { ParameterValues } from '../../base/parameters.js';
import type { Settings, Statistics } from '../../engines/task/engine.js';
import { negate } from '../../ir/aig/aig.js';
import type { CircuitTrace } from '../../ir/aig/circuit.js';
import { packClauses, type Clauses, type Equalities } from '../../ir/aig/gate-lemma.js';
import type { Netlist } from '../../ir/aig/netlist.js';
import type { Basis, Reduction } from '../../transform/bits/reduction.js';
import type { Board } from './board.js';
import type { Packet, TermImage } from './wire.js';

export type Level = 'gates' | 'words';

/** Something that was checked on the unreduced design, with its premises taken as true. */
export type Fact = { readonly number: number; readonly premises: readonly number[] } & (
  | { readonly kind: 'equalities'; readonly lemma: Equalities; readonly start: number }
  | { readonly kind: 'clauses'; readonly lemma: Clauses }
  /** What its one premise says, in gates. */
  | { readonly kind: 'restated'; readonly lemma: Clauses }
  /** The goal is unreachable, by induction of that depth. */
  | { readonly kind: 'goal'; readonly goal: number; readonly depth: number }
  | {
      readonly kind: 'words';
      /** A `Proof`. Packets of the same `author` share their auxiliary variables. */
      readonly proof: Packet;
      readonly author: number;
      /** What it says of the design alone: a list of terms. */
      readonly conditions: Packet;
      /** Its proof uses no constraint. */
      readonly isUnconditional: boolean;
    }
);

export type Unnumbered<Each> = Each extends Fact ? Omit<Each, 'number'> : never;

/** What a fact says in clauses, if it does. */
export function clausesStatedBy(fact: Fact, whole: Netlist): Clauses | undefined {
  if (fact.kind === 'goal') return packClauses(whole, (node) => 2 * node, [[negate(whole.targets[fact.goal])]], 0);
  return fact.kind === 'clauses' || fact.kind === 'restated' ? fact.lemma : undefined;
}

/** What a thread must know of a problem. Each thread hears all notices, in order, before its next turn. */
export type Notice =
  | {
      readonly kind: 'problem';
      readonly board: Board['cells'];
      readonly clauses: Int32Array<SharedArrayBuffer>;
      readonly bound: number;
      readonly usesZ3: boolean;
    }
  | { readonly kind: 'terms'; readonly image: TermImage }
  | { readonly kind: 'gates'; readonly basis: Basis }
  | NewReduction
  | NewFact;

/** It has all goals and all constraints. */
export const FIRST_REDUCTION = -1;
/** So has this one, which is for bounded search that is to earn a pass. It only puts in the inputs that are defined. */
export const EXACT_REDUCTION = -2;

export interface NewReduction {
  readonly kind: 'reduction';
  readonly number: number;
  readonly reduction: Reduction;
  /** The facts by which it merges signals. The first states the basis's definitions. */
  readonly merges: readonly number[];
}

export interface NewFact {
  readonly kind: 'fact';
  readonly fact: Fact;
}

/** All that a thread needs to start a job. */
export interface JobSpec {
  /** Of the registry, or `reduction`. */
  readonly engine: string;
  readonly level: Level;
  readonly settings: Settings;
  readonly parameters: ParameterValues;
  readonly goals: readonly number[];
  /** It is BMC on the unreduced design, up to the user's bound, and trusts no other engine's clean steps. */
  readonly confirms: boolean;
  /** On gates: the circuit, and the positions of the constraints that can bear on the goals. */
  readonly reduction?: number;
  readonly constraints?: readonly number[];
}

export interface Finding {
  readonly engine: string;
  readonly statistics?: Statistics;
  /** An earlier run found it, and it was checked again. */
  readonly isReused?: boolean;
}

export interface CleanBound {
  readonly kind: 'clean';
  readonly goal: number;
  readonly depth: number;
  readonly engine: string;
  /** By BMC on the unreduced design. */
  readonly isConfirmed: boolean;
}

/** A goal, and the first step of a trace in which its target is true. */
export type Hit = readonly [goal: number, step: number];

export type JobEvent =
  | CleanBound
  | NewFact
  | NewReduction
  /** `fact` is of the kind `goal`. `story` tells people how the proof was found. */
  | (Finding & {
      readonly kind: 'proved';
      readonly goal: number;
      readonly fact: number;
      readonly story?: readonly string[];
    })
  /** A `Trace` that was replayed on the unreduced terms. */
  | (Finding & { readonly kind: 'word-trace'; readonly hits: readonly Hit[]; readonly trace: Packet })
  /** It was replayed on the whole circuit. */
  | (Finding & { readonly kind: 'gate-trace'; readonly hits: readonly Hit[]; readonly trace: CircuitTrace })
  /** A run of the whole circuit has this step. */
  | { readonly kind: 'survivor'; readonly step: number }
  /** Constraints that share no input with the goals end all runs too soon for a trace, so they matter after all. */
  | { readonly kind: 'needs-all-constraints'; readonly goals: readonly number[] };
