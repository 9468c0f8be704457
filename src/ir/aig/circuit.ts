// A transition system in gates: what the bit-level engines work on.
import { Aig, negateIf, type Edge } from './aig.js';
import { coneOf, Copier } from './traverse.js';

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

/** The literals whose conjunction is the set of initial states. */
export function initialCube({ latches }: Pick<Circuit, 'latches'>): Edge[] {
  return latches.flatMap(({ current, initial }) => (initial === undefined ? [] : [negateIf(current, !initial)]));
}

/** The nodes that the targets and constraints depend on, in this step or an earlier one; fanins first. */
function sequentialCone({ aig, latches, constraints, targets }: Circuit): number[] {
  const nextOf = new Map(latches.map((latch) => [latch.current >> 1, latch.next]));
  const seen = new Uint8Array(aig.size);
  const cone: number[] = [];
  for (let roots = [...targets, ...constraints]; roots.length > 0;) {
    const layer = coneOf(aig, roots, (node) => seen[node] === 1);
    roots = [];
    for (const node of layer) {
      seen[node] = 1;
      cone.push(node);
      if (aig.isInput(node) && nextOf.has(node)) roots.push(nextOf.get(node)!);
    }
  }
  return cone;
}

export interface Extract {
  readonly circuit: Circuit;
  /** For each input and latch of the new circuit, that of the old one. */
  readonly origins: ReadonlyMap<Edge, Edge>;
}

/** The cone of influence, in an AIG of its own in which inputs and latches come first, in their old order. */
export function extractCone(whole: Circuit): Extract {
  const needed = new Set(sequentialCone(whole).filter((node) => whole.aig.isInput(node)));
  const aig = new Aig();
  const copies = new Map([...needed].sort((a, b) => a - b).map((node) => [2 * node, aig.input()]));
  const copier = new Copier(whole.aig, aig, (input) => copies.get(input)!);
  const copy = (edge: Edge): Edge => copier.copy(edge);
  const circuit = {
    aig,
    inputs: whole.inputs.filter((input) => copies.has(input)).map(copy),
    constraints: whole.constraints.map(copy),
    targets: whole.targets.map(copy),
    latches: whole.latches
      .filter((latch) => copies.has(latch.current))
      .map(({ current, next, initial }) => ({ current: copy(current), next: copy(next), initial })),
  };
  return { circuit, origins: new Map([...copies].map(([old, copied]) => [copied, old])) };
}
