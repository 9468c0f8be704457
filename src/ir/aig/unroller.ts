import { SparseInts } from '../../base/sparse.js';
import { spend } from '../../base/work.js';
import { Aig, FALSE, type Edge, type Gates } from './aig.js';
import type { CircuitTrace } from './circuit.js';
import type { Equalities } from './gate-lemma.js';
import { initialValue, isLatch, NONE, type Latches } from './netlist.js';

/** By node, one more than the edge that stands in its place; zero for a node that stands for itself. */
export type NodeSubstitution = Pick<SparseInts, 'get'>;

/** `pairs` are nodes' edges, each followed by the edge to stand in its place. Of two for one node the first counts. */
export function substitutionOf(
  lists: readonly Equalities['pairs'][],
  isKept?: (node: number, other: Edge) => boolean,
): NodeSubstitution {
  const substitution = new SparseInts();
  for (const pairs of lists) {
    spend(10 * pairs.length);
    for (let at = 0; at < pairs.length; at += 2) {
      const node = pairs[at] >> 1;
      if (substitution.get(node) === 0 && !isKept?.(node, pairs[at + 1]))
        substitution.set(node, (pairs[at + 1] ^ (pairs[at] & 1)) + 1);
    }
  }
  return substitution;
}

export interface UnrollerOptions {
  /** Whether step 0 is an initial state, as opposed to any. */
  readonly isInitial: boolean;
  /** None may have a cycle. */
  readonly substitutionAt?: (step: number) => NodeSubstitution | undefined;
  /** The copy of an input, or of a latch that is arbitrary in step 0. By default a new input. */
  readonly leaf?: (leaf: Edge, step: number) => Edge;
  /** What stands for a latch after step 0, given the copy of its next value. By default that copy. */
  readonly latch?: (copy: Edge) => Edge;
  /** The copy of a gate, given those of its fanins. By default their conjunction. */
  readonly gate?: (node: number, left: Edge, right: Edge) => Edge;
  /** Hears of each copy as it is made. */
  readonly onCopy?: (node: number, step: number, copy: Edge) => void;
}

/**
 * The steps of a run as one combinational graph. Only what is asked for is built, and constants propagate through it,
 * so a fanin whose sibling turns out false is never entered.
 */
export class Unroller {
  /** For each step and node, one more than the node's copy; zero for none. */
  private readonly copies: SparseInts[] = [];
  /** For each step, the leaves that got a free copy. */
  private readonly chosen: Edge[][] = [];
  private readonly substitutions: (NodeSubstitution | undefined)[] = [];

  constructor(
    private readonly gates: Gates,
    private readonly latches: Latches,
    readonly aig: Aig,
    private readonly options: UnrollerOptions,
  ) {}

  at(edge: Edge, step: number): Edge {
    return ((this.copiesAt(step).get(edge >> 1) || this.build(edge >> 1, step)) - 1) ^ (edge & 1);
  }

  has(edge: Edge, step: number): boolean {
    return this.copiesAt(step).get(edge >> 1) !== 0;
  }

  /** Makes `copy` stand for the edge in all that is built from now on. */
  set(edge: Edge, step: number, copy: Edge): void {
    if (edge >> 1 !== 0) this.copiesAt(step).set(edge >> 1, (copy ^ (edge & 1)) + 1);
  }

  /** The inputs and latches for which the step has asked and that nothing decides. The list only grows. */
  leavesAt(step: number): readonly Edge[] {
    this.copiesAt(step);
    return this.chosen[step];
  }

  /** Steps 0 to `lastStep` of the run in which the copies have these values. */
  trace(lastStep: number, valueOf: (copy: Edge) => boolean): CircuitTrace {
    return Array.from(
      { length: lastStep + 1 },
      (_, step) => new Set(this.leavesAt(step).filter((leaf) => valueOf(this.at(leaf, step)))),
    );
  }

  private copiesAt(step: number): SparseInts {
    const { copies } = this;
    while (copies.length <= step) {
      copies.push(new SparseInts());
      copies[copies.length - 1].set(0, FALSE + 1);
      this.chosen.push([]);
      this.substitutions.push(this.options.substitutionAt?.(copies.length - 1));
    }
    return copies[step];
  }

  private build(root: number, rootStep: number): number {
    const { gates, latches, aig } = this;
    const { isInitial, leaf, latch, gate, onCopy } = this.options;
    const longestPath = 2 * (rootStep + 1) * gates.size;
    const stack = [root, rootStep];
    for (let visits = 1; ; visits++) {
      if (stack.length > longestPath) throw new Error('a substitution has a cycle');
      const node = stack[stack.length - 2];
      const step = stack[stack.length - 1];
      const copies = this.copies[step];
      const left = gates.fanins[2 * node];
      const substitute = (this.substitutions[step]?.get(node) ?? 0) - 1;
      let copy: Edge;
      if (substitute !== NONE || (left === 0 && step > 0 && isLatch(latches, node))) {
        const source = substitute !== NONE ? substitute : latches.nexts[node];
        const sourceStep = substitute !== NONE ? step : step - 1;
        const known = this.copies[sourceStep].get(source >> 1);
        if (known === 0) {
          stack.push(source >> 1, sourceStep);
          continue;
        }
        copy = (known - 1) ^ (source & 1);
        if (latch && substitute === NONE) copy = latch(copy);
      } else if (left === 0) {
        copy = isInitial ? initialValue(latches, 2 * node) : NONE;
        if (copy === NONE) {
          copy = leaf ? leaf(2 * node, step) : aig.input();
          this.chosen[step].push(2 * node);
        }
      } else {
        const right = gates.fanins[2 * node + 1];
        const first = copies.get(left >> 1);
        const second = copies.get(right >> 1);
        const a = (first - 1) ^ (left & 1);
        const b = (second - 1) ^ (right & 1);
        if (a === FALSE || b === FALSE) copy = FALSE;
        else if (first !== 0 && second !== 0) copy = gate ? gate(node, a, b) : aig.and(a, b);
        else {
          stack.push((first === 0 ? left : right) >> 1, step);
          continue;
        }
      }
      copies.set(node, copy + 1);
      onCopy?.(node, step, copy);
      stack.pop();
      stack.pop();
      if (stack.length > 0) continue;
      spend(25 * visits);
      return copy + 1;
    }
  }
}
