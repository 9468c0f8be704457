import { parameters } from '../base/parameters.js';
import { sliceIsOver, type Work } from '../base/work.js';
import type { Term } from '../ir/terms/term.js';
import { conjunctsOf, substitution, variablesOf } from '../ir/terms/traverse.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { RandomRuns } from './random-runs.js';

const RUN_LENGTHS = [6, 12, 24, 6, 12, 48, 200];

/** The values of some bit-vector terms in reachable steps, one column for each term. */
export type Samples = ReadonlyMap<Term, readonly bigint[]>;

export function* sample(system: TransitionSystem, observed: readonly Term[]): Work<Samples> {
  const runs = new RandomRuns(lookingAhead(system), observed);
  const columns = new Map(observed.map((term): [Term, bigint[]] => [term, []]));
  let stepsLeft = Math.max(parameters.samples.minSteps, parameters.samples.maxEvaluations / runs.values.narrow.length);
  for (
    let seed = 0, count = 0;
    seed < parameters.samples.maxRuns && count < parameters.samples.maxSamples && stepsLeft > 0;
    seed++
  ) {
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

/** A clocked assumption may reach the constraints through a register. By then no draw can mend it, so it is met a step early. */
function lookingAhead(system: TransitionSystem): TransitionSystem {
  const nexts = new Map(system.states.flatMap(({ variable, next }) => (next ? [[variable, next] as const] : [])));
  const late = system.constraints
    .flatMap((constraint) => conjunctsOf(system.terms, constraint))
    .filter((constraint) => variablesOf([constraint]).every((variable) => nexts.has(variable)));
  const inNextStep = substitution(system.terms, nexts);
  return { ...system, constraints: [...system.constraints, ...late.map((constraint) => inNextStep(constraint))] };
}
