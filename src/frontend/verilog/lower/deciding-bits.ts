// One step back through an operator: the bits of its operands on which some bits of its value rest, in one run.
import { allOnes, bitLength, isArray, type Term } from '../../../ir/terms/term.js';
import type { Bits } from '../../../ir/debug.js';

/** `isControl` marks what only chooses among values. `isRedundant` marks one of two operands that each suffice. */
export type Operand = Bits & { readonly isControl?: boolean; readonly isRedundant?: boolean };

/** `valueOf` gives a word, or for an array the word at an index. */
export function decidingBits({ term, bits, index }: Bits, valueOf: (term: Term, index?: bigint) => bigint): Operand[] {
  const { operator, operands, width } = term;
  const [first, second, third] = operands;
  const same = (operand: Term): Operand => ({ term: operand, bits, index });
  const whole = (operand: Term): Operand => ({ term: operand, bits: allOnes(operand.width) });
  const control = (operand: Term): Operand => ({ ...whole(operand), isControl: true });
  switch (operator) {
    case 'not':
    case 'xor':
      return operands.map(same);
    case 'and':
    case 'or': {
      const [left, right] = operands.map((each) => (operator === 'or' ? valueOf(each) : ~valueOf(each)) & bits);
      const open = bits & ~(left | right);
      return [
        { term: first, bits: open | (left & ~right) },
        { term: second, bits: open | (right & ~left) },
        ...operands.map((operand) => ({ term: operand, bits: left & right, isRedundant: true })),
      ];
    }
    case 'ite': {
      const matters = ((valueOf(second, index) ^ valueOf(third, index)) & bits) !== 0n;
      return [same(valueOf(first) ? second : third), ...(matters ? [control(first)] : [])];
    }
    case 'eq': {
      const differing = isArray(first) ? 0n : valueOf(first) ^ valueOf(second);
      return isArray(first) ? [] : operands.map((each) => (differing ? { term: each, bits: differing } : whole(each)));
    }
    case 'extract':
      return [{ term: first, bits: bits << BigInt(term.low) }];
    case 'concat': {
      let low = width;
      return operands.map((part) => ({
        term: part,
        bits: (bits >> BigInt((low -= part.width))) & allOnes(part.width),
      }));
    }
    case 'add':
    case 'sub':
    case 'mul':
      return operands.map((operand) => ({ term: operand, bits: allOnes(bitLength(bits)) }));
    case 'shl':
    case 'lshr': {
      const amount = valueOf(second);
      const moved = amount >= width ? 0n : (bits << (operator === 'shl' ? -amount : amount)) & allOnes(width);
      return [{ term: first, bits: moved }, control(second)];
    }
    case 'read':
      return [{ term: first, bits, index: valueOf(second) }, control(second)];
    case 'write':
      return valueOf(second) === index ? [{ term: third, bits }, control(second)] : [same(first)];
    case 'fill':
      return [{ term: first, bits }];
    default:
      return operands.map(whole);
  }
}
