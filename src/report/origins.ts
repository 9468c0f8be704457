// Names the values behind a failure that the design leaves open: an unknown bit that a test saw, and what a broken
// promise to synthesis let a statement assign.
import { sliceIsOver, type Work } from '../base/work.js';
import { coneOfInfluence } from '../ir/cone.js';
import type { Origin } from '../ir/debug.js';
import type { Model, Property } from '../ir/model.js';
import type { Value } from '../ir/terms/evaluate.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { Simulator } from '../simulate/simulator.js';
import { causesOf, snapshotOf } from './trace-table.js';

/** Of a longer trace, only the last steps are searched. */
const MAX_STEPS = 4096;

export function* originsOf(
  model: Model,
  system: TransitionSystem,
  property: Property,
  target: Term,
  trace: Trace,
): Work<Origin[]> {
  const { promises = new Map<Term, never>(), unknownOrigin } = model.debug ?? {};
  const cone = coneOfInfluence(system, [target]);
  const usesPromises = cone.inputs.some((input) => promises.has(input));
  if (!usesPromises && !unknownOrigin) return [];
  const first = Math.max(0, trace.length - MAX_STEPS);
  const window = yield* replayFrom(cone, trace, first);
  const unknown = unknownOrigin?.(property, {
    first,
    last: trace.length - 1,
    at: (term, step) => window[step - first](term),
  });
  const origins = new Map((unknown ? [unknown] : []).map((origin) => [JSON.stringify(origin.location), origin]));
  (usesPromises ? causesOf(cone, [target], window, first === 0) : []).forEach((causes, step) => {
    for (const term of causes) {
      const promise = promises.get(term);
      if (promise) origins.set(JSON.stringify(promise.location), { ...promise, step: first + step });
    }
  });
  return [...origins.values()];
}

export function* replayFrom(system: TransitionSystem, trace: Trace, first: number): Work<((term: Term) => Value)[]> {
  const simulator = new Simulator(system);
  const window = [];
  for (const choices of trace) {
    simulator.advance(choices);
    if (simulator.step >= first) window.push(snapshotOf(simulator, system));
    if (sliceIsOver()) yield;
  }
  return window;
}
