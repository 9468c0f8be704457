// A transition system in gates: what the bit-level engines work on.
import { Aig, negateIf, type Edge } from './aig.js';

export interface Latch {
  /** An input of the AIG. */
  readonly current: Edge;
  readonly next: Edge;
  /** Absent: arbitrary. */
  readonly initial?: boolean;
}

export interface Circuit {
  readonly aig: Aig;
  readonly inputs: readonly Edge[];
  readonly latches: readonly Latch[];
  /** Hold in every step up to and including the one being judged. */
  readonly constraints: readonly Edge[];
  readonly targets: readonly Edge[];
}

/** For each step the inputs that are true, and in step 0 also the latches without an initial value that are. */
export type CircuitTrace = readonly ReadonlySet<Edge>[];

export function renamedTrace(trace: CircuitTrace, rename: (leaf: Edge) => Edge): CircuitTrace {
  return trace.map((ones) => new Set([...ones].map(rename)));
}

/** The literals whose conjunction is the set of initial states. */
export function initialCube({ latches }: Pick<Circuit, 'latches'>): Edge[] {
  return latches.flatMap(({ current, initial }) => (initial === undefined ? [] : [negateIf(current, !initial)]));
}
