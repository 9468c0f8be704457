// An engine on words, in a table of terms of its own. Nothing that it finds leaves the job unchecked.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { effortSpent, runSlice, sliceIsOver, urgently, within, type Work } from '../../base/work.js';
import { statementOf } from '../../certify/lemma-list.js';
import { ProofChecker } from '../../certify/proof-checker.js';
import { replay } from '../../certify/trace-checker.js';
import type { Goal, Outcome, Task } from '../../engines/task/engine.js';
import { jointly } from '../../engines/task/jointly.js';
import { checkingSolver, ENGINES } from '../../engines/registry.js';
import { coneOfInfluence, dependencies } from '../../ir/cone.js';
import type { Lemma, Proof } from '../../ir/proof.js';
import type { Term } from '../../ir/terms/term.js';
import { Terms } from '../../ir/terms/terms.js';
import { conjunctsOf, variablesOf } from '../../ir/terms/traverse.js';
import type { Trace } from '../../ir/trace.js';
import { allVariables, type TransitionSystem } from '../../ir/transition-system.js';
import type { MergedSystem } from '../../transform/merge.js';
import { equivalentRegisters } from '../../transform/register-equivalence.js';
import type { Finding, Hit } from '../exchange/messages.js';
import { placesIn, Wire } from '../exchange/wire.js';
import { FactBase } from './fact-base.js';
import { publish, reportClean, type JobContext } from './job-context.js';

export function* runWordJob(context: JobContext): Work<void> {
  const { workspace, spec } = context;
  const wire = new Wire(new Terms(), workspace.image!);
  const system = yield* wire.cone(spec.goals.map((goal) => wire.image.targets[goal]));
  const job = new WordJob(context, wire, system);
  yield* spec.engine === 'reduction' ? job.mergeRegisters() : job.run();
}

class WordJob {
  private readonly factBase: FactBase;
  private readonly checker: ProofChecker;
  private readonly targets: ReadonlyMap<number, Term>;
  /** By the statement of each lemma that is known: the number of the fact that has it. */
  private readonly numbers = new Map<string, number>();
  private factsRead = 0;
  /** What the engine has reported since its last pause. */
  private readonly checks: Work<void>[] = [];

  constructor(
    private readonly context: JobContext,
    private readonly wire: Wire,
    private readonly system: TransitionSystem,
  ) {
    const { engine, goals, settings } = context.spec;
    this.targets = new Map(goals.map((goal) => [goal, wire.termAt(wire.image.targets[goal])]));
    this.factBase = new FactBase(system);
    this.checker = new ProofChecker(system, settings.solver === 'z3' ? 'z3' : checkingSolver(engine, settings));
  }

  /** Finds constant and duplicate registers. */
  *mergeRegisters(): Work<void> {
    const lemma = yield* within(
      parameters.reduce.registerEffort,
      equivalentRegisters(this.system, [...this.targets.values()]),
    );
    if (lemma) yield* this.establish({ lemmas: [lemma] }, 0, true);
  }

  /** The engine starts again when new facts have shrunk its system enough. */
  *run(): Work<void> {
    const { spec } = this.context;
    const engine =
      ENGINES[spec.engine].joins && ['together', 'all'].includes(spec.settings.goals ?? '')
        ? jointly(ENGINES[spec.engine].words!)
        : ENGINES[spec.engine].words!;
    const isUnreduced = ENGINES[spec.engine].seesUnreduced || spec.confirms;
    // Congruence lives on the likeness of two versions of a design, which merging signals would spoil.
    const keepsStructure = spec.settings['data-path'] === 'equalities';
    // Other threads close goals at any moment, so an engine gets just those that were open when its system was made.
    let goals: readonly number[] = [];
    const reduce = (): MergedSystem => {
      goals = this.openGoals;
      const targets = goals.map((goal) => this.targets.get(goal)!);
      return isUnreduced
        ? { system: coneOfInfluence(this.system, targets), forward: (term) => term }
        : this.factBase.reduce(targets, keepsStructure);
    };
    const sizeOf = ({ system }: MergedSystem): number =>
      dependencies(
        system,
        system.states.map(({ variable }) => variable),
      ).size;
    this.readFacts();
    for (let reduction = reduce(); goals.length > 0;) {
      const size = sizeOf(reduction);
      const work = engine(this.taskOn(reduction, goals, isUnreduced));
      for (let [spent, nextLook, known] = [0, 0, this.factBase.facts.length]; ;) {
        const start = effortSpent();
        const { done } = runSlice(work, parameters.turns.longest);
        spent += effortSpent() - start;
        for (const check of this.checks.splice(0)) yield* urgently(check);
        if (done || this.openGoals.length === 0) return;
        if (sliceIsOver()) yield;
        this.readFacts();
        if (isUnreduced || keepsStructure || spent < nextLook || known === this.factBase.facts.length) continue;
        known = this.factBase.facts.length;
        const before = effortSpent();
        reduction = reduce();
        if (sizeOf(reduction) < (1 - parameters.reduce.minWordGain) * size) break;
        nextLook = spent + 20 * (effortSpent() - before);
      }
    }
  }

  private get openGoals(): number[] {
    return this.context.spec.goals.filter((goal) => this.context.workspace.board.isOpen(goal));
  }

