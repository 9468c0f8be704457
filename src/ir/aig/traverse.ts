import { SparseInts } from '../../base/sparse.js';
import { spend } from '../../base/work.js';
import { FALSE, negate, TRUE, type Aig, type Edge, type Gates } from './aig.js';

// One set of marks serves all walks of a thread, since none of them pauses or nests.
let marks = new Int32Array(0);
let stamp = 0;

/** The nodes under `roots`, fanins first, without the constant. A node that `isKnown` is neither listed nor entered. */
export function coneOf(aig: Gates, roots: Iterable<Edge>, isKnown?: (node: number) => boolean): number[] {
  if (marks.length < aig.size) marks = new Int32Array(2 * aig.size);
  marks[0] = ++stamp;
  const { fanins } = aig;
  const cone: number[] = [];
  const stack: number[] = [];
  for (const root of roots) {
    for (stack.push(root >> 1); stack.length > 0;) {
      const node = stack.pop()!;
      if (node < 0) cone.push(~node);
      else if (marks[node] !== stamp) {
        marks[node] = stamp;
        if (!isKnown?.(node)) stack.push(~node, fanins[2 * node] >> 1, fanins[2 * node + 1] >> 1);
      }
    }
  }
  spend(30 * cone.length);
  return cone;
}

/** The inputs under `roots`. */
export function supportOf(aig: Gates, roots: Iterable<Edge>): Edge[] {
  const support: Edge[] = [];
  for (const node of coneOf(aig, roots)) if (aig.fanins[2 * node] === 0) support.push(2 * node);
  return support;
}

/** The edges, none of them a conjunction, whose conjunction is that of `roots`. */
export function conjunctsOf({ fanins }: Gates, roots: Iterable<Edge>): Edge[] {
  const found = new Set(roots);
  const isSplit = (edge: Edge): boolean => (edge & 1) === 0 && fanins[edge] !== 0;
  for (const edge of found) if (isSplit(edge)) found.add(fanins[edge]).add(fanins[edge + 1]);
  spend(100 * found.size);
  return [...found].filter((edge) => !isSplit(edge) && edge !== TRUE);
}

/** The two edges of which this one is the exclusive or, where its gates are those that `Aig.xor` makes. */
export function exclusiveOrOf({ fanins }: Gates, edge: Edge): [Edge, Edge] | undefined {
  const [left, right] = [fanins[edge & ~1], fanins[edge | 1]];
  if ((left & right & 1) === 0 || fanins[left - 1] === 0) return undefined;
  const [first, second] = [fanins[left - 1], fanins[left]];
  return fanins[right - 1] === negate(first) && fanins[right] === negate(second)
    ? [first, second ^ (edge & 1)]
    : undefined;
}

/** Clauses whose conjunction is that of `roots`, with as few gates left in them as their shape allows. */
export function clausesOf(gates: Gates, roots: Iterable<Edge>): Edge[][] {
  return conjunctsOf(gates, roots).map((conjunct) => conjunctsOf(gates, [negate(conjunct)]).map(negate));
}

/** Copies edges from one graph to another, or to the same one, on demand. `leaf` gives the copy of an input. */
export class Copier {
  /** One more than each node's copy; zero for none. */
  private readonly copies = new SparseInts();

  constructor(
    private readonly from: Gates,
    private readonly to: Aig,
    private readonly leaf: (input: Edge) => Edge,
  ) {
    this.copies.set(0, FALSE + 1);
  }

  has(edge: Edge): boolean {
    return this.copies.get(edge >> 1) !== 0;
  }

  /** Fixes the copy of an edge, whose cone is then not entered. */
  set(edge: Edge, copy: Edge): void {
    this.copies.set(edge >> 1, (copy ^ (edge & 1)) + 1);
  }

  copy(edge: Edge): Edge {
    return ((this.copies.get(edge >> 1) || this.copyCone(edge >> 1)) - 1) ^ (edge & 1);
  }

  private copyCone(root: number): number {
    const { copies, from, to } = this;
    const stack = [root];
    for (let steps = 1; ; steps++) {
      const node = stack[stack.length - 1];
      const left = from.fanins[2 * node];
      const right = from.fanins[2 * node + 1];
      let copy = FALSE;
      if (left === 0) copy = this.leaf(2 * node);
      else {
        const first = copies.get(left >> 1);
        const second = copies.get(right >> 1);
        const a = (first - 1) ^ (left & 1);
        const b = (second - 1) ^ (right & 1);
        if (a !== FALSE && b !== FALSE) {
          if (first === 0 || second === 0) {
            stack.push((first === 0 ? left : right) >> 1);
            continue;
          }
          copy = to.and(a, b);
        }
      }
      copies.set(stack.pop()!, copy + 1);
      if (stack.length > 0) continue;
      spend(15 * steps);
      return copy + 1;
    }
  }
}
