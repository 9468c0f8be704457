// What is claimed of the gates of a whole design. Each claim means what a `Lemma` of the same depth means, but from
// the step `start` of its `WholeCircuit` on.
import { SparseInts } from '../../base/sparse.js';
import { FALSE, type Edge, type Gates } from './aig.js';
import { NONE, type Clause, type Netlist } from './netlist.js';
import { coneOf } from './traverse.js';

/** The gates of a design, as they were blasted. */
export interface WholeCircuit {
  readonly netlist: Netlist;
  /** The latch that is true in step 0 alone. */
  readonly first: Edge;
  /** The step from which lemmas hold. Where it is 1, they need say nothing of a state that reset is about to clear. */
  readonly start: 0 | 1;
}

export interface Equalities {
  /** Pairs of a node's edge and the edge that it equals. Each is checked with the help of those before it. */
  readonly pairs: Int32Array<ArrayBufferLike>;
  readonly depth: number;
}

/** Clauses on gates of their own. */
export interface Clauses extends Gates {
  /** For each input among those gates, the edge of the whole circuit that it stands for. */
  readonly origins: Int32Array<ArrayBufferLike>;
  /** The literals of all clauses, with `NONE` after each clause. */
  readonly literals: Int32Array<ArrayBufferLike>;
  readonly depth: number;
}

/** `originOf` gives the edge of the whole circuit that equals a node, or `NONE`; it has one for each input. */
export function packClauses(
  gates: Gates,
  originOf: (node: number) => Edge,
  clauses: readonly Clause[],
  depth: number,
): Clauses {
  const copies = new SparseInts();
  const fanins = [0, 0];
  const origins = [FALSE];
  const append = (node: number, origin: Edge, left: Edge, right: Edge): void => {
    copies.set(node, fanins.length);
    fanins.push(left, right);
    origins.push(origin);
  };
  const copy = (edge: Edge): Edge => copies.get(edge >> 1) ^ (edge & 1);
  const isLeaf = (node: number): boolean => {
    const origin = originOf(node);
    if (origin !== NONE) append(node, origin, 0, 0);
    return origin !== NONE;
  };
  for (const node of coneOf(gates, clauses.flat(), isLeaf))
    append(node, NONE, copy(gates.fanins[2 * node]), copy(gates.fanins[2 * node + 1]));
  const literals: number[] = [];
  for (const clause of clauses) {
    for (const literal of clause) literals.push(copy(literal));
    literals.push(NONE);
  }
  return {
    size: origins.length,
    fanins: Int32Array.from(fanins),
    origins: Int32Array.from(origins),
    literals: Int32Array.from(literals),
    depth,
  };
}

/** The clauses, on the packed gates. */
export function unpackClauses({ literals }: Clauses): Clause[] {
  const clauses: Clause[] = [];
  for (let start = 0, end; start < literals.length; start = end + 1) {
    end = literals.indexOf(NONE, start);
    clauses.push(Array.from(literals.subarray(start, end)));
  }
  return clauses;
}
