import { parameters } from '../../base/parameters.js';
import { measured, sliceIsOver, within, type Work } from '../../base/work.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/create-solver.js';
import type { Goal, Task } from '../task/engine.js';

/** Bounded model checking: one incremental path from the initial states, and every goal at each step of it. */
export function* bmc(task: Task): Work<void> {
  const lastStep = task.bound === Infinity ? parameters.bmc.maxWordDepth : task.bound;
  // Goals that hold up a step are set aside, so that the others get deeper, and come back with a larger budget.
  let goals = task.goals;
  for (let budget = parameters.bmc.firstBudget; ; budget *= 4) {
    const current = new BoundedSearch(task);
    const deferred = new Set<Goal>();
    let spentAhead = 0;
    while (current.step < lastStep && (goals = goals.filter((goal) => task.isOpen(goal))).length > 0) {
      current.advance();
      const isAlone = goals.length + deferred.size === 1;
      const { result: slow, effort } = yield* measured(current.searchEach(goals, isAlone ? Infinity : budget));
      for (const goal of slow) deferred.add(goal);
      goals = goals.filter((goal) => !deferred.has(goal));
      if (deferred.size > 0 && (spentAhead += effort) > budget * deferred.size) break;
      if (sliceIsOver()) yield;
    }
    if (deferred.size === 0) return;
    goals = [...goals, ...deferred];
  }
}

/** The base case that BMC and induction share. */
export class BoundedSearch {
  private readonly path: Path;

  constructor(private readonly task: Task) {
    this.path = new Path(task.system, 'initial', createSolver(task.system.terms, task.settings.solver));
  }

  get step(): number {
    return this.path.lastStep;
  }

  advance(): void {
    this.path.extend();
  }

  /** Looks for the goals in the current step, all in one query, and reports what it finds; true where that is a trace. */
  *search(goals: readonly Goal[]): Work<boolean> {
    const { path, task } = this;
    const { terms } = task.system;
    let sought = goals.filter((goal) => task.isOpen(goal) && task.cleanDepth(goal) < this.step);
    const count = sought.length;
    while (yield* path.allowsSomeCase(terms.orAll(sought.map((goal) => goal.target)))) {
      const trace = path.trace();
      const hit = new Set(sought.filter(({ target }) => path.holds(target)));
      for (const goal of hit) task.report(goal, { kind: 'trace', trace });
      sought = sought.filter((goal) => !hit.has(goal));
    }
    for (const goal of sought) {
      path.solver.assert(terms.not(path.at(goal.target)));
      task.report(goal, { kind: 'clean', depth: this.step });
    }
    return sought.length < count;
  }

  /** Takes the goals one by one where they are slow together. Gives those that took longer than `budget` alone. */
  *searchEach(goals: readonly Goal[], budget: number): Work<Goal[]> {
    if (goals.length > 1 && (yield* within(budget * Math.sqrt(goals.length), this.search(goals))) !== undefined)
      return [];
    const slow: Goal[] = [];
    for (const goal of goals) if ((yield* within(budget, this.search([goal]))) === undefined) slow.push(goal);
    return slow;
  }
}
