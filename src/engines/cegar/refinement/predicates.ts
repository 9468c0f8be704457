import { isBit, isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';

/** Whether a term of one bit only combines other such terms. */
export function isConnective(term: Term): boolean {
  return isBit(term) && ['not', 'and', 'or', 'xor', 'ite'].includes(term.operator);
}

/** The conditions of which `conditions` are Boolean combinations. */
export function atomsOf(conditions: Iterable<Term>): Term[] {
  const reached = new Set(conditions);
  for (const term of reached) if (isConnective(term)) for (const operand of term.operands) reached.add(operand);
  return [...reached].filter((term) => !isConnective(term) && !isConstant(term));
}

export const literalOf = (terms: Terms, predicate: Term, value: boolean): Term =>
  value ? predicate : terms.not(predicate);

export const predicateOf = (literal: Term): Term => (literal.operator === 'not' ? literal.operands[0] : literal);

/** Every bit of a variable, as predicates. A memory's are those of all its words. */
export function bitsOf(terms: Terms, variable: Term): Term[] {
  const { width, indexWidth } = variable;
  const words =
    indexWidth === 0
      ? [variable]
      : Array.from({ length: 2 ** indexWidth }, (_, index) => terms.read(variable, terms.constant(indexWidth, index)));
  return words.flatMap((word) => Array.from({ length: width }, (_, position) => terms.bit(word, position)));
}

/** The predicates that are one bit of a variable, or of a memory's word. */
export function isPlainBit(predicate: Term): boolean {
  const word = predicate.operator === 'extract' ? predicate.operands[0] : predicate;
  return (
    word.operator === 'variable' ||
    (word.operator === 'read' && word.operands[0].operator === 'variable' && isConstant(word.operands[1]))
  );
}

export const idsOf = (terms: Iterable<Term>): string =>
  [...terms]
    .map(({ id }) => id)
    .sort((a, b) => a - b)
    .join();
