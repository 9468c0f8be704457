// Two sums of registers that one enable loads or holds together are compared once for each value of that enable. Each
// case is then a comparison that rewriting settles, or one that is known already, where a solver would search adders.

import { parameters } from '../../base/parameters.js';
import { combine, Polynomial } from '../../ir/terms/polynomial.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { fold, substitution } from '../../ir/terms/traverse.js';

const isSum = ({ operator }: Term): boolean => operator === 'add' || operator === 'sub';

/** A term that is equivalent to `condition`. */
export function splitOnSharedControls(terms: Terms, condition: Term, controls = parameters.word.maxControls): Term {
  if (condition.operator === 'not') return terms.not(splitOnSharedControls(terms, condition.operands[0], controls));
  if (condition.operator !== 'eq' || controls === 0) return condition;

  const parts = new Set(condition.operands);
  for (const part of parts) if (isSum(part)) part.operands.forEach((operand) => parts.add(operand));
  const addends = [...parts].filter((part) => !isSum(part) && !isConstant(part));
  const control = addends[0]?.operands[0];
  if (addends.length < 3 || addends.some(({ operator, operands }) => operator !== 'ite' || operands[0] !== control))
    return condition;
  const [taken, untaken] = [1, 2].map((arm) => {
    const chosen = substitution(
      terms,
      addends.map((addend) => [addend, addend.operands[arm]]),
    );
    const inCase = chosen(condition);
    return isIdentity(inCase) ? terms.true : splitOnSharedControls(terms, inCase, controls - 1);
  });
  return terms.ite(control, taken, untaken);
}

/** Its two sides add the same words up in another order. */
function isIdentity({ operator, operands }: Term): boolean {
  if (operator !== 'eq' || !operands.some(isSum)) return false;
  const sums = new Map<Term, Polynomial>();
  const compute = (term: Term): Polynomial =>
    isSum(term)
      ? combine(
          term,
          term.operands.map((operand) => sums.get(operand)!),
        )
      : Polynomial.opaque(term);
  const [left, right] = operands.map((side) => fold(side, sums, compute, (term) => (isSum(term) ? term.operands : [])));
  return left.minus(right).constant === 0n;
}
