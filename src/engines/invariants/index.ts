import { parameters } from '../../base/parameters.js';
import { urgently, within, type Work } from '../../base/work.js';
import { consequences, type Lemma, type Proof } from '../../ir/proof.js';
import type { Term } from '../../ir/terms/term.js';
import { variablesOf } from '../../ir/terms/traverse.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';
import { sample } from '../../simulate/samples.js';
import { createSolver } from '../../solvers/create-solver.js';
import { Path } from '../../solvers/unroll/path.js';
import { corresponding } from '../../transform/word-correspondence.js';
import type { Goal, Task } from '../task/engine.js';
import { claimsOfEarlierStages } from './earlier-stages.js';
import { duringSweeps, generalizationsOf } from './generalizations.js';
import { guessInvariants } from './guesses.js';
import { closure, houdini } from './houdini.js';
import { historiesOf, keptWords, type KeptWord } from './kept-words.js';
import { termsOf, vocabularyOf } from './vocabulary.js';
import { whereabouts } from './whereabouts.js';

/** Guesses invariants from simulation, and gives those that induction proves to every engine. */
export function* invariants(task: Task): Work<void> {
  const miner = new Miner(task);
  const indexWidths = new Set(
    task.system.states.map(({ variable }) => variable.indexWidth).filter((width) => width > 0),
  );
  // Guesses from the claims are few, and often all that a proof needs.
  for (const indexWidth of [undefined, ...indexWidths]) {
    const work = miner.relate(indexWidth, parameters.invariants.firstBudget, false);
    yield* task.goals.length <= parameters.presets.fewGoals ? urgently(work) : work;
  }
  yield* miner.mergeSignals(1, parameters.invariants.firstBudget);
  for (
    let budget = parameters.invariants.firstBudget, depth = 2;
    budget < parameters.invariants.lastBudget;
    budget *= 5, depth++
  ) {
    let ranOut = false;
    for (const indexWidth of [undefined, ...indexWidths]) if (yield* miner.relate(indexWidth, budget)) ranOut = true;
    yield* miner.mergeSignals(depth, budget);
    if (!ranOut && depth >= 2) return;
  }
}

class Miner {
  /** All that it has proved so far: each new lemma rests on these. */
  private proof: Required<Proof> = { lemmas: [], auxiliary: [] };
  private readonly known: Term[] = [];

  private readonly kept: readonly KeptWord[];

  constructor(private readonly task: Task) {
    this.kept = keptWords(task.system, this.claims);
  }

  *mergeSignals(depth: number, budget: number): Work<void> {
    const { task } = this;
    if (this.openGoals.length === 0) return;
    const lemma = yield* corresponding(
      task.system,
      this.openGoals.map((goal) => goal.target),
      { facts: this.facts, depth, budget },
    );
    if (lemma) yield* this.establish(lemma, budget);
  }

  /** True where a larger budget might have kept more guesses. */
  *relate(indexWidth: number | undefined, budget: number, usesSamples = true): Work<boolean> {
    const { task, claims } = this;
    if (claims.length === 0) return false;
    const kept = usesSamples && indexWidth === undefined ? this.kept : [];
    const vocabulary = vocabularyOf(task.system, claims, indexWidth, kept);
    const { fixedIndex } = vocabulary;
    const auxiliary = fixedIndex ? [fixedIndex.state] : historiesOf(kept);
    const forAll = fixedIndex && { index: fixedIndex.state.variable, instances: fixedIndex.instances };
    const stages = claimsOfEarlierStages(task.system, claims);
    const inputs = new Set(task.system.inputs);
    const derived = [
      ...stages.filter((stage) => !variablesOf([stage]).some((variable) => inputs.has(variable))),
      ...generalizationsOf(task.system, [...claims, ...stages]),
    ];
    const quantified = forAll ? generalizationsOf(task.system, [...claims, ...stages], forAll.index) : [];
    if (!usesSamples && (forAll ? quantified : derived).length === 0) return false;
    const samples = usesSamples && (yield* sample(this.systemWith(auxiliary), termsOf(vocabulary)));
    const sampled = samples ? yield* guessInvariants(task.system.terms, vocabulary, samples) : [];
    const swept = forAll && usesSamples ? duringSweeps(task.system.terms, quantified, vocabulary) : [];
    const ranOut = yield* this.tryGuesses([...derived, ...quantified, ...swept, ...sampled], budget, auxiliary, forAll);
    if (!usesSamples || forAll || this.claims.length === 0) return ranOut;
    const placed = whereabouts(task.system, this.claims, kept);
    return (placed.length > 0 && (yield* this.tryGuesses([...derived, ...placed], budget, auxiliary))) || ranOut;
  }

  /** Establishes those that are inductive together. True where some query ran out of its budget. */
  private *tryGuesses(
    guesses: readonly Term[],
    budget: number,
    auxiliary: readonly State[],
    forAll?: Lemma['forAll'],
  ): Work<boolean> {
    const { task, claims } = this;
    const { terms } = task.system;
    const hypothesisOf = (invariant: Term): Term =>
      forAll && variablesOf([invariant]).includes(forAll.index)
        ? terms.andAll(consequences(terms, { invariant, depth: 1, forAll }))
        : invariant;
    const { support, ranOut } = yield* houdini(this.systemWith(auxiliary), [...guesses, ...task.hints, ...claims], {
      facts: this.facts,
      budget,
      hypothesisOf,
    });

    // A proof is given only what it needs, which is also what a reader wants to see.
    const proved = claims.filter((claim) => support.has(claim));
    const needed = proved.length === claims.length ? closure(support, proved) : [...support.keys()];
    if (needed.length > 0)
      yield* this.establish({ invariant: terms.andAll(needed), depth: 1, forAll }, budget, auxiliary);
    return ranOut;
  }

  private systemWith(auxiliary: readonly State[]): TransitionSystem {
    return { ...this.task.system, states: [...this.task.system.states, ...auxiliary] };
  }

  private get claims(): Term[] {
    return this.openGoals.map((goal) => this.task.system.terms.not(goal.target));
  }

  private get openGoals(): Goal[] {
    return this.task.goals.filter((goal) => this.task.isOpen(goal));
  }

  private get facts(): Term[] {
    return [...new Set([...this.task.facts, ...this.known])];
  }

  private *establish(lemma: Lemma, budget: number, auxiliary: Required<Proof>['auxiliary'] = []): Work<void> {
    const { task } = this;
    const { system } = task;
    this.proof = { lemmas: [...this.proof.lemmas, lemma], auxiliary: [...this.proof.auxiliary, ...auxiliary] };
    this.known.push(...consequences(system.terms, lemma).slice(lemma.forAll ? 1 : 0));
    const path = new Path(system, 'anywhere', createSolver(system.terms));
    path.extend([...this.facts, lemma.invariant]);
    for (const goal of this.openGoals) {
      if ((yield* within(budget, path.allows(goal.target))) === false)
        task.report(goal, { kind: 'proof', proof: this.proof });
    }
    if (this.openGoals.length > 0) task.share(this.proof);
  }
}
