// Gate-level circuits for word operators. A word is an array of edges with the least significant bit first.
import { FALSE, negate, TRUE, type Aig, type Edge } from '../aig/aig.js';

export type Bits = readonly Edge[];

export function constantBits(width: number, value: bigint): Edge[] {
  const digits = value.toString(2);
  const bits = new Array<Edge>(width).fill(FALSE);
  for (let index = 0; index < digits.length; index++) if (digits[digits.length - 1 - index] === '1') bits[index] = TRUE;
  return bits;
}

export function valueOfBits(bits: Bits, valueOf: (edge: Edge) => boolean): bigint {
  if (bits.length === 1) return valueOf(bits[0]) ? 1n : 0n;
  let value = 0n;
  for (let top = bits.length; top > 0; top -= 30) {
    const size = Math.min(top, 30);
    let chunk = 0;
    for (let index = top - 1; index >= top - size; index--) chunk = (chunk << 1) | (valueOf(bits[index]) ? 1 : 0);
    value = (value << BigInt(size)) | BigInt(chunk);
  }
  return value;
}

export function multiplex(aig: Aig, select: Edge, whenTrue: Bits, whenFalse: Bits): Bits {
  if (select === TRUE || select === FALSE) return select === TRUE ? whenTrue : whenFalse;
  return whenTrue.map((bit, index) => aig.ite(select, bit, whenFalse[index]));
}

/** The sum, with the carry out as one more bit. */
function addWithCarry(aig: Aig, left: Bits, right: Bits, carry: Edge): Edge[] {
  const sum: Edge[] = [];
  for (let index = 0; index < left.length; index++) {
    const differ = aig.xor(left[index], right[index]);
    sum.push(aig.xor(differ, carry));
    carry = aig.ite(differ, carry, left[index]);
  }
  sum.push(carry);
  return sum;
}

export const add = (aig: Aig, left: Bits, right: Bits): Bits => addWithCarry(aig, left, right, FALSE).slice(0, -1);

export const subtract = (aig: Aig, left: Bits, right: Bits): Bits =>
  addWithCarry(aig, left, right.map(negate), TRUE).slice(0, -1);

export function multiply(aig: Aig, left: Bits, right: Bits): Bits {
  const rowCount = (bits: Bits): number => bits.filter((bit) => bit !== FALSE).length;
  // The order must not depend on which operand came first, or equal products would get different gates.
  const order = rowCount(left) - rowCount(right) || compareWords(left, right);
  const [multiplier, multiplicand] = order <= 0 ? [left, right] : [right, left];
  const product = new Array<Edge>(left.length).fill(FALSE);
  multiplier.forEach((bit, row) => {
    if (bit === FALSE) return;
    const partial = multiplicand.slice(0, left.length - row).map((each) => aig.and(each, bit));
    add(aig, product.slice(row), partial).forEach((each, index) => (product[row + index] = each));
  });
  return product;
}

function compareWords(left: Bits, right: Bits): number {
  const index = left.findIndex((bit, position) => bit !== right[position]);
  return index < 0 ? 0 : left[index] - right[index];
}

/** Restoring division. The running remainder is never wider than the divisor, so a small constant stays cheap. */
export function divide(aig: Aig, dividend: Bits, divisor: Bits): { quotient: Bits; remainder: Bits } {
  const width = dividend.length;
  const narrow = [...divisor.slice(0, divisor.findLastIndex((bit) => bit !== FALSE) + 1), FALSE];
  const quotient = new Array<Edge>(width);
  let remainder: Bits = narrow.map(() => FALSE);
  for (let index = width - 1; index >= 0; index--) {
    const shifted = [dividend[index], ...remainder.slice(0, -1)];
    const difference = addWithCarry(aig, shifted, narrow.map(negate), TRUE);
    quotient[index] = difference.pop()!;
    remainder = multiplex(aig, quotient[index], difference, shifted);
  }
  const padded = dividend.map((_, index) => remainder[index] ?? FALSE);
  return { quotient, remainder: multiplex(aig, aig.orAll(narrow), padded, dividend) };
}

export function shift(aig: Aig, word: Bits, amount: Bits, direction: 'left' | 'right', padding: Edge): Bits {
  let tooFar = FALSE;
  amount.forEach((select, stage) => {
    const distance = 2 ** stage;
    if (distance >= word.length) {
      tooFar = aig.or(tooFar, select);
      return;
    }
    const source = word;
    const moved = source.map(
      (_, index) => source[direction === 'left' ? index - distance : index + distance] ?? padding,
    );
    word = multiplex(aig, select, moved, source);
  });
  return word.map((bit) => aig.ite(tooFar, padding, bit));
}

export function equal(aig: Aig, left: Bits, right: Bits): Edge {
  return aig.andAll(left.map((bit, index) => negate(aig.xor(bit, right[index]))));
}

export function unsignedLess(aig: Aig, left: Bits, right: Bits): Edge {
  return left.reduce((less, bit, index) => aig.ite(aig.xor(bit, right[index]), right[index], less), FALSE);
}

export function signedLess(aig: Aig, left: Bits, right: Bits): Edge {
  const biased = (bits: Bits): Bits => bits.with(-1, negate(bits[bits.length - 1]));
  return unsignedLess(aig, biased(left), biased(right));
}

/** A memory is its words one after another, from index 0. */
export function readWord(aig: Aig, memory: Bits, index: Bits): Bits {
  for (let position = index.length - 1; position >= 0; position--) {
    const half = memory.length / 2;
    memory = multiplex(aig, index[position], memory.slice(half), memory.slice(0, half));
  }
  return memory;
}

export function writeWord(aig: Aig, memory: Bits, index: Bits, word: Bits): Bits {
  let selects: Edge[] = [TRUE];
  for (const bit of index) {
    selects = [...selects.map((each) => aig.and(each, negate(bit))), ...selects.map((each) => aig.and(each, bit))];
  }
  return memory.map((old, position) =>
    aig.ite(selects[Math.floor(position / word.length)], word[position % word.length], old),
  );
}
