// A Model as SMT-LIB: a transition system in VMT-LIB's annotations, or its first steps as queries for any solver.
import { coneOfInfluence } from '../ir/cone.js';
import { systemOf, type Model } from '../ir/model.js';
import { allVariables } from '../ir/transition-system.js';
import { InputError } from '../source/diagnostics.js';
import { smtAnd, smtSort, smtText } from '../ir/terms/smt-lib.js';
import { obligationsOf } from './obligations.js';
import { SmtSteps } from '../certify/smt-steps.js';

/** Every variable is a state, since only those may stand in the initial condition and in properties. */
export function writeVmt(model: Model): string {
  const system = systemOf(model);
  const script = new SmtSteps(system);
  const { bad, justice, fairness } = obligationsOf(model);
  const annotated = (name: string, formula: string, annotation: string, sort = 'Bool'): string =>
    `(define-fun .${name} () ${sort} (! ${formula} :${annotation}))`;
  const lines = [
    ...allVariables(system).map((variable, index) =>
      annotated(`state${index}`, script.at(variable, 0), `next ${script.at(variable, 1)}`, smtSort(variable)),
    ),
    annotated('init', smtAnd([script.initial(), script.assumptions(0)]), 'init true'),
    annotated('trans', smtAnd([script.transition(0), script.assumptions(1)]), 'trans true'),
    ...bad.flatMap(({ name, target }, index) => [
      `; ${smtText(name)}`,
      annotated(`property${index}`, `(not ${script.at(target, 0)})`, `invar-property ${index}`),
    ]),
    ...justice.flatMap(({ name, conditions }, position) => {
      // A live property is "finally, always": so one flag for each condition remembers it until all have come round.
      const index = bad.length + position;
      const recurring = [...conditions, ...fairness].map((condition) => script.at(condition, 0));
      const flags = recurring.map((_, each) => `seen${index}_${each}`);
      const round = smtAnd(flags);
      const updates = flags.map(
        (flag, each) => `(= ${flag}.next (or ${recurring[each]} (and ${flag} (not ${round}))))`,
      );
      return [
        `; ${smtText(name)}`,
        ...flags.flatMap((flag) => [
          `(declare-fun ${flag} () Bool)`,
          `(declare-fun ${flag}.next () Bool)`,
          annotated(flag, flag, `next ${flag}.next`),
        ]),
        annotated(`trans${index}`, smtAnd(updates), 'trans true'),
        annotated(`property${index}`, `(not ${round})`, `live-property ${index}`),
      ];
    }),
  ];
  return [script.toString(), ...lines, ''].join('\n');
}

/** One `check-sat` for each step and property, after an `echo` that names both. `sat` is a failure. */
export function writeBoundedSmt(model: Model, bound: number): string {
  const { bad, justice } = obligationsOf(model);
  if (justice.length > 0)
    throw new InputError(`cannot unroll ${justice[0].name}, a liveness property: leave out --bound, or the property`);
  const targets = bad.map(({ target }) => target);
  const script = new SmtSteps(coneOfInfluence(systemOf(model), targets));
  const commands: string[] = [];
  for (let step = 0; step <= bound; step++) {
    commands.push(
      `(assert (and ${step === 0 ? script.initial() : script.transition(step - 1)} ${script.assumptions(step)}))`,
    );
    for (const { name, target } of bad) {
      const label = `${smtText(name).replaceAll('"', '""')} in step ${step}`;
      commands.push(`(echo "${label}")\n(push 1)\n(assert ${script.at(target, step)})\n(check-sat)\n(pop 1)`);
    }
  }
  return [script.toString(), ...commands, '(exit)\n'].join('\n');
}
