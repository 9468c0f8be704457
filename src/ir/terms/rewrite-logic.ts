import { isBit, isConstant, isOnes, isZero, type Term } from './term.js';
import type { Terms } from './terms.js';
import { commonBoundaries, sliceAt } from './rewrite-slices.js';

type Bitwise = 'and' | 'or' | 'xor';

const MAX_PIECES = 8;

const areOpposite = (left: Term, right: Term): boolean =>
  (left.operator === 'not' && left.operands[0] === right) || (right.operator === 'not' && right.operands[0] === left);

/** Commutative operators keep a constant last, and otherwise the older operand first. */
export function ordered(left: Term, right: Term): [Term, Term] {
  return isConstant(left) || (!isConstant(right) && left.id > right.id) ? [right, left] : [left, right];
}

export function invert(terms: Terms, operand: Term): Term {
  if (isConstant(operand)) return terms.constant(operand.width, ~operand.value);
  if (operand.operator === 'not') return operand.operands[0];
  if (operand.operator === 'replicate') return terms.replicate(terms.not(operand.operands[0]), operand.width);
  if (operand.operator === 'concat') return terms.concat(operand.operands.map((part) => terms.not(part)));
  return terms.table.node('not', operand.width, [operand]);
}

export function bitwise(terms: Terms, operator: Bitwise, first: Term, second: Term): Term {
  const [left, right] = ordered(first, second);
  if (isConstant(left)) {
    const [a, b] = [left.value, right.value];
    return terms.constant(left.width, operator === 'and' ? a & b : operator === 'or' ? a | b : a ^ b);
  }
  const simpler = operator === 'xor' ? simplerXor(terms, left, right) : simplerLattice(terms, operator, left, right);
  return simpler ?? piecewise(terms, operator, left, right) ?? terms.table.node(operator, left.width, [left, right]);
}

function simplerXor(terms: Terms, left: Term, right: Term): Term | undefined {
  if (isZero(right)) return left;
  if (isOnes(right)) return terms.not(left);
  if (left === right) return terms.zero(left.width);
  if (left.operator === 'not') return terms.not(terms.xor(left.operands[0], right));
  if (right.operator === 'not') return terms.not(terms.xor(left, right.operands[0]));
  for (const [pair, single] of [
    [left, right],
    [right, left],
  ]) {
    const position = pair.operator === 'xor' ? pair.operands.indexOf(single) : -1;
    if (position >= 0) return pair.operands[1 - position];
  }
  return undefined;
}

function simplerLattice(terms: Terms, operator: 'and' | 'or', left: Term, right: Term): Term | undefined {
  const conjunction = operator === 'and';
  if (isZero(right)) return conjunction ? right : left;
  if (isOnes(right)) return conjunction ? left : right;
  if (left === right) return left;
  if (areOpposite(left, right)) return absorbing(terms, operator, left.width);
  return absorb(terms, operator, left, right) ?? absorb(terms, operator, right, left);
}

const absorbing = (terms: Terms, operator: 'and' | 'or', width: number): Term =>
  operator === 'and' ? terms.zero(width) : terms.ones(width);

function absorb(terms: Terms, operator: 'and' | 'or', pair: Term, single: Term): Term | undefined {
  if (pair.operator === 'replicate') {
    // A mask made of one bit is a multiplexer, which word-level reasoning can see through.
    const [fixed, [select]] = [absorbing(terms, operator, pair.width), pair.operands];
    if (single.operator === 'replicate')
      return terms.replicate(terms[operator](select, single.operands[0]), pair.width);
    return operator === 'and' ? terms.ite(select, single, fixed) : terms.ite(select, fixed, single);
  }
  if (pair.operator !== 'and' && pair.operator !== 'or') return undefined;
  const [a, b] = pair.operands;
  if (a === single || b === single) return pair.operator === operator ? pair : single;
  const contradicts = areOpposite(a, single) || areOpposite(b, single);
  return contradicts && pair.operator === operator ? absorbing(terms, operator, pair.width) : undefined;
}

/** Masks and fields that are joined with `|` become concatenations. */
function piecewise(terms: Terms, operator: Bitwise, left: Term, right: Term): Term | undefined {
  const hasConstantPart = (term: Term): boolean => term.operator === 'concat' && term.operands.some(isConstant);
  let boundaries: number[] | undefined;
  if (isConstant(right) && operator !== 'xor') boundaries = runBoundaries(right);
  else if (hasConstantPart(left) && (isConstant(right) || hasConstantPart(right)))
    boundaries = commonBoundaries(left, right);
  if (!boundaries || boundaries.length > MAX_PIECES) return undefined;
  const [lefts, rights] = [sliceAt(terms, left, boundaries), sliceAt(terms, right, boundaries)];
  return terms.descend(`${operator}${left.id},${right.id}`, () =>
    terms.concat(lefts.map((part, index) => terms[operator](part, rights[index]))),
  );
}

function runBoundaries({ value, width }: Term): number[] {
  const digits = value.toString(2).padStart(width, '0');
  const boundaries = [width];
  for (let index = 1; index < width && boundaries.length <= MAX_PIECES; index++) {
    if (digits[index] !== digits[index - 1]) boundaries.push(width - index);
  }
  return [...boundaries, 0];
}

export function parity(terms: Terms, operand: Term): Term {
  if (operand.width === 1) return operand;
  if (isConstant(operand)) return terms.boolean(operand.value.toString(2).replaceAll('0', '').length % 2 === 1);
  if (operand.operator === 'replicate') return operand.width % 2 === 1 ? operand.operands[0] : terms.false;
  if (operand.operator !== 'concat') return terms.table.node('parity', 1, [operand]);
  return operand.operands.reduce((sum, part) => terms.xor(sum, terms.parity(part)), terms.false);
}

export function choose(terms: Terms, condition: Term, whenTrue: Term, whenFalse: Term): Term {
  if (isConstant(condition)) return condition === terms.true ? whenTrue : whenFalse;
  if (condition.operator === 'not') return choose(terms, condition.operands[0], whenFalse, whenTrue);
  while (whenTrue.operator === 'ite' && whenTrue.operands[0] === condition) whenTrue = whenTrue.operands[1];
  while (whenFalse.operator === 'ite' && whenFalse.operands[0] === condition) whenFalse = whenFalse.operands[2];
  if (whenTrue === whenFalse) return whenTrue;
  if (isBit(whenTrue)) {
    if (whenTrue === terms.true || whenTrue === condition) return terms.or(condition, whenFalse);
    if (whenFalse === terms.false || whenFalse === condition) return terms.and(condition, whenTrue);
    if (whenTrue === terms.false) return terms.and(terms.not(condition), whenFalse);
    if (whenFalse === terms.true) return terms.or(terms.not(condition), whenTrue);
    if (areOpposite(whenTrue, whenFalse)) return terms.xor(condition, whenFalse);
  }
  return terms.table.node('ite', whenTrue.width, [condition, whenTrue, whenFalse], 0, whenTrue.indexWidth);
}
