import { dependencies } from '../../../ir/cone.js';
import type { Model } from '../../../ir/model.js';
import { isArray, type Term } from '../../../ir/terms/term.js';
import { substitution } from '../../../ir/terms/traverse.js';
import { unsupported } from '../../errors.js';
import { Influence } from '../../influence.js';
import { LIMITS } from '../design/limits.js';

/**
 * `allconst` and `allseq`. Properties see one arbitrary value of them. The assumptions must hold for every value, so
 * each gets its own copy of the assumptions, and of the registers through which it reaches them.
 */
export function forAllValues(model: Model, declared: readonly { term: Term; at: number }[]): Model {
  const { terms, assumptions } = model;
  const cone = dependencies(
    model,
    assumptions.flatMap(({ holds, fairness = [] }) => [holds, ...fairness]),
  );
  const universals = declared.filter(({ term }) => cone.has(term));
  const variables = universals.map(({ term }) => term);
  const influence = new Influence(model);
  const dependents = (roots: Term[]): Model['states'] => {
    const reached = influence.of(roots);
    return model.states.filter(
      ({ variable }) => reached.has(variable) && cone.has(variable) && !roots.includes(variable),
    );
  };

  let bits = 0;
  for (const { term, at } of universals) {
    if (isArray(term) || (bits += term.width) > LIMITS.universalBits)
      unsupported(at, `an assumption about more than ${LIMITS.universalBits} bits of 'allconst' and 'allseq'`);
    if (model.inputs.includes(term) && dependents([term]).length > 0)
      unsupported(at, "an assumption about the past of an 'allseq' variable");
  }

  const copied = dependents(variables);
  const states = [...model.states];
  const initialConstraints = new Set(model.initialConstraints);
  const copies = Array.from({ length: 2 ** bits }, (_, value) => {
    let low = 0;
    const copy = substitution(terms, [
      ...variables.map(
        (term) => [term, terms.constant(term.width, value >> ((low += term.width) - term.width))] as const,
      ),
      ...copied.map(({ variable }) => [variable, terms.variableLike(variable, `${variable.name}$${value}`)] as const),
    ]);
    // A register without an initial value starts the same in every copy.
    for (const { variable, initial, next } of copied)
      states.push({ variable: copy(variable), initial: initial ? copy(initial) : variable, next: next && copy(next) });
    for (const constraint of model.initialConstraints) initialConstraints.add(copy(constraint));
    return copy;
  });
  return {
    ...model,
    states,
    initialConstraints: [...initialConstraints],
    assumptions: assumptions.map(({ holds, fairness, ...rest }) => ({
      ...rest,
      holds: terms.andAll(copies.map((copy) => copy(holds))),
      fairness: fairness && [...new Set(copies.flatMap((copy) => fairness.map(copy)))],
    })),
  };
}
