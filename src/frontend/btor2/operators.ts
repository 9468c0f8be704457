import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

type Unary = (terms: Terms, operand: Term) => Term;
type Binary = (terms: Terms, left: Term, right: Term) => Term;

export const UNARY = new Map<string, Unary>([
  ['not', (terms, operand) => terms.not(operand)],
  ['neg', (terms, operand) => terms.neg(operand)],
  ['inc', (terms, operand) => terms.add(operand, terms.constant(operand.width, 1))],
  ['dec', (terms, operand) => terms.sub(operand, terms.constant(operand.width, 1))],
  ['redand', (terms, operand) => terms.reduceAnd(operand)],
  ['redor', (terms, operand) => terms.reduceOr(operand)],
  ['redxor', (terms, operand) => terms.parity(operand)],
]);

/** Whether an operation's exact result differs from its result at the operands' width. */
const overflows =
  (operator: 'add' | 'sub' | 'mul', signed: boolean): Binary =>
  (terms, left, right) => {
    const width = operator === 'mul' ? 2 * left.width : left.width + 1;
    const exact = terms[operator](terms.resize(left, width, signed), terms.resize(right, width, signed));
    return terms.ne(exact, terms.resize(terms.resize(exact, left.width), width, signed));
  };

function rotateLeft(terms: Terms, operand: Term, amount: Term): Term {
  const { width } = operand;
  const doubled = terms.concat([operand, operand]);
  return terms.extract(terms.shl(doubled, reduced(terms, amount)), 2 * width - 1, width);
}

function rotateRight(terms: Terms, operand: Term, amount: Term): Term {
  return terms.resize(terms.lshr(terms.concat([operand, operand]), reduced(terms, amount)), operand.width);
}

const reduced = (terms: Terms, amount: Term): Term => terms.urem(amount, terms.constant(amount.width, amount.width));

const SAME_NAME = [
  'and',
  'or',
  'xor',
  'add',
  'sub',
  'mul',
  'udiv',
  'urem',
  'sdiv',
  'srem',
  'smod',
  'ult',
  'ugt',
  'slt',
  'sgt',
  'eq',
] as const;
const OTHER_NAME = {
  neq: 'ne',
  iff: 'eq',
  implies: 'implies',
  ulte: 'ule',
  ugte: 'uge',
  slte: 'sle',
  sgte: 'sge',
  sll: 'shl',
  srl: 'lshr',
  sra: 'ashr',
} as const;

/** Operators whose two operands have one sort. */
export const BINARY = new Map<string, Binary>([
  ...[...SAME_NAME.map((name) => [name, name] as const), ...Object.entries(OTHER_NAME)].map(
    ([name, method]): [string, Binary] => [name, (terms, left, right) => terms[method](left, right)],
  ),
  ['nand', (terms, left, right) => terms.not(terms.and(left, right))],
  ['nor', (terms, left, right) => terms.not(terms.or(left, right))],
  ['xnor', (terms, left, right) => terms.not(terms.xor(left, right))],
  ['rol', rotateLeft],
  ['ror', rotateRight],
  ['uaddo', overflows('add', false)],
  ['saddo', overflows('add', true)],
  ['usubo', overflows('sub', false)],
  ['ssubo', overflows('sub', true)],
  ['umulo', overflows('mul', false)],
  ['smulo', overflows('mul', true)],
  ['udivo', (terms) => terms.false],
  [
    'sdivo',
    (terms, left, right) =>
      terms.and(terms.eq(left, terms.constant(left.width, 1n << BigInt(left.width - 1))), terms.reduceAnd(right)),
  ],
]);
