import { coneOfInfluence } from '../ir/cone.js';
import { consequences, type Lemma, type Proof } from '../ir/proof.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { smtAnd, smtText } from '../ir/terms/smt-lib.js';
import type { Term } from '../ir/terms/term.js';
import { SmtSteps } from './smt-steps.js';

export interface Claim {
  readonly name: string;
  /** What no run reaches. */
  readonly target: Term;
}

export const CERTIFICATE_MARK = '; An rtlprove certificate';

const PREFACE = `${CERTIFICATE_MARK}: the claims at its end hold if every check-sat is unsat.
; v<id> is a variable and t<id> a term of the design, each in the step that its name ends with.
; Each lemma is shown by induction, with the assumptions and the earlier lemmas taken as true in every step.`;

/** A self-contained SMT-LIB script of all the obligations of a proof. */
export function certificateText(
  design: TransitionSystem,
  { lemmas, auxiliary = [] }: Proof,
  claims: readonly Claim[],
): string {
  const { terms } = design;
  const known = lemmas.map((lemma) => consequences(terms, lemma));
  const roots = [
    ...known.flat(),
    ...lemmas.flatMap((lemma) => lemma.distinct ?? []),
    ...claims.map((claim) => claim.target),
  ];
  const script = new SmtSteps(coneOfInfluence({ ...design, states: [...design.states, ...auxiliary] }, roots));
  const lemmaAt = (index: number, step: number): string => script.conjunction(`lemma${index}`, known[index], step);
  const run = (lastStep: number, lemmaCount: number): string[] =>
    upTo(lastStep + 1).flatMap((step) => [
      ...(step > 0 ? [script.transition(step - 1)] : []),
      script.assumptions(step),
      ...upTo(lemmaCount).map((index) => lemmaAt(index, step)),
    ]);
  const noRepeat = ({ distinct, depth }: Lemma): string[] =>
    upTo(distinct ? depth + 1 : 0).flatMap((later) =>
      upTo(later).map(
        (earlier) =>
          `(not ${smtAnd(distinct!.flatMap((variable) => script.equation(variable, earlier, variable, later)))})`,
      ),
    );

  const queries: string[] = [];
  const query = (comment: string, parts: readonly string[]): void => {
    queries.push(`; ${smtText(comment)}\n(push 1)\n(assert ${smtAnd(parts)})\n(check-sat)\n(pop 1)`);
  };
  lemmas.forEach((lemma, index) => {
    const breaksAt = (step: number): string[] => [
      ...run(step, index),
      ...upTo(step).map((earlier) => lemmaAt(index, earlier)),
      `(not ${script.at(lemma.invariant, step)})`,
    ];
    for (const step of upTo(lemma.depth))
      query(`lemma ${index} holds in step ${step}`, [script.initial(), ...breaksAt(step)]);
    query(`lemma ${index} is inductive at depth ${lemma.depth}`, [...breaksAt(lemma.depth), ...noRepeat(lemma)]);
  });
  for (const { name, target } of claims)
    query(`the lemmas settle ${name}`, [...run(0, lemmas.length), script.at(target, 0)]);
  return [PREFACE, script.toString(), ...queries, '(exit)\n'].join('\n');
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
