import { parameters } from '../../base/parameters.js';
import { measured, sliceIsOver, spend, type Work } from '../../base/work.js';
import type { GateGoal, GateTask } from '../gate-engine.js';
import { GateSearch } from './gate-search.js';

/** Goals that are sought together, all in one query. */
interface Batch {
  goals: readonly GateGoal[];
  /** The first step that is not known to be clean for them. */
  step: number;
  effort: number;
  /** For its next query. */
  conflicts: number;
}

/**
 * Bounded model checking on gates. A batch of goals whose query is slow is split, and the batch that has cost least
 * goes next, so a hard goal holds up no other.
 */
export function* bmcOnGates(task: GateTask): Work<void> {
  const { maxDepth, firstConflicts } = parameters.bmc;
  const lastStep = task.bound === Infinity ? maxDepth : task.bound;
  const search = new GateSearch(task.machine, task.constraints);
  const batches = new Set<Batch>([{ goals: task.goals, step: 0, effort: 0, conflicts: firstConflicts }]);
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
    search.settleUpTo(shallowest);
    const sought = goals.filter((goal) => task.cleanDepth(goal) < batch.step);
    const isAlone = batches.size === 1 && sought.length === 1;
    const { result, effort } = yield* measured(
      search.reaches(
        sought.map(({ target }) => target),
        batch.step,
        isAlone ? Infinity : batch.conflicts,
      ),
    );
    batch.effort += effort;
    if (result) yield* task.reportTrace(search.trace(batch.step));
    else if (result === false) {
      for (const goal of sought) task.reportClean(goal, batch.step);
      batch.step++;
    } else if (sought.length === 1) batch.conflicts *= 2;
    else {
      const other = new Set(sought.slice(sought.length >> 1));
      batch.goals = goals.filter((goal) => !other.has(goal));
      batches.add({ ...batch, goals: [...other] });
    }
    if (sliceIsOver()) yield;
  }
}
