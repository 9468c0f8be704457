import { RandomRuns } from './random-runs.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { sliceIsOver, type Work } from '../base/work.js';
import type { Term } from '../ir/terms/term.js';

const RUN_LENGTHS = [6, 12, 24, 6, 12, 48, 200];
const MOST_RUNS = 70;
const MOST_SAMPLES = 1000;
/** A large design gets fewer steps. */
const MOST_EVALUATIONS = 1_000_000;
const FEWEST_STEPS = 300;

/** The values of some bit-vector terms in reachable steps, one column for each term. */
export type Samples = ReadonlyMap<Term, readonly bigint[]>;

export function* sample(system: TransitionSystem, observed: readonly Term[]): Work<Samples> {
  const runs = new RandomRuns(system, observed);
  const columns = new Map(observed.map((term): [Term, bigint[]] => [term, []]));
  let stepsLeft = Math.max(FEWEST_STEPS, MOST_EVALUATIONS / runs.values.narrow.length);
  for (let seed = 0, count = 0; seed < MOST_RUNS && count < MOST_SAMPLES && stepsLeft > 0; seed++) {
    const length = Math.min(RUN_LENGTHS[seed % RUN_LENGTHS.length], stepsLeft / 8 + RUN_LENGTHS[0]);
    runs.start(seed);
    while (runs.step < length && runs.advance()) {
      stepsLeft--;
      if (runs.step > 24 && runs.step % 4 !== 0) continue;
      for (const [term, column] of columns) column.push(runs.values.get(term) as bigint);
      count++;
      if (sliceIsOver()) yield;
    }
  }
  return columns;
}
