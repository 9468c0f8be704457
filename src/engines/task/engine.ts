import type { Proof } from '../../ir/proof.js';
import type { Trace } from '../../ir/trace.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import type { Work } from '../../base/work.js';
import type { Term } from '../../ir/terms/term.js';

/** The question whether some run reaches a step where `target` is true. */
export interface Goal {
  readonly target: Term;
}

export type Statistics = Readonly<Record<string, number>>;

export type Outcome =
  /** The target is true in the trace's last step. */
  | { readonly kind: 'trace'; readonly trace: Trace }
  /** `story` tells people how the proof was found, a line for each refinement. */
  | { readonly kind: 'proof'; readonly proof: Proof; readonly story?: readonly string[] }
  /** The target is false in steps 0 to `depth`. The engine goes on. */
  | { readonly kind: 'clean'; readonly depth: number };

/** Variants of the engines, by the names in the registry; an absent one takes its default. */
export type Settings = Readonly<Record<string, string | undefined>>;

export interface Task {
  readonly system: TransitionSystem;
  readonly goals: readonly Goal[];
  readonly settings: Settings;
  /** No trace deeper than this is wanted; Infinity without `--bound`. */
  readonly bound: number;
  /** Untrusted conditions that may make good predicates. */
  readonly hints: readonly Term[];
  /**
   * Proved invariants over the system's variables, which grow in number while the engine runs. It may take them as
   * true in every step, or ignore them; their lemmas are put before those of its proofs.
   */
  readonly facts: readonly Term[];
  /** False once any engine has decided the goal. */
  isOpen(goal: Goal): boolean;
  /** True once any engine has found a trace to the goal. */
  isReached(goal: Goal): boolean;
  /** The deepest step up to which some engine found the goal clean; -1 for none. */
  cleanDepth(goal: Goal): number;
  report(goal: Goal, outcome: Outcome, statistics?: Statistics): void;
  /**
   * Whether the checker passes lemmas that rest on no fact. A no is not a fault, and after a yes they are not checked
   * again. It suits an engine whose own test of a guess would be the very work of the checker.
   */
  passes(proof: Proof): Work<boolean>;
  /** Offers lemmas that decide no goal as facts for all engines. */
  share(proof: Proof): void;
}

/** Works until no goal is open or it can do no more; it may also throw `GaveUp`. Nothing it reports is trusted. */
export type Engine = (task: Task) => Work<void>;
