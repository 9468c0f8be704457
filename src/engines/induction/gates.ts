import { parameters } from '../../base/parameters.js';
import { sliceIsOver, urgently, type Work } from '../../base/work.js';
import { Aig, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import { isLatch, sequentialCone, type Clause, type Machine } from '../../ir/aig/netlist.js';
import { Unroller } from '../../ir/aig/unroller.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import type { ClausalSolver } from '../../solvers/cnf/edge-solver.js';
import { ConeSolver } from '../../solvers/cone/cone-solver.js';
import { GateSearch } from '../bmc/gate-search.js';
import type { GateGoal, GateTask } from '../task/gate-engine.js';

/**
 * k-induction on gates. Each goal is first tried alone, which takes only its own cone. Then all are tried together, as
 * in Houdini: those that break the step are dropped, and the rest support each other.
 */
export function* inductionOnGates(task: GateTask): Work<void> {
  const { maxDepth, aloneDepth, depthGrowth } = parameters.induction;
  const { machine, constraints } = task;
  const open = (): GateGoal[] => task.goals.filter((goal) => task.isOpen(goal));
  const cone = sequentialCone(machine.aig, machine, [...task.goals.map(({ target }) => target), ...constraints]);
  const latches = cone.filter((node) => isLatch(machine, node)).map((node) => 2 * node);
  const facts: Clause[] = constraints.map((constraint) => [constraint]);
  const base = new GateSearch(machine, constraints);

  /** False where one of the goals fails before step `depth`. Steps that BMC has found clean are not searched again. */
  function* checkBase(goals: readonly GateGoal[], depth: number): Work<boolean> {
    for (let step = 0; step < depth; step++) {
      const unsure = goals.filter((goal) => task.cleanDepth(goal) < step);
      if (unsure.length === 0) continue;
      const targets = unsure.map(({ target }) => target);
      if (yield* base.reaches(targets, step)) {
        yield* task.reportTrace(base.trace());
        return false;
      }
      for (const goal of unsure) task.reportClean(goal, step);
    }
    return true;
  }
  /** Reports goals that are inductive, if they also hold in the first steps. */
  function* conclude(goals: readonly GateGoal[], depth: number): Work<boolean> {
    if (!(yield* urgently(checkBase(goals, depth)))) return false;
    task.statistics.inductionDepth = depth;
    yield* task.reportProof(goals, { clauses: goals.map(({ target }) => [negate(target)]), depth });
    return true;
  }

  const alone = new InductiveStep(machine, new ConeSolver(new Aig()), facts);
  for (let depth = 0; depth <= aloneDepth && open().length > 1; depth++) {
    let proved: GateGoal[] = [];
    for (const goal of open()) if (task.isOpen(goal) && (yield* alone.holdsAlone(goal, depth))) proved.push(goal);
    while ((proved = proved.filter((goal) => task.isOpen(goal))).length > 0 && !(yield* conclude(proved, depth)));
  }

  let together: InductiveStep | undefined;
  // What is inductive at one depth is so at each greater one, so not all need be tried.
  const deepest = Math.min(maxDepth, task.bound + 1);
  const after = (depth: number): number => Math.max(depth + 1, Math.min(deepest, Math.floor(depthGrowth * depth)));
  for (let depth = 0, count = 0; depth <= deepest; depth = after(depth)) {
    let goals = open();
    if (goals.length === 0) return;
    const news = task.takeFacts(latches);
    for (const fact of news) facts.push(fact);
    if (!together || count > 2 * goals.length || (count > 1 && goals.length === 1)) {
      together = new InductiveStep(machine, new AigSolver(new Aig(), { focuses: true }), facts);
      count = goals.length;
    }
    do
      goals = yield* together.survivors(
        goals.filter((goal) => task.isOpen(goal)),
        depth,
        count === 1,
      );
    while (goals.length > 0 && !(yield* conclude(goals, depth)));
    // A goal that fails is never inductive. BMC mostly runs beside this and is well ahead, so a part of the depth will do.
    while (!(yield* checkBase(open(), depth === deepest ? depth : depth >> 2)));
    if (sliceIsOver()) yield;
  }
}

/** A path from any state, on which some clauses hold in every step. */
class InductiveStep {
  private readonly unroller: Unroller;
  /** For each step, how many of the clauses it has. */
  private readonly counts: number[] = [];

  /** The list of clauses may grow. */
  constructor(
    machine: Machine,
    private readonly solver: ClausalSolver,
    private readonly clauses: readonly Clause[],
  ) {
    this.unroller = new Unroller(machine.aig, machine, solver.aig, { isInitial: false });
  }

  *holdsAlone(goal: GateGoal, depth: number): Work<boolean> {
    yield* this.extendTo(depth);
    const query = [this.heldBefore(goal, depth), this.unroller.at(goal.target, depth)];
    return (yield* this.solver.attempt(parameters.induction.aloneConflicts, query)) === false;
  }

  /** The most goals that cannot fail in step `depth` where all of them held before. A lone goal is assumed for good. */
  *survivors(goals: readonly GateGoal[], depth: number, isAlone: boolean): Work<GateGoal[]> {
    const { solver, unroller } = this;
    yield* this.extendTo(depth);
    const hypotheses = new Map<GateGoal, Edge>();
    for (const goal of goals) {
      hypotheses.set(goal, this.heldBefore(goal, depth));
      for (let step = 0; isAlone && step < depth; step++) solver.assert(negate(unroller.at(goal.target, step)));
      if (sliceIsOver()) yield;
    }
    const conflicts = parameters.induction.conflicts * (depth + 1);
    /** Drops the goals that a model breaks. */
    function* breaks(some: readonly GateGoal[]): Work<boolean | undefined> {
      const target = solver.aig.orAll(some.map((goal) => unroller.at(goal.target, depth)));
      const answer = yield* solver.attempt(hypotheses.size > 1 ? conflicts : Infinity, [
        ...hypotheses.values(),
        target,
      ]);
      for (const goal of answer ? hypotheses.keys() : [])
        if (solver.value(unroller.at(goal.target, depth))) hypotheses.delete(goal);
      return answer;
    }
    let together;
    do together = hypotheses.size > 0 && (yield* breaks([...hypotheses.keys()]));
    while (together);
    // One hard goal must not hold up the others.
    for (let count = Infinity; together === undefined && hypotheses.size < count;) {
      count = hypotheses.size;
      for (const goal of hypotheses.keys()) if ((yield* breaks([goal])) === undefined) hypotheses.delete(goal);
    }
    return [...hypotheses.keys()];
  }

  private heldBefore({ target }: GateGoal, depth: number): Edge {
    let held = TRUE;
    for (let step = 0; step < depth; step++) held = this.solver.aig.and(held, negate(this.unroller.at(target, step)));
    return held;
  }

  private *extendTo(depth: number): Work<void> {
    const { clauses, counts, unroller } = this;
    for (let step = 0; step <= depth; step++) {
      for (counts[step] ??= 0; counts[step] < clauses.length; counts[step]++) {
        this.solver.addClause(clauses[counts[step]].map((edge) => unroller.at(edge, step)));
        if (sliceIsOver()) yield;
      }
    }
  }
}
