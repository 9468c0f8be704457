import { RandomRuns } from '../model/random-runs.js';
import type { TransitionSystem } from '../model/transition-system.js';
import { sliceIsOver, type Work } from '../solvers/work.js';
import type { Term } from '../terms/term.js';

const RUN_LENGTHS = [6, 12, 24, 6, 12, 48, 200];
const MOST_RUNS = 70;
const MOST_SAMPLES = 1500;

/** The values of some bit-vector terms in reachable steps, one column for each term. */
export type Samples = ReadonlyMap<Term, readonly bigint[]>;

export function* sample(system: TransitionSystem, observed: readonly Term[]): Work<Samples> {
  const runs = new RandomRuns(system, observed);
  const columns = new Map(observed.map((term): [Term, bigint[]] => [term, []]));
  for (let seed = 0, count = 0; seed < MOST_RUNS && count < MOST_SAMPLES; seed++) {
    const length = RUN_LENGTHS[seed % RUN_LENGTHS.length];
    runs.start(seed);
    while (runs.step < length && runs.advance()) {
      if (runs.step > 24 && runs.step % 4 !== 0) continue;
      for (const [term, column] of columns) column.push(runs.values.get(term) as bigint);
      count++;
      if (sliceIsOver()) yield;
    }
  }
  return columns;
}
