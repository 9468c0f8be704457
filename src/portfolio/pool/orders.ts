// What passes between the pool and one of its threads.
import type { JobEvent, JobSpec, Notice } from '../exchange/messages.js';

/** Lets a job run for a while. With its first turn comes what it is. */
export interface Grant {
  readonly kind: 'turn';
  readonly problem: number;
  readonly job: number;
  readonly effort: number;
  readonly spec?: JobSpec;
}

export type Order =
  | Grant
  | { readonly kind: 'notice'; readonly problem: number; readonly notice: Notice }
  | { readonly kind: 'drop'; readonly job: number }
  | { readonly kind: 'forget'; readonly problem: number }
  /** Gives the memory of dropped jobs back. */
  | { readonly kind: 'collect' };

export type Ending =
  | { readonly kind: 'done' }
  | { readonly kind: 'gave-up'; readonly reason: string }
  | { readonly kind: 'out-of-memory'; readonly bytesWanted: number }
  /** A result that certification rejected, or another fault of rtlprove's own. */
  | { readonly kind: 'fault'; readonly message: string };

/** The answer to each grant. A worker that has none left goes on with its last job, and reports that with none. */
export interface TurnReport {
  readonly problem: number;
  readonly job: number;
  readonly granted: number;
  readonly effort: number;
  /** The part of that which went into checking results. */
  readonly urgentEffort: number;
  readonly milliseconds: number;
  /** That the job holds. */
  readonly bytes: number;
  readonly events: readonly JobEvent[];
  readonly ending?: Ending;
}