  private taskOn({ system, forward }: MergedSystem, goals: readonly number[], isUnreduced: boolean): Task {
    const { context, factBase, wire } = this;
    const { spec, workspace } = context;
    const { board } = workspace;
    const numbers = new Map(goals.map((goal): [Goal, number] => [{ target: forward(this.targets.get(goal)!) }, goal]));
    const variables = new Set(allVariables(system));
    const carried = (conditions: readonly Term[]): Term[] =>
      conditions
        .flatMap((each) => conjunctsOf(system.terms, forward(each)))
        .filter((each) => variablesOf([each]).every((variable) => variables.has(variable)));
    const reported = new Set<Goal>();
    const facts: Term[] = [];
    let factsGiven = 0;
    const factsMerged = isUnreduced ? 0 : factBase.facts.length;
    return {
      system,
      goals: [...numbers.keys()],
      settings: spec.settings,
      bound: workspace.bound,
      hints: carried(
        wire.image.hints.filter((place) => wire.knowsVariablesOf([place])).map((place) => wire.termAt(place)),
      ),
      get facts(): readonly Term[] {
        for (; factsGiven < factBase.facts.length; factsGiven++)
          for (const condition of carried(factBase.facts[factsGiven].conditions)) facts.push(condition);
        return facts;
      },
      isOpen: (goal) => !reported.has(goal) && board.isOpen(numbers.get(goal)!),
      isReached: (goal) => board.isReached(numbers.get(goal)!),
      cleanDepth: (goal) => board.cleanDepth(numbers.get(goal)!, spec.confirms),
      report: (goal, outcome, statistics): void => {
        if (outcome.kind === 'clean') return reportClean(context, numbers.get(goal)!, outcome.depth);
        reported.add(goal);
        const finding = { engine: spec.engine, statistics };
        this.checks.push(
          outcome.kind === 'trace'
            ? this.replay(numbers.get(goal)!, outcome.trace, finding)
            : this.certify(numbers.get(goal)!, outcome, Math.max(factsGiven, factsMerged), finding),
        );
      },
      passes: (proof) => this.checker.passes(proof),
      share: (proof) => void this.checks.push(this.establish(proof, Math.max(factsGiven, factsMerged))),
    };
  }

  private *replay(goal: number, trace: Trace, finding: Finding): Work<void> {
    const { context, targets, openGoals } = this;
    const { board, bound } = context.workspace;
    if (!board.isOpen(goal)) return;
    const steps = yield* replay(
      this.system,
      [targets.get(goal)!],
      trace,
      openGoals.map((other) => targets.get(other)!),
    );
    const hits = openGoals
      .map((each): Hit => [each, steps.get(targets.get(each)!) ?? -1])
      .filter(([, step]) => step >= 0 && step <= bound);
    for (const [each] of hits) board.close(each, true);
    context.emit({
      kind: 'word-trace',
      ...finding,
      hits,
      trace: this.wire.pack(trace.slice(0, steps.get(targets.get(goal)!)! + 1)),
    });
  }

  private *certify(
    goal: number,
    { proof, story }: Extract<Outcome, { kind: 'proof' }>,
    factCount: number,
    finding: Finding,
  ): Work<void> {
    const { context } = this;
    const target = this.targets.get(goal)!;
    if (!context.workspace.board.isOpen(goal)) return;
    const checked = yield* this.checker.check(this.factBase.complete(proof, factCount, target), target);
    const premises = this.announce(checked, proof.lemmas, false);
    context.workspace.board.close(goal, false);
    context.emit({
      kind: 'proved',
      ...finding,
      goal,
      story,
      fact: publish(context, { kind: 'goal', goal, depth: 0, premises }),
    });
  }

  private *establish(proof: Proof, factCount: number, isUnconditional = false): Work<void> {
    this.announce(yield* this.checker.check(this.factBase.complete(proof, factCount)), proof.lemmas, isUnconditional);
  }

  /** Publishes the lemmas of a checked proof that are new, and gives the numbers of all the facts that it is made of. */
  private announce(checked: Proof, claimed: readonly Lemma[], isUnconditional: boolean): number[] {
    const { context, numbers, wire } = this;
    const premises = [...new Set(checked.lemmas.flatMap((lemma) => numbers.get(statementOf(lemma)) ?? []))];
    const lemmas = checked.lemmas.filter((lemma) => !numbers.has(statementOf(lemma)));
    if (lemmas.length === 0) return premises;
    const conditions = this.factBase.conditionsOf(claimed);
    const number = publish(context, {
      kind: 'words',
      premises,
      proof: wire.pack({ lemmas, auxiliary: checked.auxiliary }),
      author: context.id,
      conditions: wire.pack(conditions),
      isUnconditional,
    });
    for (const lemma of lemmas) numbers.set(statementOf(lemma), number);
    this.factBase.add({ conditions, proof: checked, isUnconditional });
    return [...premises, number];
  }

  /** Takes in what other jobs have proved of this cone. Their checkers vouch for it. */
  private readFacts(): void {
    const { context, wire, system } = this;
    const { facts } = context.workspace;
    for (; this.factsRead < facts.length; this.factsRead++) {
      const fact = facts[this.factsRead];
      let conditions: Term[] = [];
      if (fact.kind === 'goal' && wire.knowsVariablesOf([wire.image.targets[fact.goal]]))
        conditions = conjunctsOf(system.terms, system.terms.not(wire.termAt(wire.image.targets[fact.goal])));
      if (
        fact.kind === 'words' &&
        fact.author !== context.id &&
        placesIn(fact.conditions).some((place) => wire.knowsVariablesOf([place]))
      )
        conditions = wire.unpack<Term[]>(fact.conditions);
      conditions = this.factBase.conditionsOf(conditions.map((invariant) => ({ invariant, depth: 0 })));
      if (conditions.length === 0) continue;
      const proof = { lemmas: [{ invariant: system.terms.andAll(conditions), depth: 0 }] };
      if (!this.factBase.add({ conditions, proof, isUnconditional: fact.kind === 'words' && fact.isUnconditional }))
        continue;
      this.checker.admit(proof);
      getOrMake(this.numbers, statementOf(proof.lemmas[0]), () => fact.number);
    }
  }
}
