import { appendTo } from '../base/maps.js';
import { dependencies } from '../ir/cone.js';
import { isConstant, type Term } from '../ir/terms/term.js';
import type { Terms } from '../ir/terms/terms.js';
import { statesByVariable, type State, type TransitionSystem } from '../ir/transition-system.js';

/** Initial values that rest on a cycle are equations, and no definitions. So they become constraints on step 0. */
export function withoutCyclicInitialValues(
  terms: Terms,
  given: readonly State[],
): Pick<TransitionSystem, 'states' | 'initialConstraints'> {
  const computed = given.flatMap(({ variable, initial }) =>
    initial && !isConstant(initial) ? { variable, initial } : [],
  );
  const stateOf = statesByVariable(computed);
  // Kahn's algorithm: a term is settled once all that it reads is, which never happens on or above a cycle.
  const [users, missing, settled] = [new Map<Term, Term[]>(), new Map<Term, number>(), new Set<Term>()];
  for (const term of dependencies({ states: computed }, stateOf.keys())) {
    const reads = stateOf.has(term) ? [stateOf.get(term)!.initial!] : term.operands;
    for (const each of reads) appendTo(users, each, term);
    if (reads.length === 0) settled.add(term);
    missing.set(term, reads.length);
  }
  for (const term of settled)
    for (const user of users.get(term) ?? []) {
      missing.set(user, missing.get(user)! - 1);
      if (missing.get(user) === 0) settled.add(user);
    }
  const isCyclic = ({ variable }: State): boolean => stateOf.has(variable) && !settled.has(variable);
  return {
    states: given.map((state) => (isCyclic(state) ? { ...state, initial: undefined } : state)),
    initialConstraints: computed.filter(isCyclic).map(({ variable, initial }) => terms.eq(variable, initial)),
  };
}
