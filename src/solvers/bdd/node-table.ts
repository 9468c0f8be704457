// The nodes of reduced ordered BDDs with complement edges. A node's low edge is never complemented.
import { GaveUp, grown, reserveMemory } from '../../base/memory.js';

/** Twice a node's number, plus one if complemented. */
export type Bdd = number;
export type BddVariable = number;

export const EMPTY: Bdd = 0;
export const FULL: Bdd = 1;

/** The words of a node. The variable of a free node is negative. */
export const enum Node {
  Variable = 0,
  Low = 1,
  High = 2,
  Next = 3,
  Words = 4,
}

const MAX_NODES = 1 << 24;

export class NodeTable {
  nodes = new Int32Array(4096 * Node.Words);
  /** Nodes in use, garbage included. */
  used = 1;
  /** No node from this one on has been in use. */
  end = 1;
  /** By variable. Variable 0 is the terminal's, below all others. */
  levels: number[] = [0x3fffffff];
  /** The variables, from the top down. */
  readonly order: BddVariable[] = [];
  /** Whether each variable must stay directly below the one above it. */
  readonly isTied: boolean[] = [false];
  private buckets = new Int32Array(4096);
  private free = 0;
  private marks = new Int32Array(4096);
  private stamp = 0;

  get capacity(): number {
    return this.buckets.length;
  }

  /**
   * Makes `count` variables that stay together, below the group of `after` or else at the bottom. Returns the first.
   */
  newVariables(count: number, after?: BddVariable): BddVariable {
    const { order, levels, isTied } = this;
    const first = levels.length;
    let level = after === undefined ? order.length : levels[after] + 1;
    while (level < order.length && isTied[order[level]]) level++;
    for (let index = 0; index < count; index++) {
      order.splice(level + index, 0, first + index);
      levels.push(0);
      isTied.push(index > 0);
    }
    for (; level < order.length; level++) levels[order[level]] = level;
    return first;
  }

  variableOf(f: Bdd): BddVariable {
    return this.nodes[(f >> 1) * Node.Words];
  }

  low(f: Bdd): Bdd {
    return this.nodes[(f >> 1) * Node.Words + Node.Low] ^ (f & 1);
  }

  high(f: Bdd): Bdd {
    return this.nodes[(f >> 1) * Node.Words + Node.High] ^ (f & 1);
  }

  /** `variable` must lie above both branches. */
  branch(variable: BddVariable, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;
    const sign = low & 1;
    low ^= sign;
    high ^= sign;
    const { nodes } = this;
    for (let node = this.buckets[this.bucketOf(variable, low, high)]; node !== 0;) {
      const at = node * Node.Words;
      if (nodes[at + Node.Low] === low && nodes[at + Node.High] === high && nodes[at] === variable) {
        return 2 * node + sign;
      }
      node = nodes[at + Node.Next];
    }
    const node = this.allocate();
    this.link(node, variable, low, high);
    return 2 * node + sign;
  }

  link(node: number, variable: BddVariable, low: Bdd, high: Bdd): void {
    const { nodes, buckets } = this;
    const bucket = this.bucketOf(variable, low, high);
    const at = node * Node.Words;
    nodes[at] = variable;
    nodes[at + Node.Low] = low;
    nodes[at + Node.High] = high;
    nodes[at + Node.Next] = buckets[bucket];
    buckets[bucket] = node;
  }

  unlink(node: number): void {
    const { nodes, buckets } = this;
    const at = node * Node.Words;
    const bucket = this.bucketOf(nodes[at], nodes[at + Node.Low], nodes[at + Node.High]);
    let before = buckets[bucket];
    if (before === node) buckets[bucket] = nodes[at + Node.Next];
    else {
      while (nodes[before * Node.Words + Node.Next] !== node) before = nodes[before * Node.Words + Node.Next];
      nodes[before * Node.Words + Node.Next] = nodes[at + Node.Next];
    }
  }

  /** Frees an unlinked node. */
  release(node: number): void {
    this.nodes[node * Node.Words] = -1;
    this.nodes[node * Node.Words + Node.Next] = this.free;
    this.free = node;
    this.used--;
  }

  /** The inner nodes under `roots`, branches first. */
  nodesUnder(roots: Iterable<Bdd>): number[] {
    const { nodes, marks } = this;
    const stamp = (marks[0] = ++this.stamp);
    const found: number[] = [];
    const stack: number[] = [];
    for (const root of roots) {
      for (stack.push(root >> 1); stack.length > 0;) {
        const node = stack.pop()!;
        if (node < 0) found.push(~node);
        else if (marks[node] !== stamp) {
          marks[node] = stamp;
          stack.push(~node, nodes[node * Node.Words + Node.Low] >> 1, nodes[node * Node.Words + Node.High] >> 1);
        }
      }
    }
    return found;
  }

  /** Frees every node that is not under `roots`. */
  sweep(roots: Iterable<Bdd>): void {
    this.nodesUnder(roots);
    this.buckets.fill(0);
    this.free = 0;
    this.used = this.end;
    for (let node = this.end - 1; node > 0; node--) {
      if (this.marks[node] === this.stamp) this.relink(node);
      else this.release(node);
    }
  }

  isFree(f: Bdd): boolean {
    return this.variableOf(f) < 0;
  }

  private relink(node: number): void {
    const { nodes } = this;
    const at = node * Node.Words;
    this.link(node, nodes[at], nodes[at + Node.Low], nodes[at + Node.High]);
  }

  private bucketOf(variable: BddVariable, low: Bdd, high: Bdd): number {
    return mix(variable, low, high) & (this.buckets.length - 1);
  }

  private allocate(): number {
    this.used++;
    const node = this.free;
    if (node !== 0) {
      this.free = this.nodes[node * Node.Words + Node.Next];
      return node;
    }
    if (this.end === this.capacity) this.grow();
    return this.end++;
  }

  private grow(): void {
    const capacity = 2 * this.capacity;
    if (capacity > MAX_NODES) throw new GaveUp('the BDDs are too large');
    reserveMemory(32 * capacity);
    this.nodes = grown(this.nodes, capacity * Node.Words);
    this.marks = grown(this.marks, capacity);
    this.buckets = new Int32Array(capacity);
    for (let node = 1; node < this.end; node++) this.relink(node);
  }
}

export function mix(a: number, b: number, c: number): number {
  const hash = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35)) | 0;
  return hash ^ (hash >>> 15);
}
