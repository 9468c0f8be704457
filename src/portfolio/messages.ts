import type { Settings, Statistics } from '../engines/engine.js';
import type { Proof } from '../ir/proof.js';
import type { Trace } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import type { Term } from '../ir/terms/term.js';
import type { Fact } from './fact-base.js';
import type { Assignment } from './plan.js';

/** Goals are known by their positions in `targets`. */
export interface Problem {
  readonly system: TransitionSystem;
  readonly targets: readonly Term[];
  /** The goals that stand for failures of assertions, and so should all be unreachable. */
  readonly assertions: readonly number[];
  /** The goals that count rounds for k-liveness. */
  readonly rungs?: readonly number[];
  readonly hints: readonly Term[];
  readonly settings: Settings;
  readonly bound: number;
}

interface Finding {
  readonly goal: number;
  readonly engine: string;
  readonly statistics?: Statistics;
}

/** Checked on the unreduced system. */
export type Verdict =
  | (Finding & { readonly kind: 'reached'; readonly trace: Trace })
  | (Finding & { readonly kind: 'unreachable'; readonly proof: Proof; readonly story?: readonly string[] });

export interface CleanBound {
  readonly kind: 'clean';
  readonly goal: number;
  readonly depth: number;
  readonly engine: string;
  /** By BMC on the unreduced system. */
  readonly isConfirmed: boolean;
}

export interface NewFact {
  readonly kind: 'fact';
  readonly fact: Fact;
}

export type LaneEvent =
  | Verdict
  | CleanBound
  | NewFact
  | { readonly kind: 'gave-up'; readonly engine: string; readonly reason: string }
  | { readonly kind: 'fault'; readonly message: string }
  /** Nothing is left to do for the first `batches` openings. */
  | { readonly kind: 'idle'; readonly batches: number };

export type LaneCommand =
  | CleanBound
  | NewFact
  | { readonly kind: 'open'; readonly goals: readonly number[] }
  | { readonly kind: 'close'; readonly goal: number; readonly isReached: boolean };

export interface WorkerSetup {
  readonly problem: Omit<Problem, 'system'> & { readonly system: Omit<TransitionSystem, 'terms'> };
  readonly assignments: readonly Assignment[];
  readonly megabytes: number;
}
