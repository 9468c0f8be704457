import { isBit, isConstant, isVariable, type Term } from './term.js';
import type { Terms } from './terms.js';

/** A condition read as "`replaced` equals `kept`", where `kept` is a constant or the older of the two. */
export interface Equation {
  readonly replaced: Term;
  readonly kept: Term;
}

/** Every condition is at least an equation between its atom and a truth value. */
export function asEquation(terms: Terms, condition: Term): Equation {
  const negated = condition.operator === 'not';
  const atom = negated ? condition.operands[0] : condition;
  if (isVariable(atom) || (atom.operator !== 'xor' && (atom.operator !== 'eq' || negated))) {
    return { replaced: atom, kept: terms.boolean(!negated) };
  }
  const [first, second] = atom.operands;
  const [replaced, kept] = isConstant(second) ? [first, second] : [second, first];
  return { replaced, kept: atom.operator === 'xor' && !negated ? terms.not(kept) : kept };
}

/** An equation that is left unrewritten, so that whoever uses it merges the same two terms. */
export function literalEquation(terms: Terms, replaced: Term, kept: Term): Term {
  if (isBit(replaced)) return terms.eq(kept, replaced);
  return terms.table.node('eq', 1, isConstant(kept) ? [replaced, kept] : [kept, replaced]);
}
