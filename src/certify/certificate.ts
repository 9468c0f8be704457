import { getOrMake } from '../base/maps.js';
import { parameters } from '../base/parameters.js';
import { Allowance, finish } from '../base/work.js';
import { coneOfInfluence, dependencies } from '../ir/cone.js';
import type { Lemma, Proof } from '../ir/proof.js';
import { smtText } from '../ir/terms/smt-lib.js';
import type { Term } from '../ir/terms/term.js';
import { statesByVariable, type TransitionSystem } from '../ir/transition-system.js';
import { caseQueries } from './case-queries.js';
import { Chain } from './chain.js';
import { statementOf } from './lemma-list.js';
import { identifiesSteps, isArbitrary, restrictsNothing } from './side-conditions.js';
import { SmtSteps } from './smt-steps.js';
import { stepsFor, withDefinitions, type Case } from './steps/index.js';

export interface Claim {
  readonly name: string;
  /** What no run reaches. */
  readonly target: Term;
  /** As the checker returned it. */
  readonly proof: Proof;
}

const PREFACE = `; An rtlprove certificate: its claims hold if every check-sat is unsat.
; v<id> is a variable and t<id> a term of the design, each in the step that follows in its name. A further number marks
; a variation of that step, in which some variables have other values; a term that reads none of them keeps its name.
; Each lemma is shown by induction, with the assumptions and some lemmas shown before it taken as true in every step.`;

const STEPS_PREFACE = `; Terms are constants here, and each query repeats those of their definitions that it needs. An obligation that needs
; algebra is refuted in steps, of which the last shows false. A step takes as true only the obligation, the one
; definition of some constants, and what earlier steps have shown.`;

/** It puts the definitions in, and then tries congruence, since Z3's default would compare two copies of a term as gates. */
const CHECK_ON_CONSTANTS =
  '(check-sat-using (then (! solve-eqs :context_solve false) (or-else (then (! smt :max_conflicts 1) fail-if-undecided) default)))';

/**
 * A self-contained SMT-LIB script of all the obligations of some proofs. The design, and each lemma that several
 * proofs have, are written once, and so is each list of premises with which several start. Once `isLate`, no more
 * obligations are broken into steps.
 */
export function certificateText(
  design: TransitionSystem,
  claims: readonly Claim[],
  isLate = (): boolean => false,
): string {
  return new Certificate(design, claims).text(isLate);
}

interface Query {
  readonly comment: string;
  /** What cannot hold. */
  readonly formula: string;
  /** The script does not know what the formula is made of. */
  readonly isOpaque?: boolean;
  readonly isPlain?: boolean;
  readonly steps?: string;
}

interface ShownLemma {
  readonly number: number;
  readonly lemma: Lemma;
}

interface SimplePath {
  readonly number: number;
  readonly isJustified: (invariant: Term) => string;
}

class Certificate {
  private readonly script: SmtSteps;
  /** The terms that may call for algebra. Lemmas on gates have adders and parities of their own, which never do. */
  private readonly subject: readonly Term[];
  private readonly queries: Query[] = [];
  private readonly shown = new Map<string, ShownLemma>();
  private readonly chainNumbers = new Map<Chain<ShownLemma>, number>();
  private readonly simplePaths = new Map<string, SimplePath>();
  private readonly indices = new Set<Term>();

  constructor(design: TransitionSystem, claims: readonly Claim[]) {
    const targets = claims.map(({ target }) => target);
    const lemmas = [...new Set(claims.flatMap(({ proof }) => proof.lemmas))];
    const auxiliary = [...statesByVariable(claims.flatMap(({ proof }) => proof.auxiliary ?? [])).values()];
    const system = { ...design, states: [...design.states, ...auxiliary] };
    this.script = new SmtSteps(coneOfInfluence(system, [...lemmas.flatMap(termsOf), ...targets]), 'definitions');
    const onWords = lemmas.filter(({ isPlain }) => !isPlain).flatMap(termsOf);
    this.subject = [...dependencies(system, [...onWords, ...targets, ...system.constraints])];

    if (auxiliary.length > 0)
      this.require('the auxiliary state restricts no run', restrictsNothing(this.script, design, auxiliary, targets));

    const noLemmas = new Chain<ShownLemma>();
    for (const { name, target, proof } of claims) {
      const all = proof.lemmas.reduce((before, lemma) => before.followedBy(this.show(lemma, before)), noLemmas);
      this.refute(
        `the lemmas settle ${name}`,
        [...this.run(0, all), this.script.at(target, 0)],
        proof.lemmas.at(-1)?.isPlain,
      );
    }
  }

  text(isLate: () => boolean): string {
    const { script } = this;
    // A later obligation is the more likely to need algebra.
    const obligations = this.queries
      .flatMap(({ formula, isOpaque, isPlain }) => (isOpaque || isPlain ? [] : formula))
      .reverse();
    const found = stepsFor(script, this.subject, obligations, isLate);
    const scoped = (comment: string, body: string): string => `; ${smtText(comment)}\n(push 1)\n${body}\n(pop 1)`;
    if (found.size === 0) {
      const queries = this.queries.map(({ comment, formula }) => scoped(comment, `(assert ${formula})\n(check-sat)`));
      return [PREFACE, script.toString(), ...queries, '(exit)\n'].join('\n');
    }
    const allowance = new Allowance(parameters.certify.coneEffort);
    const [own, onWholeDesign] = [[] as string[], [] as string[]];
    for (const { comment, formula, isOpaque, steps } of this.queries.flatMap((each) =>
      this.inCases(each, found.get(each.formula)),
    )) {
      const whole =
        steps || isOpaque || isLate() ? undefined : finish(allowance.spendOn(withDefinitions(script, formula)));
      const body = steps ?? `(assert ${whole ?? formula})\n${CHECK_ON_CONSTANTS}`;
      (steps || whole ? own : onWholeDesign).push(scoped(comment, body));
    }
    const { constants, rest } = script.apart();
    const last = onWholeDesign.length > 0 ? [rest, ...onWholeDesign] : [];
    return [PREFACE, STEPS_PREFACE, constants, ...own, ...last, '(exit)\n'].join('\n');
  }

