// An and-inverter graph. Nodes are numbered in order of creation, so fanins precede their fanouts.
import { chargeMemory, reserveMemory } from '../../base/memory.js';
import { spend } from '../../base/work.js';

/** Twice a node's number, plus one if complemented. */
export type Edge = number;

export const FALSE: Edge = 0;
export const TRUE: Edge = 1;

export const negate = (edge: Edge): Edge => edge ^ 1;
export const negateIf = (edge: Edge, condition: boolean): Edge => (condition ? edge ^ 1 : edge);

/** The nodes of a graph, for reading. A node whose fanins are zero is an input, or node 0. */
export interface Gates {
  readonly size: number;
  readonly fanins: Int32Array<ArrayBufferLike>;
}

export class Aig implements Gates {
  /** The number of nodes, the constant (node 0) and the inputs among them. */
  size = 1;
  /** Two edges a node, both zero unless it is a gate. Replaced when the graph grows. */
  fanins = new Int32Array(512);
  private table = new Int32Array(512);

  /** A graph of its own with the nodes of another, under the same numbers. */
  static copyOf({ fanins, size }: Gates): Aig {
    const aig = new Aig();
    aig.size = size;
    aig.resize(fanins.subarray(0, 2 * size), 2 ** Math.ceil(Math.log2(2 * size + 512)));
    return aig;
  }

  input(): Edge {
    this.makeRoom();
    return this.append(0, 0);
  }

  isInput(node: number): boolean {
    return node !== 0 && this.fanins[2 * node] === 0;
  }

  isAnd(node: number): boolean {
    return this.fanins[2 * node] !== 0;
  }

  left(node: number): Edge {
    return this.fanins[2 * node];
  }

  right(node: number): Edge {
    return this.fanins[2 * node + 1];
  }

  and(a: Edge, b: Edge): Edge {
    if (a > b) return this.and(b, a);
    if (a === FALSE || a === (b ^ 1)) return FALSE;
    if (a === TRUE || a === b) return b;
    spend(60);
    const simpler = this.twoLevel(a, b);
    if (simpler >= 0) return simpler;

    const slot = this.slotOf(a, b);
    if (this.table[slot] !== 0) return 2 * this.table[slot];
    if (this.makeRoom()) return this.and(a, b);
    this.table[slot] = this.size;
    return this.append(a, b);
  }

  or(a: Edge, b: Edge): Edge {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** The conjunction if the graph has it already, and otherwise a negative number. */
  find(a: Edge, b: Edge): Edge {
    if (a > b) return this.find(b, a);
    if (a === FALSE || a === (b ^ 1)) return FALSE;
    if (a === TRUE || a === b) return b;
    return 2 * this.table[this.slotOf(a, b)] || -1;
  }

  implies(a: Edge, b: Edge): Edge {
    return this.and(a, b ^ 1) ^ 1;
  }

  xor(a: Edge, b: Edge): Edge {
    // Signs move to the output, so that all four forms share their gates.
    const sign = (a ^ b) & 1;
    const x = a & ~1;
    const y = b & ~1;
    return this.and(this.and(x, y) ^ 1, this.and(x ^ 1, y ^ 1) ^ 1) ^ sign;
  }

  equal(a: Edge, b: Edge): Edge {
    return this.xor(a, b) ^ 1;
  }

  ite(condition: Edge, then: Edge, otherwise: Edge): Edge {
    if (condition <= TRUE) return condition === TRUE ? then : otherwise;
    if (then === otherwise) return then;
    if (then === TRUE || then === condition) return this.or(condition, otherwise);
    if (then === FALSE || then === (condition ^ 1)) return this.and(condition ^ 1, otherwise);
    if (otherwise === FALSE || otherwise === condition) return this.and(condition, then);
    if (otherwise === TRUE || otherwise === (condition ^ 1)) return this.or(condition ^ 1, then);
    if (then === (otherwise ^ 1)) return this.xor(condition, otherwise);
    if (condition & 1) return this.ite(condition ^ 1, otherwise, then);
    const sign = then & 1;
    return this.or(this.and(condition, then ^ sign), this.and(condition ^ 1, otherwise ^ sign)) ^ sign;
  }

  /** A balanced tree. */
  andAll(edges: readonly Edge[], from = 0, to = edges.length): Edge {
    if (to - from <= 1) return to > from ? edges[from] : TRUE;
    const middle = (from + to) >> 1;
    return this.and(this.andAll(edges, from, middle), this.andAll(edges, middle, to));
  }

  orAll(edges: readonly Edge[]): Edge {
    return this.andAll(edges.map(negate)) ^ 1;
  }

  /** Brummayer and Biere's local rules, none of which adds a node. Negative when none applies; `a` is the older. */
  protected twoLevel(a: Edge, b: Edge): Edge {
    const { fanins } = this;
    const b0 = fanins[b & ~1];
    const b1 = fanins[b | 1];
    if (b0 === 0) return -1;
    if (b & 1) {
      if (a === (b0 ^ 1) || a === (b1 ^ 1)) return a;
      if (a === b0) return this.and(a, b1 ^ 1);
      if (a === b1) return this.and(a, b0 ^ 1);
    } else {
      if (a === (b0 ^ 1) || a === (b1 ^ 1)) return FALSE;
      if (a === b0 || a === b1) return b;
    }
    const a0 = fanins[a & ~1];
    const a1 = fanins[a | 1];
    if (a0 === 0) return -1;
    if (a & b & 1) {
      if ((a0 === b0 && a1 === (b1 ^ 1)) || (a0 === b1 && a1 === (b0 ^ 1))) return a0 ^ 1;
      if ((a1 === b1 && a0 === (b0 ^ 1)) || (a1 === b0 && a0 === (b1 ^ 1))) return a1 ^ 1;
    } else if (a0 === (b0 ^ 1) || a0 === (b1 ^ 1) || a1 === (b0 ^ 1) || a1 === (b1 ^ 1)) {
      return a & 1 ? b : b & 1 ? a : FALSE;
    }
    return -1;
  }

  private slotOf(a: Edge, b: Edge): number {
    const { table, fanins } = this;
    const mask = table.length - 1;
    const hash = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const node = table[slot];
      if (node === 0 || (fanins[2 * node] === a && fanins[2 * node + 1] === b)) return slot;
    }
  }

  private append(a: Edge, b: Edge): Edge {
    const edge = 2 * this.size++;
    this.fanins[edge] = a;
    this.fanins[edge + 1] = b;
    return edge;
  }

  /** True if the table was rebuilt. It comes before any change, so a graph stays whole when memory runs out. */
  private makeRoom(): boolean {
    const isFull = 2 * this.size === this.fanins.length;
    if (isFull) this.resize(this.fanins, 2 * this.fanins.length);
    return isFull;
  }

  private resize(fanins: Int32Array<ArrayBufferLike>, length: number): void {
    reserveMemory(8 * length);
    spend(30 * this.size);
    this.fanins = new Int32Array(length);
    this.fanins.set(fanins);
    this.table = new Int32Array(length);
    chargeMemory(this.table, 8 * length);
    for (let node = 1; node < this.size; node++) {
      if (this.isAnd(node)) this.table[this.slotOf(this.left(node), this.right(node))] = node;
    }
  }
}
