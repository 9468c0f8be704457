import { appendTo } from '../base/maps.js';
import type { State, TransitionSystem } from '../ir/transition-system.js';
import type { Term } from '../ir/terms/term.js';
import { postOrder } from '../ir/terms/traverse.js';

/** The way from a term to all that depends on it: the reverse of a cone of influence. */
export class Influence {
  private readonly users = new Map<Term, Term[]>();

  /** It knows the states' functions, and `roots`. */
  constructor({ states }: Pick<TransitionSystem, 'states'>, roots: readonly Term[] = []) {
    const functionsOf = ({ initial, next }: State): Term[] => [initial ?? [], next ?? []].flat();
    for (const term of postOrder([...states.flatMap(functionsOf), ...roots]))
      for (const operand of term.operands) appendTo(this.users, operand, term);
    for (const state of states) for (const term of functionsOf(state)) appendTo(this.users, term, state.variable);
  }

  /** `sources`, and every term that depends on one in this step or, unless `withinStep`, a later one. */
  of(sources: Iterable<Term>, withinStep = false): Set<Term> {
    const found = new Set(sources);
    for (const term of found)
      for (const user of this.users.get(term) ?? []) if (!withinStep || user.operator !== 'variable') found.add(user);
    return found;
  }
}
