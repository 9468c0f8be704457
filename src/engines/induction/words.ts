import { parameters } from '../../base/parameters.js';
import { sliceIsOver, within, type Work } from '../../base/work.js';
import { identifyingVariables } from '../../ir/cone.js';
import type { Term } from '../../ir/terms/term.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/create-solver.js';
import { BoundedSearch } from '../bmc/words.js';
import type { Goal, Task } from '../task/engine.js';

/** k-induction on all goals together: those that break the step are dropped, and the rest support each other. */
export function* induction(task: Task): Work<void> {
  const base = new BoundedSearch(task);
  let step: InductiveStep | undefined;
  for (let depth = 0; depth <= parameters.induction.maxDepth; depth++) {
    let goals = task.goals.filter((goal) => task.isOpen(goal));
    if (depth > 0) {
      if (base.step >= task.bound) return;
      base.advance();
      yield* base.search(goals);
      goals = goals.filter((goal) => task.isOpen(goal));
    }
    if (goals.length === 0) return;
    // New facts may close a shallow step that was open.
    if (step?.hasNewFacts && depth > parameters.induction.shallowDepth)
      yield* new InductiveStep(task, goals).prove(goals, 1);
    goals = goals.filter((goal) => task.isOpen(goal));
    if (!step || step.goalCount > 2 * goals.length) step = new InductiveStep(task, goals);
    yield* step.prove(goals, depth);
    if (sliceIsOver()) yield;
  }
}

class InductiveStep {
  readonly goalCount: number;
  private factCount = 0;
  private readonly path: Path;
  private readonly distinct: readonly Term[];

  constructor(
    private readonly task: Task,
    goals: readonly Goal[],
  ) {
    const { system, settings } = task;
    this.goalCount = goals.length;
    this.path = new Path(system, 'anywhere', createSolver(system.terms, settings.solver));
    this.distinct = identifyingVariables(
      system,
      goals.map((goal) => goal.target),
    );
  }

  get hasNewFacts(): boolean {
    return this.factCount < this.task.facts.length;
  }

  *prove(goals: readonly Goal[], depth: number): Work<void> {
    const { path, task } = this;
    const { terms } = task.system;
    const { facts } = task;
    for (let step = 0; step <= path.lastStep; step++) path.assume(facts.slice(this.factCount), step);
    this.factCount = facts.length;
    // The hypothesis of a lone goal is never taken back, and the solver can make far more of it than of an assumption.
    const isAlone = this.goalCount === 1;
    while (path.lastStep < depth) {
      if (isAlone && path.lastStep >= 0) path.assume(goals.map((goal) => terms.not(goal.target)));
      path.extend(facts);
    }
    const distinct =
      depth >= parameters.induction.simplePathFrom && task.settings['simple-path'] !== 'off'
        ? this.distinct
        : undefined;
    const heldBefore = (goal: Goal): Term =>
      terms.andAll(Array.from({ length: depth }, (_, step) => terms.not(path.at(goal.target, step))));
    const hypotheses = new Map(goals.map((goal) => [goal, heldBefore(goal)]));
    /** Drops the goals that a model breaks; undefined where time ran out. */
    function* breaks(goals: readonly Goal[], budget: number): Work<boolean | undefined> {
      const target = terms.orAll(goals.map((goal) => goal.target));
      const assumptions = isAlone ? [] : [...hypotheses.values()];
      const query = distinct
        ? path.allowsWithoutRepeat(target, distinct, assumptions)
        : path.allowsSomeCase(target, assumptions);
      const answer = yield* within(hypotheses.size > 1 ? budget : Infinity, query);
      for (const goal of answer ? hypotheses.keys() : []) if (path.holds(goal.target)) hypotheses.delete(goal);
      return answer;
    }
    const budget = parameters.induction.firstBudget * (depth + 1);
    let together;
    do together = yield* breaks([...hypotheses.keys()], budget * Math.sqrt(hypotheses.size));
    while (together);
    // One hard goal must not hold up the others.
    for (let count = Infinity; together === undefined && hypotheses.size < count;) {
      count = hypotheses.size;
      for (const goal of hypotheses.keys()) if ((yield* breaks([goal], budget)) === undefined) hypotheses.delete(goal);
    }
    const invariant = terms.andAll([...hypotheses.keys()].map((goal) => terms.not(goal.target)));
    const proof = { lemmas: [{ invariant, depth, distinct }] };
    for (const goal of hypotheses.keys()) task.report(goal, { kind: 'proof', proof }, { inductionDepth: depth });
  }
}
