// Finds yesterday's variables in today's design. A register has a name of its own, but the state of monitors and of
// `$past` shares a few names, and an edit may add or remove some of it.
import { groupBy } from '../../base/maps.js';
import { termHasher } from '../../ir/fingerprint.js';
import type { Term } from '../../ir/terms/term.js';
import { allVariables, statesByVariable, type TransitionSystem } from '../../ir/transition-system.js';
import type { StoredVariable } from './format.js';

/** In the order of `allVariables`. */
export function storedVariablesOf(system: TransitionSystem): StoredVariable[] {
  const stateOf = statesByVariable(system.states);
  const hashOf = termHasher();
  return allVariables(system).map((variable) => {
    const next = stateOf.get(variable)?.next;
    return [variable.name, variable.width, variable.indexWidth, next ? hashOf(next) : 0];
  });
}

/** For each stored variable, today's. Of those with one name and sort, equal shapes pair up, and the rest in order. */
export function matchVariables(stored: readonly StoredVariable[], system: TransitionSystem): (Term | undefined)[] {
  const [variables, today] = [allVariables(system), storedVariablesOf(system)];
  const matches = new Array<Term | undefined>(stored.length).fill(undefined);
  const unmatched = new Set(today.keys());
  for (const length of [4, 3]) {
    const keyOf = (variable: StoredVariable): string => variable.slice(0, length).join(' ');
    const candidates = groupBy([...unmatched].reverse(), (place) => keyOf(today[place]));
    stored.forEach((variable, index) => {
      const place = matches[index] ? undefined : candidates.get(keyOf(variable))?.pop();
      if (place === undefined) return;
      matches[index] = variables[place];
      unmatched.delete(place);
    });
  }
  return matches;
}
