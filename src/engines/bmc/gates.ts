import { parameters } from '../../base/parameters.js';
import { measured, sliceIsOver, spend, type Work } from '../../base/work.js';
import type { GateGoal, GateTask } from '../task/gate-engine.js';
import { GateSearch } from './gate-search.js';

/** Goals that are sought together, all in one query. */
interface Batch {
  goals: readonly GateGoal[];
  /** The first step that is not known to be clean for them. */
  step: number;
  effort: number;
  /** For its next query. */
  conflicts: number;
  /** The steps that its next query covers. */
  stride: number;
}

/**
 * Bounded model checking on gates. A batch of goals whose query is slow is split, and the batch that has cost least
 * goes next, so a hard goal holds up no other. Where a step costs much and teaches the solver little, a query takes
 * several steps. Jobs see each other's clean steps, and the lazy one takes the goals from the other end, so two
 * threads divide a bound between them. On one hard goal they share clauses.
 */
export function* bmcOnGates(task: GateTask): Work<void> {
  const { maxDepth, firstConflicts, strideEffort, maxStride, survivalConflicts } = parameters.bmc;
  const lastStep = task.bound === Infinity ? maxDepth : task.bound;
  const isLazy = task.settings.encoding === 'lazy';
  const search = new GateSearch(task.machine, task.constraints, isLazy, task.channel);
  const all = isLazy ? task.goals.toReversed() : task.goals;
  const batches = new Set<Batch>([{ goals: all, step: 0, effort: 0, conflicts: firstConflicts, stride: 1 }]);
  for (;;) {
    let batch: Batch | undefined;
    let shallowest = Infinity;
    for (const each of batches) {
      if (!batch || each.effort < batch.effort) batch = each;
      shallowest = Math.min(shallowest, each.step);
    }
    if (!batch) return;
    spend(30 * batches.size);
    const goals = (batch.goals = batch.goals.filter((goal) => task.isOpen(goal)));
    if (goals.length === 0 || batch.step > lastStep) {
      batches.delete(batch);
      continue;
    }
    yield* search.settleUpTo(shallowest);
    const last = Math.min(batch.step + batch.stride - 1, lastStep);
    const sought = goals.filter((goal) => task.cleanDepth(goal) < last);
    const conflictsBefore = search.solver.sat.conflicts;
    const targets = sought.map(({ target }) => target);
    // A query that cannot be split ends only to see what other jobs have found.
    const isIndivisible = batches.size === 1 && sought.length === 1 && batch.stride === 1;
    const limit = isIndivisible ? 30 * batch.conflicts : batch.conflicts;
    const { result, effort } = yield* measured(search.reaches(targets, batch.step, last, limit));
    batch.effort += effort;
    if (result) yield* task.reportTrace(search.trace());
    else if (result === false) {
      const isLeft = (goal: GateGoal): boolean => task.isOpen(goal) && task.cleanDepth(goal) < last;
      const endsTheRun = last === task.bound && sought.length > 0 && all.filter(isLeft).length === sought.length;
      if (endsTheRun && task.constraints.length > 0 && (yield* search.survives(last, survivalConflicts)))
        yield* task.reportSurvivor(search.trace());
      for (const goal of sought) task.reportClean(goal, last);
      const conflicts = search.solver.sat.conflicts - conflictsBefore;
      const isDull = conflicts > 0 && conflicts < firstConflicts && effort > strideEffort * batch.stride;
      batch.stride = isDull ? Math.min(batch.stride + 1, maxStride, 1 + (last >> 4)) : 1;
      batch.step = last + 1;
    } else if (batch.stride > 1) batch.stride = 1;
    else if (sought.length === 1) batch.conflicts *= 2;
    else {
      const other = new Set(sought.slice(sought.length >> 1));
      batch.goals = goals.filter((goal) => !other.has(goal));
      batches.add({ ...batch, goals: [...other] });
    }
    if (sliceIsOver()) yield;
  }
}
