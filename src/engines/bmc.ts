import { createSolver } from '../solvers/word/create-solver.js';
import { sliceIsOver, within, type Work } from '../solvers/work.js';
import { Path } from '../symbolic/path.js';
import type { Goal, Task } from './engine.js';

/** With no bound given, a search this deep is stopped: unrolled terms would only fill the memory. */
const DEEPEST_STEP = 200_000;
const PATIENCE_MILLISECONDS = 300;

/** Bounded model checking: one incremental path from the initial states, and every goal at each step of it. */
export function* bmc(task: Task): Work<void> {
  const lastStep = task.bound === Infinity ? DEEPEST_STEP : task.bound;
  // Goals that hold up a step are set aside, so that the others get deeper, and come back with more patience.
  let goals = task.goals;
  for (let patience = PATIENCE_MILLISECONDS; ; patience *= 4) {
    const current = new BoundedSearch(task);
    const deferred: Goal[] = [];
    const deadline = (): number => (goals.length + deferred.length > 1 ? patience : Infinity);
    let spentAhead = 0;
    while (current.step < lastStep && (goals = goals.filter((goal) => task.isOpen(goal))).length > 0) {
      const start = performance.now();
      current.advance();
      for (const goal of goals)
        if ((yield* within(deadline(), current.search(goal))) === undefined) deferred.push(goal);
      goals = goals.filter((goal) => !deferred.includes(goal));
      if (deferred.length > 0 && (spentAhead += performance.now() - start) > patience * deferred.length) break;
      if (sliceIsOver()) yield;
    }
    if (deferred.length === 0) return;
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

  /** Looks for the goal in the current step and reports what it finds; true where that is a trace. */
  *search(goal: Goal): Work<boolean> {
    const { path, task } = this;
    if (task.cleanDepth(goal) >= this.step) return false;
    if (yield* path.allows(goal.target)) {
      task.report(goal, { kind: 'trace', trace: path.trace() });
      return true;
    }
    path.solver.assert(task.system.terms.not(path.at(goal.target)));
    task.report(goal, { kind: 'clean', depth: this.step });
    return false;
  }
}