  private inCases(query: Query, cases: readonly Case[] = [{ conditions: [] }]): Query[] {
    const { script } = this;
    const { comment, formula } = query;
    if (cases.length === 1) return [{ ...query, steps: cases[0].steps }];
    return [
      ...cases.map(({ conditions, steps }) => ({
        comment: `${comment}, where ${script.all(conditions)}`,
        formula: script.all([formula, ...conditions]),
        steps,
      })),
      {
        comment: `${comment}: its cases cover all`,
        formula: script.all(cases.map(({ conditions }) => script.not(script.all(conditions)))),
      },
    ];
  }

  private show(lemma: Lemma, premises: Chain<ShownLemma>): ShownLemma {
    return getOrMake(this.shown, statementOf(lemma), () => {
      const { script } = this;
      const { invariant, depth, forAll, table, isPlain } = lemma;
      const shown = { number: this.shown.size, lemma };
      const title = `lemma ${shown.number}`;
      if (forAll && !this.indices.has(forAll.index)) {
        this.indices.add(forAll.index);
        this.require(`the index of ${title} is arbitrary`, isArbitrary(script, forAll.index));
      }
      if (table) {
        const queries = caseQueries(script, table, invariant, title);
        for (const [comment, parts] of queries.sort((a, b) => Number(b[2]) - Number(a[2]))) this.refute(comment, parts);
        return shown;
      }
      const breaksAt = (step: number): string[] => [
        ...this.run(step, premises),
        ...upTo(step).map((earlier) => this.lemmaAt(shown, earlier)),
        script.not(script.at(invariant, step)),
      ];
      for (const step of upTo(depth))
        this.refute(`${title} holds in step ${step}`, [script.initial(), ...breaksAt(step)], isPlain);
      this.refute(
        `${title} is inductive at depth ${depth}`,
        [...breaksAt(depth), ...this.noRepeat(lemma, title)],
        isPlain,
      );
      return shown;
    });
  }

  /** That no two steps of the lemma's inductive path agree on its `distinct`, with the obligation that allows this. */
  private noRepeat({ invariant, distinct, depth }: Lemma, title: string): string[] {
    if (!distinct) return [];
    const { script, simplePaths } = this;
    const { number, isJustified } = getOrMake(simplePaths, distinct.map(({ id }) => id).join(), () => ({
      number: simplePaths.size,
      isJustified: identifiesSteps(script, `closed${simplePaths.size}`, distinct),
    }));
    this.require(`a shortest run that breaks ${title} has no two steps alike`, isJustified(invariant));
    const alike = (earlier: number, later: number): string =>
      script.named(`alike${number}_${earlier}_${later}`, () =>
        script.all(distinct.flatMap((variable) => script.equation(variable, earlier, variable, later))),
      );
    return upTo(depth + 1).flatMap((later) => upTo(later).map((earlier) => script.not(alike(earlier, later))));
  }

  private run(lastStep: number, premises: Chain<ShownLemma>): string[] {
    return upTo(lastStep + 1).flatMap((step) => [this.script.assumptions(step), this.allAt(premises, step)]);
  }

  private allAt(lemmas: Chain<ShownLemma>, step: number): string {
    const { script, chainNumbers } = this;
    const nameOf = (chain: Chain<ShownLemma>): string =>
      `premises${getOrMake(chainNumbers, chain, () => chainNumbers.size)}_${step}`;
    return script.named(nameOf(lemmas), () => {
      const { known, rest } = lemmas.since((prefix) => chainNumbers.has(prefix) && script.isNamed(nameOf(prefix)));
      return script.all([...(known ? [nameOf(known)] : []), ...rest.map(([each]) => this.lemmaAt(each, step))]);
    });
  }

  /** The instances are written as variations, so that they do not rest on the term rewriter. */
  private lemmaAt({ number, lemma: { invariant, forAll } }: ShownLemma, step: number): string {
    const { script } = this;
    const instanceAt = (instance: Term): string => {
      const value = script.at(instance, step);
      const { index } = forAll!;
      return script.variation(step, (variable) => (variable === index ? value : undefined), index.id)(invariant);
    };
    return script.named(`lemma${number}_${step}`, () =>
      script.all([script.at(invariant, step), ...(forAll?.instances.map(instanceAt) ?? [])]),
    );
  }

  private require(comment: string, formula: string): void {
    this.queries.push({ comment, formula: `(not ${formula})`, isOpaque: true });
  }

  private refute(comment: string, parts: readonly string[], isPlain?: boolean): void {
    this.queries.push({ comment, formula: this.script.all(parts), isPlain });
  }
}

const termsOf = ({ invariant, distinct = [], forAll, table }: Lemma): Term[] => [
  invariant,
  ...new Set(table?.cases.flatMap(({ values }) => [...values.keys()])),
  ...distinct,
  ...(forAll ? [forAll.index, ...forAll.instances] : []),
];

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
