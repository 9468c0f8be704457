import { isArray, isBit, type Term } from '../../ir/terms/term.js';

export const isComparison = ({ operator }: Term): boolean =>
  operator === 'eq' || operator === 'ult' || operator === 'slt';

/** The operands that decide a term's value in a model: one branch of a multiplexer, one false input of an `and`. */
export function decidingOperands(term: Term, valueOf: (term: Term) => bigint): readonly Term[] {
  const { operator, operands } = term;
  if (operator === 'ite') return [operands[0], operands[valueOf(operands[0]) === 1n ? 1 : 2]];
  if (!isBit(term) || (operator !== 'and' && operator !== 'or')) return operands;
  const controlling = operands.find((operand) => valueOf(operand) === (operator === 'and' ? 0n : 1n));
  return controlling ? [controlling] : operands;
}

/** The terms on which the values of `roots` rest. A term with a definition rests on that. */
export function justification(
  roots: Iterable<Term>,
  valueOf: (term: Term) => bigint,
  definitions: ReadonlyMap<Term, Term>,
): Set<Term> {
  const found = new Set(roots);
  for (const term of found) {
    const definition = definitions.get(term);
    if (definition) found.add(definition);
    else for (const operand of decidingOperands(term, valueOf)) if (!isArray(operand)) found.add(operand);
  }
  return found;
}
