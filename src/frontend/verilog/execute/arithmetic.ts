import { bitLength, exactLogarithm, isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { countOnes as countConstantOnes } from '../design/logic.js';
import type { Binary } from '../design/tree.js';
import type { AnnotatedTerms } from './annotated-terms.js';
import type { Machine } from './machine.js';

export function applyUnary(terms: AnnotatedTerms, operator: string, operand: Term): Term {
  switch (operator) {
    case '~':
      return terms.not(operand);
    case '&':
      return terms.annotate('equal', terms.reduceAnd(operand), operand, terms.ones(operand.width));
    case '|':
      return terms.not(terms.annotate('equal', terms.not(terms.reduceOr(operand)), operand, terms.zero(operand.width)));
    default:
      return terms.annotate(
        'strict',
        operator === '-' ? terms.neg(operand) : operator === '^' ? terms.parity(operand) : operand,
        operand,
      );
  }
}

const ANNOTATIONS = { '&': 'and', '|': 'or', '^': 'xor', '==': 'equal' } as const;

export function applyBinary(machine: Machine, expression: Binary, left: Term, right: Term): Term {
  const { terms } = machine;
  const { operator } = expression;
  const value = binaryValue(machine, expression, left, right);
  if (!terms.tracksUnknowns) return value;
  if (/^(<<|>>)/.test(operator)) return isConstant(right) ? value : terms.annotate('strict', value, right);
  return terms.annotate(ANNOTATIONS[operator as keyof typeof ANNOTATIONS] ?? 'strict', value, left, right);
}

function binaryValue(machine: Machine, expression: Binary, left: Term, right: Term): Term {
  const { terms, host } = machine;
  const { operator } = expression;
  const { signed } = expression.left.type;
  const unlessZero = (result: Term): Term => {
    const zero = terms.not(terms.reduceOr(right));
    host.probes?.hazard(machine, expression, zero);
    return zero === terms.false || host.fixesOpenResults
      ? result
      : terms.ite(zero, host.arbitrary(left.width, expression), result);
  };
  switch (operator) {
    case '+':
      return terms.add(left, right);
    case '-':
      return terms.sub(left, right);
    case '*':
      return terms.mul(left, right);
    case '/':
      return unlessZero(signed ? terms.sdiv(left, right) : terms.udiv(left, right));
    case '%':
      return unlessZero(signed ? terms.srem(left, right) : terms.urem(left, right));
    case '**':
      return power(machine, expression, left, right);
    case '&':
      return terms.and(left, right);
    case '|':
      return terms.or(left, right);
    case '^':
      return terms.xor(left, right);
    case '<<':
      return terms.shl(left, right);
    case '>>':
      return terms.lshr(left, right);
    case '>>>':
      return signed ? terms.ashr(left, right) : terms.lshr(left, right);
    case '==':
      return terms.eq(left, right);
    case '<':
      return less(terms, left, right, signed);
    case '>':
      return less(terms, right, left, signed);
    case '<=':
      return terms.not(less(terms, right, left, signed));
    case '>=':
      return terms.not(less(terms, left, right, signed));
    default:
      throw new Error(`no binary operator ${operator}`);
  }
}

export const less = (terms: Terms, left: Term, right: Term, signed: boolean): Term =>
  signed ? terms.slt(left, right) : terms.ult(left, right);

/** Table 11-4. */
function power({ terms, host }: Machine, { left, right, at }: Binary, base: Term, exponent: Term): Term {
  const [baseSigned, exponentSigned] = [left.type.signed, right.type.signed];
  const { width } = base;
  const [zero, one] = [terms.zero(width), terms.constant(width, 1)];
  let result = one;
  if (isConstant(base) && exactLogarithm(base.value) === 1) result = terms.shl(one, exponent);
  else {
    // An odd number's powers repeat within 2^width, and an even number's reach zero before that.
    const bits = Math.min(width, isConstant(exponent) ? bitLength(exponent.value) : exponent.width);
    for (let bit = 0, square = base; bit < bits; bit++, square = terms.mul(square, square)) {
      result = terms.ite(terms.bit(exponent, bit), terms.mul(result, square), result);
    }
    if (exponent.width > width) {
      const huge = terms.reduceOr(terms.extract(exponent, exponent.width - 1, width));
      result = terms.ite(terms.and(huge, terms.not(terms.bit(base, 0))), zero, result);
    }
  }
  const negative = exponentSigned ? terms.sign(exponent) : terms.false;
  if (negative === terms.false) return result;
  const minusOne = baseSigned ? terms.eq(base, terms.ones(width)) : terms.false;
  const fraction = terms.ite(
    terms.eq(base, zero),
    host.arbitrary(width, undefined, { at, message: 'zero is raised to a negative power' }),
    terms.ite(terms.eq(base, one), one, zero),
  );
  return terms.ite(negative, terms.ite(minusOne, terms.ite(terms.bit(exponent, 0), base, one), fraction), result);
}

/** As 32 bits, by a tree of adders that are no wider than they need to be. */
export function countOnes(terms: Terms, value: Term): Term {
  if (isConstant(value)) return terms.constant(32, countConstantOnes(value.value));
  const count = (low: number, width: number): Term => {
    if (width === 1) return terms.bit(value, low);
    const [half, size] = [width >> 1, width.toString(2).length];
    return terms.add(terms.resize(count(low, half), size), terms.resize(count(low + half, width - half), size));
  };
  return terms.resize(count(0, value.width), 32);
}

export function ceilingLogarithm(terms: Terms, value: Term): Term {
  let result = terms.zero(32);
  for (let bit = 0; bit < value.width; bit++) {
    result = terms.ite(
      terms.ugt(value, terms.constant(value.width, 1n << BigInt(bit))),
      terms.constant(32, bit + 1),
      result,
    );
  }
  return result;
}
