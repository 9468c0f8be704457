import { identifyingVariables } from '../model/cone.js';
import { createSolver } from '../solvers/word/create-solver.js';
import { sliceIsOver, within, type Work } from '../solvers/work.js';
import { Path } from '../symbolic/path.js';
import type { Term } from '../terms/term.js';
import { BoundedSearch } from './bmc.js';
import type { Goal, Task } from './engine.js';

const DEEPEST_INDUCTION = 2000;
/** Shallow proofs seldom need a simple path, and are simpler to check without one. */
const FIRST_SIMPLE_PATH = 3;
const PATIENCE_MILLISECONDS = 200;

/** k-induction on all goals together: those that break the step are dropped, and the rest support each other. */
export function* induction(task: Task): Work<void> {
  const base = new BoundedSearch(task);
  let step: InductiveStep | undefined;
  for (let depth = 0; depth <= DEEPEST_INDUCTION; depth++) {
    let goals = task.goals.filter((goal) => task.isOpen(goal));
    if (depth > 0) {
      if (base.step >= task.bound) return;
      base.advance();
      for (const goal of goals) yield* base.search(goal);
      goals = goals.filter((goal) => task.isOpen(goal));
    }
    if (goals.length === 0) return;
    // New facts may close a step that was open, so the search for a depth starts again.
    if (step && step.factCount < task.facts.length) yield* new InductiveStep(task, goals).prove(goals, 1);
    goals = goals.filter((goal) => task.isOpen(goal));
    if (!step || step.factCount < task.facts.length || step.goalCount > 2 * goals.length)
      step = new InductiveStep(task, goals);
    yield* step.prove(goals, depth);
    if (sliceIsOver()) yield;
  }
}

class InductiveStep {
  readonly goalCount: number;
  private readonly facts: readonly Term[];
  private readonly path: Path;
  private readonly distinct: readonly Term[];

  constructor(
    private readonly task: Task,
    goals: readonly Goal[],
  ) {
    const { system, settings } = task;
    this.goalCount = goals.length;
    this.facts = [...task.facts];
    this.path = new Path(system, 'anywhere', createSolver(system.terms, settings.solver));
    this.distinct = identifyingVariables(
      system,
      goals.map((goal) => goal.target),
    );
  }

  get factCount(): number {
    return this.facts.length;
  }

  *prove(goals: readonly Goal[], depth: number): Work<void> {
    const { path, task } = this;
    const { terms } = task.system;
    while (path.lastStep < depth) path.extend(this.facts);
    const distinct = depth >= FIRST_SIMPLE_PATH ? this.distinct : undefined;
    const heldBefore = (goal: Goal): Term =>
      terms.andAll(Array.from({ length: depth }, (_, step) => terms.not(path.at(goal.target, step))));
    const hypotheses = new Map(goals.map((goal) => [goal, heldBefore(goal)]));
    for (let isStable = false; !isStable;) {
      isStable = true;
      for (const goal of hypotheses.keys()) {
        const assumptions = [...hypotheses.values()];
        const query = distinct
          ? path.allowsWithoutRepeat(goal.target, distinct, assumptions)
          : path.allows(goal.target, assumptions);
        const breaks = yield* within(hypotheses.size > 1 ? PATIENCE_MILLISECONDS * (depth + 1) : Infinity, query);
        if (breaks === false) continue;
        isStable = depth === 0;
        for (const other of hypotheses.keys())
          if (other === goal || (breaks && path.holds(other.target))) hypotheses.delete(other);
      }
    }
    const invariant = terms.andAll([...hypotheses.keys()].map((goal) => terms.not(goal.target)));
    const proof = { lemmas: [{ invariant, depth, distinct }] };
    for (const goal of hypotheses.keys()) task.report(goal, { kind: 'proof', proof }, { inductionDepth: depth });
  }
}
