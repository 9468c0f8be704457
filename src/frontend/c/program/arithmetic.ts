import { signedWidth } from '../../../ir/terms/rewrite-slices.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { widthOf, isSigned, type ScalarType } from './types.js';

/** Comparisons give one bit. `@` concatenates. */
export type Operator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | '==' | '<' | '@';

/** Signed arithmetic wraps, whatever its check says. The amount of a shift has a width of its own. */
export function operate(terms: Terms, operator: Operator, signed: boolean, left: Term, right: Term): Term {
  switch (operator) {
    case '+':
      return terms.add(left, right);
    case '-':
      return terms.sub(left, right);
    case '*':
      return terms.mul(left, right);
    case '/':
      return signed ? terms.sdiv(left, right) : terms.udiv(left, right);
    case '%':
      return signed ? terms.srem(left, right) : terms.urem(left, right);
    case '&':
      return terms.and(left, right);
    case '|':
      return terms.or(left, right);
    case '^':
      return terms.xor(left, right);
    case '<<':
      return terms.shl(left, right);
    case '>>':
      return signed ? terms.ashr(left, right) : terms.lshr(left, right);
    case '==':
      return terms.eq(left, right);
    case '<':
      return signed ? terms.slt(left, right) : terms.ult(left, right);
    case '@':
      return terms.concat([left, right]);
  }
}

/** That the exact result of a signed operation fits its type. As in GCC, a shift to the left may reach the sign. */
export function fitsSigned(terms: Terms, operator: Operator, left: Term, right: Term): Term {
  const { width } = left;
  const [leftBits, rightBits] = [left, right].map((operand) => signedWidth(terms, operand));
  if (operator === '/' || operator === '%') {
    const isLeast = leftBits < width ? terms.false : terms.eq(left, terms.constant(width, 1n << BigInt(width - 1)));
    return terms.not(terms.and(isLeast, terms.reduceAnd(right)));
  }
  if (operator !== '+' && operator !== '-' && operator !== '*') return terms.true;
  const needed = operator === '*' ? leftBits + rightBits : Math.max(leftBits, rightBits) + 1;
  if (needed <= width) return terms.true;
  const result = operate(terms, operator, true, left, right);
  if (operator === '*') {
    const exact = terms.mul(terms.resize(left, needed, true), terms.resize(right, needed, true));
    return terms.eq(exact, terms.resize(terms.resize(exact, width), needed, true));
  }
  const signsAgree = terms.eq(terms.sign(left), terms.sign(operator === '+' ? right : terms.not(right)));
  return terms.implies(signsAgree, terms.eq(terms.sign(result), terms.sign(left)));
}

export interface Requirement {
  readonly kind: 'division_by_zero' | 'shift_range';
  readonly holds: Term;
}

/** What an operator needs of its right operand to have a meaning. A negative amount reads as a large one. */
export function requirementOf(terms: Terms, operator: Operator, width: number, right: Term): Requirement | undefined {
  if (operator === '/' || operator === '%') return { kind: 'division_by_zero', holds: terms.reduceOr(right) };
  if (operator !== '<<' && operator !== '>>') return undefined;
  return { kind: 'shift_range', holds: terms.ult(right, terms.constant(right.width, width)) };
}

export function converted(terms: Terms, value: Term, from: ScalarType, to: ScalarType): Term {
  return to.kind === 'integer' && to.isBoolean
    ? terms.reduceOr(value)
    : terms.resize(value, widthOf(to), isSigned(from));
}
