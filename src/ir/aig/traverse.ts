import { grown } from '../../base/memory.js';
import { FALSE, TRUE, type Aig, type Edge } from './aig.js';

// One set of marks serves all walks of a thread, since none of them pauses or nests.
let marks = new Int32Array(0);
let stamp = 0;

/** The nodes under `roots`, fanins first, without the constant. A node that `isKnown` is neither listed nor entered. */
export function coneOf(aig: Aig, roots: Iterable<Edge>, isKnown?: (node: number) => boolean): number[] {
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
  return cone;
}

/** The inputs under `roots`. */
export function supportOf(aig: Aig, roots: Iterable<Edge>): Edge[] {
  const support: Edge[] = [];
  for (const node of coneOf(aig, roots)) if (aig.isInput(node)) support.push(2 * node);
  return support;
}

/** The edges, none of them a conjunction, whose conjunction is that of `roots`. */
export function conjunctsOf(aig: Aig, roots: Iterable<Edge>): Edge[] {
  const found = new Set(roots);
  const isSplit = (edge: Edge): boolean => (edge & 1) === 0 && aig.isAnd(edge >> 1);
  for (const edge of found) if (isSplit(edge)) found.add(aig.left(edge >> 1)).add(aig.right(edge >> 1));
  return [...found].filter((edge) => !isSplit(edge) && edge !== TRUE);
}

/** Copies edges from one graph to another, or to the same one, on demand. `leaf` gives the copy of an input. */
export class Copier {
  /** One more than each node's copy; zero for none. */
  private copies: Int32Array;

  constructor(
    private readonly from: Aig,
    private readonly to: Aig,
    private readonly leaf: (input: Edge) => Edge,
  ) {
    this.copies = grown(new Int32Array(0), from.size);
    this.copies[0] = FALSE + 1;
  }

  has(edge: Edge): boolean {
    return edge >> 1 < this.copies.length && this.copies[edge >> 1] !== 0;
  }

  /** Fixes the copy of an edge, whose cone is then not entered. */
  set(edge: Edge, copy: Edge): void {
    this.fit(edge);
    this.copies[edge >> 1] = (copy ^ (edge & 1)) + 1;
  }

  copy(edge: Edge): Edge {
    if (!this.has(edge)) this.copyCone(edge);
    return (this.copies[edge >> 1] - 1) ^ (edge & 1);
  }

  private fit(edge: Edge): void {
    if (edge >> 1 >= this.copies.length) this.copies = grown(this.copies, Math.ceil(1.25 * this.from.size));
  }

  private copyCone(root: Edge): void {
    this.fit(root);
    const { from, to } = this;
    for (const stack = [root >> 1]; stack.length > 0;) {
      const node = stack[stack.length - 1];
      const left = from.left(node);
      const right = from.right(node);
      if (left === 0) this.set(2 * stack.pop()!, this.leaf(2 * node));
      else if (!this.has(left)) stack.push(left >> 1);
      else if (this.copy(left) === FALSE) this.set(2 * stack.pop()!, FALSE);
      else if (!this.has(right)) stack.push(right >> 1);
      else this.set(2 * stack.pop()!, to.and(this.copy(left), this.copy(right)));
    }
  }
}
