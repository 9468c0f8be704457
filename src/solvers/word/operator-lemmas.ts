// Valid facts about operators, which spare the solver their circuits.
import { bitLength, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

/** The remainder by a constant of a sum, a difference or a choice, from the narrow remainders of its operands. */
export function remainderLemma(terms: Terms, remainder: Term): Term | undefined {
  const [dividend, divisor] = remainder.operands;
  const width = bitLength(divisor.value) + 2;
  if (!isConstant(divisor) || divisor.value === 0n || remainder.width <= width) return undefined;
  const modulus = divisor.value;
  const restOf = (term: Term): Term => terms.resize(terms.urem(term, divisor), width);
  const number = (value: bigint): Term => terms.constant(width, value);
  const reduced = (...addends: Term[]): Term =>
    terms.urem(
      addends.reduce((sum, each) => terms.add(sum, each)),
      number(modulus),
    );
  const wrap = (1n << BigInt(remainder.width)) % modulus;
  const [first, second, third] = dividend.operands;
  let rest: Term;
  if (dividend.operator === 'ite') {
    rest = terms.ite(first, restOf(second), restOf(third));
  } else if (dividend.operator === 'add') {
    const carry = terms.ult(terms.not(second), first);
    rest = reduced(restOf(first), restOf(second), terms.ite(carry, number(modulus - wrap), number(0n)));
  } else if (dividend.operator === 'sub') {
    const borrow = terms.ult(first, second);
    rest = reduced(
      restOf(first),
      terms.sub(number(modulus), restOf(second)),
      terms.ite(borrow, number(wrap), number(0n)),
    );
  } else {
    return undefined;
  }
  return terms.eq(remainder, terms.resize(rest, remainder.width));
}

const trailingZeros = (value: bigint): number => bitLength(value & -value) - 1;

/**
 * Products whose factors are the same but for shifts differ by the sum of those shifts. `valueOf` suggests the shifts.
 * Two floating-point multipliers seldom put the binary point in the same place.
 */
export function scalingLemma(terms: Terms, one: Term, other: Term, valueOf: (term: Term) => bigint): Term {
  const oddPart = (factor: Term): bigint => valueOf(factor) >> BigInt(trailingZeros(valueOf(factor)));
  const mates = [other.operands, other.operands.toReversed()].find((factors) =>
    factors.every((factor, index) => valueOf(factor) > 0n && oddPart(factor) === oddPart(one.operands[index])),
  );
  if (!mates) return terms.true;
  const gaps = mates.map((mate, index) => trailingZeros(valueOf(mate)) - trailingZeros(valueOf(one.operands[index])));
  const scaled = (word: Term, gap: number): Term => (gap > 0 ? terms.concat([word, terms.zero(gap)]) : word);
  const premises = mates.map((mate, index) => {
    const sides = [scaled(one.operands[index], gaps[index]), scaled(mate, -gaps[index])];
    const [left, right] = sides.map((side) => terms.resize(side, Math.max(sides[0].width, sides[1].width)));
    return terms.eq(left, right);
  });
  const products = [scaled(one, gaps[0] + gaps[1]), scaled(other, -gaps[0] - gaps[1])];
  const width = Math.min(products[0].width, products[1].width);
  // The rewriter would make the low bits of a product a product of their own.
  const lowBits = products.map((each) => (each.width === width ? each : terms.table.node('extract', width, [each])));
  return terms.implies(terms.andAll(premises), terms.table.node('eq', 1, lowBits));
}

/** Where its factors are as long as two given numbers, a product has the sum of those lengths, or one bit less. */
export function lengthLemma(terms: Terms, product: Term, factors: readonly bigint[]): Term {
  const lengths = factors.map(bitLength);
  const sum = lengths[0] + lengths[1];
  if (lengths.includes(0) || sum > product.width) return terms.true;
  const from = (word: Term, low: number): Term => terms.resize(terms.extract(word, word.width - 1, low), word.width);
  const number = (value: number): Term => terms.constant(product.width, value);
  const top = from(product, sum - 2);
  return terms.implies(
    terms.andAll(product.operands.map((factor, index) => terms.eq(from(factor, lengths[index] - 1), number(1)))),
    terms.and(terms.reduceOr(top), terms.ule(top, number(3))),
  );
}

/** The special cases of an uninterpreted operator. */
export function partialInterpretation(terms: Terms, term: Term): Term[] {
  const [left, right] = term.operands;
  const is = (operand: Term, value: number): Term => terms.eq(operand, terms.constant(operand.width, value));
  const gives = (condition: Term, result: Term): Term => terms.implies(condition, terms.eq(term, result));
  const zero = terms.zero(term.width);
  switch (term.operator) {
    case 'mul':
      return [
        gives(is(left, 0), zero),
        gives(is(right, 0), zero),
        gives(is(left, 1), right),
        gives(is(right, 1), left),
      ];
    case 'udiv':
      return [
        gives(is(right, 0), terms.not(zero)),
        gives(is(right, 1), left),
        gives(terms.ult(left, right), zero),
        terms.or(is(right, 0), terms.ule(term, left)),
      ];
    case 'urem':
      return [
        gives(terms.ult(left, right), left),
        terms.ite(is(right, 0), terms.eq(term, left), terms.ult(term, right)),
      ];
    case 'shl':
    case 'lshr':
    case 'ashr':
      return [gives(is(right, 0), left), gives(is(left, 0), zero)];
    default:
      return [];
  }
}

/** That two uses of an operator agree where their operands do; `other` is no narrower, and `swapped` crosses its operands. */
export function congruenceLemma(terms: Terms, one: Term, other: Term, swapped: boolean): Term {
  const others = swapped ? other.operands.toReversed() : other.operands;
  // The low bits of a product depend only on the low bits of its operands, so widths may differ.
  const agree = (left: Term, right: Term): Term => {
    const width = (one.operator === 'mul' ? Math.min : Math.max)(left.width, right.width);
    return left === right ? terms.true : terms.eq(terms.resize(left, width), terms.resize(right, width));
  };
  const premise = terms.andAll(one.operands.map((operand, index) => agree(operand, others[index])));
  // The conclusion is left unrewritten: the rewriter knows the operator, and would turn it back into the premise.
  const lowBits = other.width === one.width ? other : terms.table.node('extract', one.width, [other]);
  return terms.implies(premise, terms.table.node('eq', 1, [one, lowBits]));
}
