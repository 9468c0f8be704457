// Fixed points of interpolants. Each function tries one bound: it finds an invariant, or gives up after some number of
// images, which shows that many more steps to be clean, or finds that a trace within the bound exists.
import { Aig, FALSE, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import { supportOf } from '../../ir/aig/traverse.js';
import { Interpolator } from '../../solvers/interpolate/interpolator.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { arbitraryState, UnrolledStep, initialState } from '../../solvers/unroll/unrolled-step.js';
import { equalities, type StateSets } from './state-sets.js';

/** Steps 1 to `bound + images - 1` are clean, given that step 0 is. With no image, one up to `bound` is not. */
export type Attempt = { readonly invariant: Edge } | { readonly images: number };

/** Interpolants of earlier bounds (Marques-Silva). */
export interface Memory {
  /** Entry n holds all states that are reached in exactly n + 1 steps. */
  readonly reached: Edge[];
  /** By a number of steps: states from which the target is not reached in fewer. */
  readonly safe: Map<number, Edge>;
}

/** McMillan's: A is one step from the latest set, and B reaches the target in fewer than `bound` more. */
export function* forward(sets: StateSets, bound: number, mostImages: number, memory?: Memory): Work<Attempt> {
  const { circuit } = sets;
  const aig = new Aig();
  const first = new UnrolledStep(circuit, aig, arbitraryState(circuit, aig));
  const suffix = [new UnrolledStep(circuit, aig, arbitraryState(circuit, aig))];
  while (suffix.length < bound) {
    suffix.push(new UnrolledStep(circuit, aig, suffix.at(-1)!.nextState()));
    if (sliceIsOver()) yield;
  }
  const fails = suffix.reduceRight((later, frame, step) => {
    const isUnsafe = negate(frame.copy(memory?.safe.get(bound - step) ?? FALSE));
    return aig.andAll([frame.isValid, isUnsafe, aig.or(frame.isHit, later)]);
  }, FALSE);
  const shared = suffix[0].state;
  const interpolator = new Interpolator(aig);
  yield* interpolator.add(1, [[fails]]);
  yield* interpolator.add(0, [
    [first.isValid],
    ...equalities(shared, first.nextState(), new Set(supportOf(aig, [fails]))),
  ]);

  let latest = sets.initial;
  let reached = latest;
  for (let images = 0; ; images++) {
    if (images >= mostImages || (yield* interpolator.decide(first.copy(latest)))) return { images };
    latest = yield* sets.adopt(aig, yield* interpolator.interpolant(0), shared);
    if (memory) {
      latest = memory.reached[images] = circuit.aig.and(latest, memory.reached[images] ?? TRUE);
      if (images === 0) memory.safe.set(bound, latest);
    }
    reached = circuit.aig.or(reached, latest);
    if (!(yield* sets.hasStep(latest, negate(reached)))) return { invariant: reached };
  }
}

/** By reverse interpolants: A is one step into the latest set, or the target, and B is reached within `bound` steps. */
export function* backward(sets: StateSets, bound: number, mostImages: number): Work<Attempt> {
  const { circuit } = sets;
  const aig = new Aig();
  const last = new UnrolledStep(circuit, aig, arbitraryState(circuit, aig));
  const after = new UnrolledStep(circuit, aig, last.nextState());
  // A run that may wait in its initial state is as long as any shorter one.
  const start = initialState(circuit, aig);
  const valid: Edge[][] = [];
  let state = start;
  for (let step = 0, waits = TRUE; step < bound; step++) {
    const frame = new UnrolledStep(circuit, aig, state);
    waits = aig.and(waits, aig.input());
    valid.push([waits, frame.isValid]);
    state = frame.nextState().map((next, index) => aig.ite(waits, start[index], next));
    if (sliceIsOver()) yield;
  }
  const interpolator = new Interpolator(aig);
  yield* interpolator.add(1, [...valid, ...equalities(last.state, state, new Set(last.state))]);
  yield* interpolator.add(0, [[last.isValid]]);

  let failing = FALSE;
  for (let images = 0, aim = last.isHit; ; images++) {
    if (images >= mostImages || (yield* interpolator.decide(aim))) return { images };
    const latest = yield* sets.adopt(aig, yield* interpolator.interpolant(0), last.state);
    failing = circuit.aig.or(failing, latest);
    if (!(yield* sets.hasStep(negate(failing), latest))) return { invariant: negate(failing) };
    aim = after.copy(latest);
  }
}
