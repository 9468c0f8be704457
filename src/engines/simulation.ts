import { RandomRuns } from '../model/random-runs.js';
import type { Trace, Valuation } from '../model/trace.js';
import { sliceIsOver, type Work } from '../solvers/work.js';
import type { Task } from './engine.js';

const RUN_LENGTHS = [16, 128, 1024, 8192, 131_072, 1_048_576];
/** A longer run starts only once the shorter ones have had this share of its length. */
const HEAD_START = 0.25;
const STEPS_BETWEEN_PAUSES = 16;

/** Random simulation. Runs of each length get the same number of steps in all, so shallow and deep faults both show. */
export function* simulation(task: Task): Work<void> {
  const runs = new RandomRuns(
    task.system,
    task.goals.map((goal) => goal.target),
  );
  const { narrow } = runs.values;
  const spent = RUN_LENGTHS.map((length, index) => (index === 0 ? 0 : length * HEAD_START));
  let watched = task.goals.map((goal) => ({ goal, slot: runs.values.slotOf(goal.target) }));
  for (let seed = 0; (watched = watched.filter(({ goal }) => task.isOpen(goal))).length > 0; seed++) {
    const kind = spent.indexOf(Math.min(...spent));
    const lastStep = Math.min(RUN_LENGTHS[kind] - 1, task.bound);
    runs.start(seed);
    while (runs.step < lastStep && runs.advance()) {
      if (watched.some(({ slot }) => narrow[slot] === 1)) {
        const trace = yield* record(runs, seed, runs.step);
        for (const { goal, slot } of watched)
          if (narrow[slot] === 1) task.report(goal, { kind: 'trace', trace }, { runs: seed + 1 });
        watched = watched.filter(({ slot }) => narrow[slot] === 0);
        if (watched.length === 0) return;
      }
      if (runs.step % STEPS_BETWEEN_PAUSES === 0 && sliceIsOver()) yield;
    }
    spent[kind] += runs.step + 1;
    if (sliceIsOver()) yield;
  }
}

/** Makes a run again, which leaves `runs` where it was. */
function* record(runs: RandomRuns, seed: number, lastStep: number): Work<Trace> {
  const trace: Valuation[] = [];
  runs.start(seed);
  while (runs.step < lastStep && runs.advance()) {
    trace.push(runs.valuation());
    if (runs.step % STEPS_BETWEEN_PAUSES === 0 && sliceIsOver()) yield;
  }
  return trace;
}
