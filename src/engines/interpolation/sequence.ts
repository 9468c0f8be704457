// Interpolation sequences (Vizel and Grumberg): one refutation of a whole unrolling gives a set for every step.
import { Aig, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import { supportOf } from '../../ir/aig/traverse.js';
import { Interpolator } from '../../solvers/interpolate/interpolator.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { arbitraryState, UnrolledStep, initialState } from '../../solvers/unroll/unrolled-step.js';
import type { Attempt } from './fixed-point.js';
import { equalities, type StateSets } from './state-sets.js';

/** To be called for the bounds 1, 2 and so on. Entry n of `reached` holds all states reached in exactly n + 1 steps. */
export function* sequence(sets: StateSets, bound: number, reached: Edge[]): Work<Attempt> {
  const { circuit } = sets;
  const aig = new Aig();
  const frames = [new UnrolledStep(circuit, aig, initialState(circuit, aig))];
  while (frames.length <= bound) frames.push(new UnrolledStep(circuit, aig, arbitraryState(circuit, aig)));
  const interpolator = new Interpolator(aig);
  let clauses = [[frames[bound].isValid], [frames[bound].isHit]];
  for (let step = bound; step > 0; step--) {
    yield* interpolator.add(step, clauses);
    const needed = new Set(supportOf(aig, clauses.flat()));
    const before = frames[step - 1];
    clauses = [[before.isValid], ...equalities(frames[step].state, before.nextState(), needed)];
    if (sliceIsOver()) yield;
  }
  yield* interpolator.add(0, clauses);
  if (yield* interpolator.decide()) return { images: 0 };

  let earlier = sets.initial;
  for (let cut = 0; cut < bound; cut++) {
    const set = yield* sets.adopt(aig, yield* interpolator.interpolant(cut), frames[cut + 1].state);
    reached[cut] = circuit.aig.and(reached[cut] ?? TRUE, set);
    earlier = circuit.aig.or(earlier, reached[cut]);
    if (!(yield* sets.hasStep(reached[cut], negate(earlier)))) return { invariant: earlier };
  }
  return { images: 1 };
}
