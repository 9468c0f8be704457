import type { Model } from '../../../ir/model.js';
import { isVariable } from '../../../ir/terms/term.js';
import { substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { State } from '../../../ir/transition-system.js';
import { assumedConditions } from './configuration.js';

/**
 * The states of a one-clock model that are still open after `steps` of reset, each with the states to whose first
 * values that goes back, all by name. A state that keeps its own first value is to blame, and not those that copy it.
 * One that only keeps what a reset register held before the reset took hold is to blame too, since that one has a reset.
 * With `ignoresInitials`, the states of those names start arbitrary, as they do after a reset that comes again.
 */
export function unresetStates(
  model: Model,
  steps: number,
  ignoresInitials: ReadonlySet<string>,
): Map<string, string[]> {
  const { terms, states, inputs } = model;
  const startsOpen = ({ variable, initial }: State): boolean =>
    !initial || ignoresInitials.has(variable.name) || variablesOf([initial]).some(({ name }) => name.startsWith('$'));
  const open = new Set(states.filter(startsOpen).map(({ variable }) => variable));
  let values = new Map(states.map(({ variable, initial }) => [variable, open.has(variable) ? variable : initial!]));
  for (let step = 0; step < steps; step++) {
    const fixed = assumedConditions(model, substitution(terms, values)).filter(
      ([term]) => isVariable(term) && !values.has(term),
    );
    const fresh = inputs.map((input) => [input, terms.variableLike(input, input.name)] as const);
    const now = substitution(terms, [...fresh, ...fixed, ...values]);
    values = new Map(states.map(({ variable, next }) => [variable, next ? now(next) : variable]));
  }
  const kept = [...values].map(([variable, value]) => ({
    variable,
    firsts: variablesOf([value]).filter((each) => open.has(each)),
  }));
  const culprits = new Set(kept.flatMap(({ variable, firsts }) => (firsts.includes(variable) ? variable : [])));
  return new Map(
    kept.map(({ variable, firsts }) => {
      const blamed = culprits.has(variable) ? [variable] : firsts.some((each) => culprits.has(each)) ? [] : firsts;
      return [variable.name, blamed.map(({ name }) => name)];
    }),
  );
}
