// What a proof needs besides induction. The checker reads these conditions off the shape of the terms. A certificate
// states what they are for, as formulas that must be valid: each compares step 0 with a variation of it.
import { smtAnd } from '../ir/terms/smt-lib.js';
import type { Term } from '../ir/terms/term.js';
import { variablesOf } from '../ir/terms/traverse.js';
import { allVariables, statesByVariable, type State, type TransitionSystem } from '../ir/transition-system.js';
import type { Naming } from './smt-script.js';
import type { SmtSteps } from './smt-steps.js';

/** That a variation leaves `roots` as they are. One that reads no changed variable is the same term, and is not listed. */
function unchanged(script: SmtSteps, varied: Naming, roots: readonly (Term | undefined)[]): string[] {
  return roots.flatMap((root) =>
    root && varied(root) !== script.at(root, 0) ? `(= ${script.at(root, 0)} ${varied(root)})` : [],
  );
}

/**
 * Every run of the design gives the auxiliary state values. Later steps define them, so it is enough to exhibit values
 * for step 0 that meet their initial equations, and that change no variable of the design and none of `targets`.
 */
export function restrictsNothing(
  script: SmtSteps,
  design: TransitionSystem,
  auxiliary: readonly State[],
  targets: readonly Term[],
): string {
  const stateOf = statesByVariable(auxiliary);
  const witnesses = new Map<Term, string>();
  // A variable that is read before it has its witness, as in a cycle, stays arbitrary.
  const varied = script.variation(0, (variable) =>
    stateOf.has(variable) ? (witnesses.get(variable) ?? script.anyLike(variable)) : undefined,
  );
  const visited = new Set<Term>();
  const findWitness = (variable: Term): void => {
    const initial = stateOf.get(variable)?.initial;
    if (!initial || visited.has(variable)) return;
    visited.add(variable);
    variablesOf([initial]).forEach(findWitness);
    witnesses.set(variable, varied(initial));
  };
  for (const { variable } of auxiliary) findWitness(variable);
  return smtAnd([
    ...auxiliary.flatMap(({ variable, initial }) => (initial ? `(= ${varied(variable)} ${varied(initial)})` : [])),
    ...unchanged(script, varied, [...allVariables(design).filter((variable) => stateOf.has(variable)), ...targets]),
  ]);
}

/** A run stays a run, with all else as it was, when `index` takes any one other value throughout. */
export function isArbitrary(script: SmtSteps, index: Term): string {
  const { states, initialConstraints, constraints } = script.system;
  const value = script.anyLike(index);
  const varied = script.variation(0, (variable) => (variable === index ? value : undefined), index.id);
  return smtAnd([
    ...states.flatMap(({ variable, initial, next }) =>
      variable === index
        ? [initial, next].flatMap((term) => (term ? `(= ${value} ${varied(term)})` : []))
        : unchanged(script, varied, [initial, next]),
    ),
    ...unchanged(script, varied, [...initialConstraints, ...constraints]),
  ]);
}

/**
 * Where two steps of a run agree on `distinct`, the later can take the place of the earlier. That needs two things:
 * the other state bears neither on their next values nor on the assumptions nor on the invariant, and the initial
 * condition ties them to no other variable. Returns the condition for an invariant.
 */
export function identifiesSteps(
  script: SmtSteps,
  name: string,
  distinct: readonly Term[],
): (invariant: Term) => string {
  const { states, initialConstraints, constraints } = script.system;
  const given = new Set(distinct);
  const own = states.filter(({ variable }) => given.has(variable));
  const defined = new Set(states.filter(({ initial, next }) => initial ?? next).map(({ variable }) => variable));
  const varying = (isVaried: (variable: Term) => boolean): Naming =>
    script.variation(0, (variable) =>
      !given.has(variable) && isVaried(variable) ? script.anyLike(variable) : undefined,
    );
  const [otherState, allOthers] = [varying((variable) => defined.has(variable)), varying(() => true)];
  const isClosed = script.named(name, () =>
    smtAnd([
      ...unchanged(script, otherState, [...own.map(({ next }) => next), ...constraints]),
      ...unchanged(script, allOthers, [...own.map(({ initial }) => initial), ...initialConstraints]),
    ]),
  );
  return (invariant) => smtAnd([isClosed, ...unchanged(script, otherState, [invariant])]);
}
