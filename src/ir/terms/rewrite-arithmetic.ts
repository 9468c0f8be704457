import { exactLogarithm, isConstant, isOnes, isZero, type Term } from './term.js';
import type { Terms } from './terms.js';
import { ordered } from './rewrite-logic.js';
import { unsignedWidth } from './rewrite-slices.js';

const hasOffset = (term: Term): boolean => term.operator === 'add' && isConstant(term.operands[1]);
const isNegation = (term: Term): boolean => term.operator === 'sub' && isZero(term.operands[0]);

export function add(terms: Terms, first: Term, second: Term): Term {
  const [left, right] = ordered(first, second);
  const { width } = left;
  if (isConstant(left)) return terms.constant(width, left.value + right.value);
  if (isZero(right)) return left;
  if (width === 1) return terms.xor(left, right);
  if (left === right) return terms.shl(left, terms.true);
  if (isConstant(right) && hasOffset(left)) return terms.add(left.operands[0], terms.add(left.operands[1], right));
  if (right.value === 1n && left.operator === 'not') return terms.neg(left.operands[0]);
  for (const [one, other] of [
    [left, right],
    [right, left],
  ]) {
    if (one.operator === 'sub' && one.operands[1] === other) return one.operands[0];
    if (isNegation(one)) return terms.sub(other, one.operands[1]);
  }
  return terms.table.node('add', width, [left, right]);
}

export function subtract(terms: Terms, left: Term, right: Term): Term {
  const { width } = left;
  if (isConstant(right)) return terms.add(left, terms.constant(width, -right.value));
  if (left === right) return terms.zero(width);
  if (width === 1) return terms.xor(left, right);
  if (left.operator === 'add' && left.operands.includes(right)) return left.operands[1 - left.operands.indexOf(right)];
  if (right.operator === 'sub' && right.operands[0] === left) return right.operands[1];
  return terms.table.node('sub', width, [left, right]);
}

export function multiply(terms: Terms, first: Term, second: Term): Term {
  const [left, right] = ordered(first, second);
  const { width } = left;
  if (isConstant(left)) return terms.constant(width, left.value * right.value);
  if (isZero(right)) return right;
  if (width === 1) return terms.and(left, right);
  if (isOnes(right)) return terms.neg(left);
  const exponent = isConstant(right) ? exactLogarithm(right.value) : undefined;
  if (exponent !== undefined) return shiftBy(terms, 'shl', left, exponent);
  return terms.table.node('mul', width, [left, right]);
}

export function divide(terms: Terms, left: Term, right: Term): Term {
  const { width } = left;
  if (isZero(right)) return terms.ones(width);
  if (isConstant(right)) {
    if (isConstant(left)) return terms.constant(width, left.value / right.value);
    const exponent = exactLogarithm(right.value);
    if (exponent !== undefined) return shiftBy(terms, 'lshr', left, exponent);
  }
  const narrow = onNarrowOperands(terms, 'udiv', left, right);
  if (!narrow) return terms.table.node('udiv', width, [left, right]);
  return terms.ite(terms.reduceOr(right), narrow, terms.ones(width));
}

export function remainder(terms: Terms, left: Term, right: Term): Term {
  const { width } = left;
  if (isZero(right) || isZero(left)) return left;
  if (left === right || right.value === 1n) return terms.zero(width);
  if (isConstant(right)) {
    if (isConstant(left)) return terms.constant(width, left.value % right.value);
    const exponent = exactLogarithm(right.value);
    if (exponent !== undefined) return terms.resize(terms.resize(left, exponent), width);
  }
  return onNarrowOperands(terms, 'urem', left, right) ?? terms.table.node('urem', width, [left, right]);
}

function onNarrowOperands(terms: Terms, operator: 'udiv' | 'urem', left: Term, right: Term): Term | undefined {
  const needed = Math.max(unsignedWidth(left), unsignedWidth(right), 1);
  if (needed === left.width) return undefined;
  return terms.resize(terms[operator](terms.resize(left, needed), terms.resize(right, needed)), left.width);
}

type Shift = 'shl' | 'lshr' | 'ashr';

export function shift(terms: Terms, operator: Shift, operand: Term, amount: Term): Term {
  if (isZero(operand)) return operand;
  if (isConstant(amount)) return shiftBy(terms, operator, operand, Math.min(Number(amount.value), operand.width));
  const needed = unsignedWidth(operand);
  if (operator !== 'shl' && needed < operand.width) {
    return terms.resize(terms.lshr(terms.resize(operand, needed), amount), operand.width);
  }
  return terms.table.node(operator, operand.width, [operand, terms.resize(amount, unsignedWidth(amount))]);
}

function shiftBy(terms: Terms, operator: Shift, operand: Term, distance: number): Term {
  const { width } = operand;
  if (distance === 0) return operand;
  const padding = terms.replicate(operator === 'ashr' ? terms.sign(operand) : terms.false, distance);
  if (distance === width) return padding;
  if (operator === 'shl') return terms.concat([terms.extract(operand, width - distance - 1, 0), padding]);
  return terms.concat([padding, terms.extract(operand, width - 1, distance)]);
}
