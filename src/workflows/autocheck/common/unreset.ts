import type { Model } from '../../../ir/model.js';
import { isArray, isVariable, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { State } from '../../../ir/transition-system.js';
import { assumedConditions } from './configuration.js';

/** What a reset leaves open. States go by their names. */
export interface Unreset {
  /** For each state, those to whose first values it is put down. */
  readonly blamed: ReadonlyMap<string, readonly string[]>;
  /** The states that may sit out the reset untouched. */
  readonly untouched: ReadonlySet<string>;
}

/**
 * What is still open in a one-clock model after `steps` of reset. A state that keeps its own first value is to blame, and not those that copy it.
 * One that only keeps what a reset register held before the reset took hold is to blame too, since that one has a reset.
 * With `ignoresInitials`, the states of those names start arbitrary, as they do after a reset that comes again.
 */
export function unresetStates(model: Model, steps: number, ignoresInitials: ReadonlySet<string>): Unreset {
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
  const namesOf = (variables: readonly Term[]): string[] => variables.map(({ name }) => name);
  return {
    blamed: new Map(
      kept.map(({ variable, firsts }) => [
        variable.name,
        namesOf(culprits.has(variable) ? [variable] : firsts.some((each) => culprits.has(each)) ? [] : firsts),
      ]),
    ),
    untouched: new Set(
      namesOf([...culprits].filter((each) => !isArray(each) && mayBe(terms, values.get(each)!, each))),
    ),
  };
}

/** Whether some way through the multiplexers of `root` gives each of its bits that of `value`. */
function mayBe(terms: Terms, root: Term, value: Term): boolean {
  const choices = new Set([root]);
  for (const { operator, operands, width } of choices) {
    // A multiplexer of single bits is made of gates.
    const isGate = width === 1 && ['and', 'or', 'not'].includes(operator);
    for (const choice of operator === 'ite' ? operands.slice(1) : isGate ? operands : []) choices.add(choice);
  }
  const hasAllParts = ({ operator, operands, width }: Term): boolean => {
    let low = width;
    return (
      operator === 'concat' &&
      operands.every((part) => mayBe(terms, part, terms.extract(value, low - 1, (low -= part.width))))
    );
  };
  return choices.has(value) || [...choices].some(hasAllParts);
}
