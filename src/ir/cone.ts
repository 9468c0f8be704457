import { spend } from '../base/work.js';
import { isVariable, type Term } from './terms/term.js';
import { variablesOf } from './terms/traverse.js';
import { statesByVariable, type TransitionSystem } from './transition-system.js';

/** Every term that `roots` depend on, in this step or an earlier one. */
export function dependencies({ states }: Pick<TransitionSystem, 'states'>, roots: Iterable<Term>): Set<Term> {
  const stateOf = statesByVariable(states);
  const found = new Set(roots);
  for (const term of found) {
    for (const operand of term.operands) found.add(operand);
    const state = isVariable(term) ? stateOf.get(term) : undefined;
    if (state?.initial) found.add(state.initial);
    if (state?.next) found.add(state.next);
  }
  spend(150 * found.size + 80 * states.length);
  return found;
}

/** The cone of influence of `roots`. It holds every constraint, because any of them can end a run. */
export function coneOfInfluence(system: TransitionSystem, roots: readonly Term[]): TransitionSystem {
  const needed = dependencies(system, [...roots, ...system.constraints, ...system.initialConstraints]);
  return {
    ...system,
    inputs: system.inputs.filter((input) => needed.has(input)),
    states: system.states.filter((state) => needed.has(state.variable)),
  };
}

/**
 * The variables that tell the steps of a run apart, as far as `roots` and the constraints can see: where two steps
 * agree on them, the part between can be cut out. An input that step 0 is tied to is among them.
 */
export function identifyingVariables(system: TransitionSystem, roots: readonly Term[]): Term[] {
  const { states, initialConstraints } = coneOfInfluence(system, roots);
  const tied = variablesOf([...initialConstraints, ...states.flatMap(({ initial }) => initial ?? [])]);
  return [
    ...new Set([...states.filter(({ initial, next }) => initial ?? next).map(({ variable }) => variable), ...tied]),
  ];
}
