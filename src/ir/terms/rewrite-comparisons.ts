import { allOnes, isArray, isConstant, isOnes, isZero, type Term } from './term.js';
import type { Terms } from './terms.js';
import { ordered } from './rewrite-logic.js';
import { commonBoundaries, partsOf, signedWidth, sliceAt, unsignedWidth } from './rewrite-slices.js';

export function equal(terms: Terms, first: Term, second: Term): Term {
  if (first === second) return terms.true;
  const [left, right] = ordered(first, second);
  if (isArray(left)) {
    const bothFilled = left.operator === 'fill' && right.operator === 'fill';
    return bothFilled ? terms.eq(left.operands[0], right.operands[0]) : terms.table.node('eq', 1, [left, right]);
  }
  if (isConstant(left)) return terms.false;
  if (left.width === 1) return terms.not(terms.xor(left, right));
  const rule = isConstant(right) ? ruleForConstant(terms, left, right) : ruleForTerms(terms, left, right);
  return (rule && terms.descend(`${left.id}=${right.id}`, rule)) ?? terms.table.node('eq', 1, [left, right]);
}

type Rule = (() => Term) | undefined;

function ruleForConstant(terms: Terms, term: Term, constant: Term): Rule {
  const [first, second] = term.operands;
  switch (term.operator) {
    case 'concat':
      return () => equalByParts(terms, term, constant);
    case 'replicate':
      return () => (isZero(constant) ? terms.not(first) : isOnes(constant) ? first : terms.false);
    case 'not':
      return () => terms.eq(first, terms.not(constant));
    case 'add':
      return isConstant(second) ? () => terms.eq(first, terms.sub(constant, second)) : undefined;
    case 'xor':
      return isConstant(second) || isZero(constant) ? () => terms.eq(first, terms.xor(constant, second)) : undefined;
    case 'sub':
      if (isConstant(first)) return () => terms.eq(second, terms.sub(first, constant));
      return isZero(constant) ? () => terms.eq(first, second) : undefined;
    case 'ite':
      return intoBranches(terms, term, (branch) => terms.eq(branch, constant));
    default:
      return undefined;
  }
}

/** A comparison of a constant with a multiplexer that has a constant branch is decided on that branch. */
function intoBranches(terms: Terms, term: Term, compare: (branch: Term) => Term): Rule {
  if (term.operator !== 'ite' || !term.operands.some(isConstant)) return undefined;
  const [condition, whenTrue, whenFalse] = term.operands;
  return () => terms.ite(condition, compare(whenTrue), compare(whenFalse));
}

function ruleForTerms(terms: Terms, left: Term, right: Term): Rule {
  if (left.operator === 'not' && right.operator === 'not') return () => terms.eq(left.operands[0], right.operands[0]);
  if (left.operator === 'concat' && right.operator === 'concat') {
    const needed = Math.max(signedWidth(terms, left), signedWidth(terms, right));
    if (needed < left.width) return () => terms.eq(terms.resize(left, needed), terms.resize(right, needed));
    const aligned = commonBoundaries(left, right).length === Math.max(left.operands.length, right.operands.length) + 1;
    const bothPadded = isConstant(left.operands[0]) && isConstant(right.operands[0]);
    if (aligned || bothPadded) return () => equalByParts(terms, left, right);
  }
  for (const [sum, other] of [
    [left, right],
    [right, left],
  ]) {
    if (sum.operator !== 'add' && sum.operator !== 'xor') continue;
    const others = other.operator === sum.operator ? other.operands : [];
    for (const [index, shared] of sum.operands.entries()) {
      const rest = sum.operands[1 - index];
      if (shared === other) return () => terms.eq(rest, terms.zero(rest.width));
      if (others.includes(shared)) return () => terms.eq(rest, others[1 - others.indexOf(shared)]);
    }
  }
  return undefined;
}

function equalByParts(terms: Terms, left: Term, right: Term): Term {
  const boundaries = commonBoundaries(left, right);
  const rights = sliceAt(terms, right, boundaries);
  return terms.andAll(sliceAt(terms, left, boundaries).map((part, index) => terms.eq(part, rights[index])));
}

/** The least and the greatest value that the term's constant top bits allow. */
function range(term: Term): [bigint, bigint] {
  const [top] = partsOf(term);
  if (!isConstant(top)) return [0n, allOnes(term.width)];
  const least = top.value << BigInt(term.width - top.width);
  return [least, least | allOnes(term.width - top.width)];
}

export function unsignedLess(terms: Terms, left: Term, right: Term): Term {
  const { width } = left;
  const [[leftLeast, leftGreatest], [rightLeast, rightGreatest]] = [range(left), range(right)];
  if (leftGreatest < rightLeast) return terms.true;
  if (left === right || leftLeast >= rightGreatest) return terms.false;
  if (width === 1) return terms.and(terms.not(left), right);
  if (isZero(left) || isOnes(right)) return terms.ne(left, right);
  if (right.value === 1n) return terms.eq(left, terms.zero(width));
  const needed = Math.max(unsignedWidth(left), unsignedWidth(right));
  if (needed < width) return terms.ult(terms.resize(left, needed), terms.resize(right, needed));
  // `c < x` is kept as `!(x < c + 1)`, so that a bound has one form.
  if (isConstant(left)) return terms.not(terms.ult(right, terms.constant(width, left.value + 1n)));
  const rule = isConstant(right) ? intoBranches(terms, left, (branch) => terms.ult(branch, right)) : undefined;
  return (rule && terms.descend(`${left.id}<${right.id}`, rule)) ?? terms.table.node('ult', 1, [left, right]);
}

export function signedLess(terms: Terms, left: Term, right: Term): Term {
  if (left === right) return terms.false;
  const [leftSign, rightSign] = [terms.sign(left), terms.sign(right)];
  if (isZero(right)) return leftSign;
  if (leftSign === rightSign) return terms.ult(left, right);
  if (isConstant(leftSign) && isConstant(rightSign)) return leftSign;
  if (left.width === 1) return terms.and(left, terms.not(right));
  const needed = Math.max(signedWidth(terms, left), signedWidth(terms, right));
  if (needed < left.width) return terms.slt(terms.resize(left, needed), terms.resize(right, needed));
  return terms.table.node('slt', 1, [left, right]);
}
