import type { Case, CaseTable } from '../ir/case-table.js';
import type { Term } from '../ir/terms/term.js';
import type { Naming } from './smt-script.js';
import type { SmtSteps } from './smt-steps.js';

/** Parameters and the terms over them are named as if in this step, which nothing ties to the others. */
const PARAMETERS = -1;

/**
 * The obligations of a table, each as a comment and the conditions that must not hold together. A step
 * from any case but the first is routine: it mostly gives the very terms of the next case.
 */
export function caseQueries(
  script: SmtSteps,
  { cases }: CaseTable,
  invariant: Term,
  title: string,
): [comment: string, conditions: string[], isRoutine: boolean][] {
  const isIn = ({ values, condition }: Case, step: number, nameOf: Naming): string =>
    script.all([
      nameOf(condition),
      ...[...values].map(([register, value]) => script.equal(script.at(register, step), nameOf(value))),
    ]);
  const given = (values: ReadonlyMap<Term, string>, step = PARAMETERS): Naming => {
    const oldest = [...values.keys()].reduce((least, { id }) => Math.min(least, id), Infinity);
    return script.variation(step, (parameter) => values.get(parameter), oldest);
  };
  return cases.flatMap((each, number) => {
    const premise = [
      script.assumptions(0),
      number === 0
        ? script.initial()
        : script.named(`${title.replace(' ', '')}_case${number}`, () => isIn(each, 0, given(new Map()))),
    ];
    // The first case has no parameters yet, so those of the next may be taken from step 0, whose terms then need no copy.
    const step = number === 0 ? 0 : PARAMETERS;
    const renamed = [...each.names].filter(([variable, name]) => number > 0 || name !== variable);
    const present = new Map(renamed.map(([variable, name]) => [name, script.at(variable, 0)]));
    const named = given(present, step);
    const misses = each.moves.map(({ to, witnesses }) => {
      const chosen = [...witnesses].map(([parameter, value]) => [parameter, named(value)] as const);
      return to > 0 ? script.not(isIn(cases[to], 1, given(new Map([...present, ...chosen]), step))) : 'true';
    });
    return [
      [`${title} holds in its case ${number}`, [...premise, script.not(script.at(invariant, 0))], false],
      [`each step from case ${number} of ${title} leads into a case`, [...premise, ...misses], number > 0],
    ];
  });
}
