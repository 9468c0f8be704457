// The values of the nodes of a growing AIG under fixed random patterns, and under the counterexamples found so far.
import { reserveMemory } from '../../base/memory.js';
import { mixBits, RandomSource } from '../../base/random.js';
import { spend } from '../../base/work.js';
import type { Aig, Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import type { Bits } from '../../ir/blast/circuits.js';

/** For each word of 32 patterns: how many random words are joined, with AND if positive and with OR if negative. */
const BIASES = [1, 1, 1, 1, 1, 1, 1, 1, 2, -2, 3, -3, -3, 5, -5, -6];
export const WORDS = BIASES.length;

/** Inputs that stand for the bits of a product whose gates the graph lacks. They are younger than its factors. */
export interface Product {
  readonly bits: Bits;
  readonly factors: readonly Bits[];
}

export class GateSignatures {
  /** Oldest first. */
  readonly products: Product[] = [];
  private words = new Int32Array(0);
  private simulated = 1;
  /** A word of counterexamples for each node. The last column is being filled. */
  private readonly columns: Int32Array[] = [];
  private counterexamples = 0;
  private readonly random = new RandomSource();

  constructor(private readonly aig: Aig) {}

  /** Takes in the nodes that are new. `onNode` hears each. */
  update(onNode?: (node: number) => void): void {
    const { size } = this.aig;
    const from = this.simulated;
    if (this.words.length < size * WORDS) {
      const grown = (old: Int32Array, length: number): Int32Array<ArrayBuffer> => {
        reserveMemory(4 * length);
        const array = new Int32Array(length);
        array.set(old);
        return array;
      };
      const room = Math.ceil(1.5 * size);
      this.words = grown(this.words, room * WORDS);
      this.columns.forEach((column, index) => (this.columns[index] = grown(column, room)));
    }
    const { words } = this;
    this.inOrder(
      from,
      size,
      (start, end) => this.simulateWords(start, end),
      (product) => {
        for (let at = 0; at < WORDS; at++)
          this.multiply(product, at).forEach((word, bit) => (words[(product.bits[bit] >> 1) * WORDS + at] = word));
      },
    );
    this.columns.forEach((_, index) => this.simulate(index, from, true));
    spend(10 * WORDS * (size - from));
    this.simulated = size;
    for (let node = from; onNode && node < size; node++) onNode(node);
  }

  /** How many words of patterns there are. */
  get length(): number {
    return WORDS + this.columns.length;
  }

  /** The fixed patterns in which an edge is true. */
  countOf(edge: Edge): number {
    let count = 0;
    for (let at = 0; at < WORDS; at++) for (let word = this.word(edge, at); word !== 0; word &= word - 1) count++;
    return count;
  }

  word(edge: Edge, at: number): number {
    return (at < WORDS ? this.words[(edge >> 1) * WORDS + at] : this.columns[at - WORDS][edge >> 1]) ^ -(edge & 1);
  }

  /** The same for an edge and its complement. */
  hash(edge: Edge): number {
    return hashOf((at) => this.word(edge, at));
  }

  /** The edge of `node` that has the values of `edge` in every pattern, or `NONE`. */
  match(edge: Edge, node: number): Edge {
    const other = 2 * node + ((this.word(edge, 0) ^ this.word(2 * node, 0)) & 1);
    for (let at = WORDS + this.columns.length - 1; at >= 0; at--)
      if (this.word(edge, at) !== this.word(other, at)) return NONE;
    return other;
  }

  hasPatternWith(edges: readonly Edge[]): boolean {
    return Array.from({ length: WORDS }).some(
      (_, at) => edges.reduce((all, edge) => all & this.word(edge, at), -1) !== 0,
    );
  }

  /** A pattern in which all of `edges` are true. */
  patternWith(edges: readonly Edge[]): ((edge: Edge) => boolean) | undefined {
    spend(5 * WORDS * edges.length);
    for (let at = 0; at < WORDS + this.columns.length; at++) {
      const lanes = edges.reduce((all, edge) => all & this.word(edge, at), -1);
      if (lanes === 0) continue;
      // The values are copied, since a later counterexample may take the lane.
      const values = Uint8Array.from({ length: this.simulated }, (_, node) =>
        Number((this.word(2 * node, at) & lanes & -lanes) !== 0),
      );
      return (edge) => ((values[edge >> 1] ?? 0) ^ (edge & 1)) === 1;
    }
    return undefined;
  }

  /** Adds a pattern in which these literals of inputs are true, and the other inputs random. */
  add(literals: readonly Edge[]): void {
    const lane = this.counterexamples++ % 32;
    if (lane === 0) {
      reserveMemory((4 * this.words.length) / WORDS);
      this.columns.push(new Int32Array(this.words.length / WORDS));
      this.simulate(this.columns.length - 1, 1, true);
    }
    const column = this.columns.at(-1)!;
    for (const literal of literals)
      column[literal >> 1] = (column[literal >> 1] & ~(1 << lane)) | ((~literal & 1) << lane);
    this.simulate(this.columns.length - 1, 1, false);
  }

  private simulateWords(from: number, to: number): void {
    const { words } = this;
    const { fanins } = this.aig;
    for (let node = from; node < to; node++) {
      const [left, right] = [fanins[2 * node], fanins[2 * node + 1]];
      const [a, b, signA, signB] = [(left >> 1) * WORDS, (right >> 1) * WORDS, -(left & 1), -(right & 1)];
      for (let at = 0; at < WORDS; at++)
        words[node * WORDS + at] =
          left === 0 ? this.biased(BIASES[at]) : (words[a + at] ^ signA) & (words[b + at] ^ signB);
    }
  }

  private simulate(index: number, from: number, drawsInputs: boolean): void {
    const [{ fanins }, column] = [this.aig, this.columns[index]];
    const size = from === 1 && this.simulated > 1 ? this.simulated : this.aig.size;
    const gates = (start: number, end: number): void => {
      for (let node = start; node < end; node++) {
        const left = fanins[2 * node];
        const right = fanins[2 * node + 1];
        if (left !== 0) column[node] = (column[left >> 1] ^ -(left & 1)) & (column[right >> 1] ^ -(right & 1));
        else if (drawsInputs) column[node] = this.random.word32();
      }
    };
    this.inOrder(from, size, gates, (product) =>
      this.multiply(product, WORDS + index).forEach((word, bit) => (column[product.bits[bit] >> 1] = word)),
    );
    spend(4 * (size - from));
  }

  /** Goes through a range of nodes, and stops after the bits of each product. */
  private inOrder(
    from: number,
    to: number,
    onNodes: (from: number, to: number) => void,
    onProduct: (product: Product) => void,
  ): void {
    for (const product of this.products) {
      const end = (product.bits.at(-1)! >> 1) + 1;
      if (end <= from || end > to) continue;
      onNodes(from, end);
      onProduct(product);
      from = end;
    }
    onNodes(from, to);
  }

  /** Long multiplication, of 32 patterns at once. */
  private multiply({ factors }: Product, at: number): Int32Array {
    const [left, right] = factors.map((bits) => Int32Array.from(bits, (bit) => this.word(bit, at)));
    const sum = new Int32Array(left.length);
    for (let row = 0; row < sum.length; row++)
      for (let bit = row, carry = 0; bit < sum.length; bit++) {
        const [addend, old] = [left[bit - row] & right[row], sum[bit]];
        sum[bit] = addend ^ old ^ carry;
        carry = (addend & old) | (carry & (addend ^ old));
      }
    spend(2 * sum.length ** 2);
    return sum;
  }

  private biased(bias: number): number {
    let word = -1;
    for (let count = Math.abs(bias); count > 0; count--) word &= this.random.word32();
    return bias < 0 ? ~word : word;
  }
}

/** Of the values of a function in the fixed patterns, up to complement. */
export function hashOf(wordAt: (at: number) => number): number {
  const sign = -(wordAt(0) & 1);
  let hash = 0;
  for (let at = 0; at < WORDS; at++) hash = mixBits(hash + (wordAt(at) ^ sign));
  return hash >> 2;
}
