import { GaveUp } from '../../base/memory.js';
import { spend } from '../../base/work.js';
import { FALSE, negate, type Aig, type Edge } from '../aig/aig.js';
import { ArrayValue } from '../terms/array-value.js';
import type { Value } from '../terms/evaluate.js';
import { isArray, type Term } from '../terms/term.js';
import { fold } from '../terms/traverse.js';
import type { Bits } from './circuits.js';
import * as circuits from './circuits.js';

export const MAX_MEMORY_BITS = 1 << 16;
const MAX_PRODUCT_GATES = 1 << 20;

/** How many bits a term has; for an array, those of all its words. */
export const bitCount = (term: Term): number => term.width * 2 ** term.indexWidth;

export const totalBits = (terms: readonly Term[]): number => terms.reduce((sum, term) => sum + bitCount(term), 0);

/** Turns terms into gates. An array becomes all its words, from index 0; one too large for that throws `GaveUp`. */
export class Blaster {
  protected readonly blasted = new Map<Term, Bits>();

  constructor(readonly aig: Aig) {}

  /** Least significant first. A variable that is not bound gets new inputs. */
  bits(term: Term): Bits {
    return fold(term, this.blasted, this.compute, this.operandsNeeded);
  }

  bit(condition: Term): Edge {
    return this.bits(condition)[0];
  }

  /** Makes `bits` stand for `term` from now on. */
  bind(term: Term, bits: Bits): void {
    this.blasted.set(term, bits);
  }

  isBlasted(term: Term): boolean {
    return this.blasted.has(term);
  }

  protected needs(term: Term): readonly Term[] {
    return term.operands;
  }

  protected blast(term: Term): Bits {
    if (isArray(term) && bitCount(term) > MAX_MEMORY_BITS) throw new GaveUp('a memory is too large for gates');
    spend(8 * bitCount(term));
    if (term.operator === 'variable') return this.freshBits(bitCount(term));
    return gatesOf(
      this.aig,
      term,
      term.operands.map((operand) => this.blasted.get(operand)!),
    );
  }

  protected freshBits(count: number): Bits {
    return Array.from({ length: count }, () => this.aig.input());
  }

  private readonly compute = (term: Term): Bits => this.blast(term);
  private readonly operandsNeeded = (term: Term): readonly Term[] => this.needs(term);
}

/** The value of a term, given its bits and theirs. */
export function valueOfBlasted(term: Term, bits: Bits, valueOf: (edge: Edge) => boolean): Value {
  if (!isArray(term)) return circuits.valueOfBits(bits, valueOf);
  const words = new Map<bigint, bigint>();
  for (let start = 0; start < bits.length; start += term.width) {
    words.set(BigInt(start / term.width), circuits.valueOfBits(bits.slice(start, start + term.width), valueOf));
  }
  return new ArrayValue(0n, words);
}

/** The circuit of a term's operator on the bits of its operands. */
export function gatesOf(aig: Aig, term: Term, operands: readonly Bits[]): Bits {
  const [left, right, third] = operands;
  switch (term.operator) {
    case 'constant':
      return circuits.constantBits(term.width, term.value);
    case 'variable':
      throw new Error(`variable ${term.name} has no circuit`);
    case 'not':
      return left.map(negate);
    case 'and':
      return left.map((bit, index) => aig.and(bit, right[index]));
    case 'or':
      return left.map((bit, index) => aig.or(bit, right[index]));
    case 'xor':
      return left.map((bit, index) => aig.xor(bit, right[index]));
    case 'parity':
      return [left.reduce((sum, bit) => aig.xor(sum, bit), FALSE)];
    case 'add':
      return circuits.add(aig, left, right);
    case 'sub':
      return circuits.subtract(aig, left, right);
    case 'mul':
      requireModest(left, right);
      return circuits.multiply(aig, left, right);
    case 'udiv':
      requireModest(left, right);
      return circuits.divide(aig, left, right).quotient;
    case 'urem':
      requireModest(left, right);
      return circuits.divide(aig, left, right).remainder;
    case 'shl':
      return circuits.shift(aig, left, right, 'left', FALSE);
    case 'lshr':
      return circuits.shift(aig, left, right, 'right', FALSE);
    case 'ashr':
      return circuits.shift(aig, left, right, 'right', left[left.length - 1]);
    case 'eq':
      return [circuits.equal(aig, left, right)];
    case 'ult':
      return [circuits.unsignedLess(aig, left, right)];
    case 'slt':
      return [circuits.signedLess(aig, left, right)];
    case 'ite':
      return circuits.multiplex(aig, left[0], right, third);
    case 'concat': {
      const bits: Edge[] = [];
      for (let index = operands.length - 1; index >= 0; index--) for (const bit of operands[index]) bits.push(bit);
      return bits;
    }
    case 'extract':
      return left.slice(term.low, term.low + term.width);
    case 'replicate':
      return new Array<Edge>(term.width).fill(left[0]);
    case 'read':
      return circuits.readWord(aig, left, right);
    case 'write':
      return circuits.writeWord(aig, left, right, third);
    case 'fill':
      return Array.from({ length: bitCount(term) }, (_, position) => left[position % term.width]);
  }
}

/** About how many full adders a product or a quotient takes. */
export const productSize = (left: Bits, right: Bits): number =>
  left.length * (right.findLastIndex((bit) => bit !== FALSE) + 1);

function requireModest(left: Bits, right: Bits): void {
  if (productSize(left, right) > MAX_PRODUCT_GATES) throw new GaveUp('a multiplier or divider is too wide for gates');
}
