// Terms in SMT-LIB's syntax. A term of one bit has sort Bool.
import { isArray, isBit, type Operator, type Term } from './term.js';

const ON_VECTORS: Partial<Record<Operator, string>> = {
  not: 'bvnot',
  and: 'bvand',
  or: 'bvor',
  xor: 'bvxor',
  add: 'bvadd',
  sub: 'bvsub',
  mul: 'bvmul',
  udiv: 'bvudiv',
  urem: 'bvurem',
};

export function smtSort(term: Term): string {
  if (isArray(term)) return `(Array (_ BitVec ${term.indexWidth}) (_ BitVec ${term.width}))`;
  return term.width === 1 ? 'Bool' : `(_ BitVec ${term.width})`;
}

export function smtConstant({ width, value }: Term): string {
  return width === 1 ? String(value === 1n) : `(_ bv${value} ${width})`;
}

/** Text that can stand in a comment or between the bars of a symbol. */
export const smtText = (text: string): string => text.replace(/[^ -~]|[|\\]/g, '?');

export const smtAnd = (conditions: readonly string[]): string =>
  conditions.length > 1 ? `(and ${conditions.join(' ')})` : (conditions[0] ?? 'true');

/** The operator of `term` applied to the names of its operands. */
export function smtExpression(term: Term, nameOf: (operand: Term) => string): string {
  const [first, second, third] = term.operands;
  const vector = (operand: Term): string => (isBit(operand) ? `(ite ${nameOf(operand)} #b1 #b0)` : nameOf(operand));
  const fromVector = (text: string): string => (isBit(term) ? `(= ${text} #b1)` : text);
  const bitOf = (operand: Term, position: number): string => `((_ extract ${position} ${position}) ${vector(operand)})`;
  switch (term.operator) {
    case 'constant':
      return smtConstant(term);
    case 'variable':
      return nameOf(term);
    case 'not':
    case 'and':
    case 'or':
    case 'xor':
      return `(${isBit(term) ? term.operator : ON_VECTORS[term.operator]} ${term.operands.map(nameOf).join(' ')})`;
    case 'add':
    case 'sub':
    case 'mul':
    case 'udiv':
    case 'urem':
      return fromVector(`(${ON_VECTORS[term.operator]} ${vector(first)} ${vector(second)})`);
    case 'parity':
      return `(xor false ${Array.from({ length: first.width }, (_, position) => `(= ${bitOf(first, position)} #b1)`).join(' ')})`;
    case 'shl':
    case 'lshr':
    case 'ashr': {
      const width = Math.max(first.width, second.width);
      const operand = `((_ ${term.operator === 'ashr' ? 'sign' : 'zero'}_extend ${width - first.width}) ${vector(first)})`;
      const amount = `((_ zero_extend ${width - second.width}) ${vector(second)})`;
      return fromVector(`((_ extract ${term.width - 1} 0) (bv${term.operator} ${operand} ${amount}))`);
    }
    case 'eq':
      return `(= ${nameOf(first)} ${nameOf(second)})`;
    case 'ult':
    case 'slt':
      return `(bv${term.operator} ${vector(first)} ${vector(second)})`;
    case 'ite':
      return `(ite ${nameOf(first)} ${nameOf(second)} ${nameOf(third)})`;
    case 'concat':
      return term.operands.map(vector).reduce((upper, lower) => `(concat ${upper} ${lower})`);
    case 'extract':
      return fromVector(`((_ extract ${term.low + term.width - 1} ${term.low}) ${vector(first)})`);
    case 'replicate':
      return `((_ repeat ${term.width}) ${vector(first)})`;
    case 'read':
      return fromVector(`(select ${nameOf(first)} ${vector(second)})`);
    case 'write':
      return `(store ${nameOf(first)} ${vector(second)} ${vector(third)})`;
    case 'fill':
      return `((as const ${smtSort(term)}) ${vector(first)})`;
  }
}
