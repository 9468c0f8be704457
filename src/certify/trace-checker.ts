import { coneOfInfluence } from '../ir/cone.js';
import { Simulator } from '../simulate/simulator.js';
import type { Trace } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { sliceIsOver, type Work } from '../base/work.js';
import type { Term } from '../ir/terms/term.js';
import { Rejection } from './rejection.js';

/** Replays a trace on the unreduced system, and gives it up to the first step at which it reaches `target`. */
export function* checkTrace(system: TransitionSystem, target: Term, trace: Trace): Work<Trace> {
  return (yield* tracesWithin(system, target, [], trace)).get(target)!;
}

/** The same, also for those of `others` that it passes on its way. */
export function* tracesWithin(
  system: TransitionSystem,
  target: Term,
  others: readonly Term[],
  trace: Trace,
): Work<Map<Term, Trace>> {
  const missed = new Set([target, ...others]);
  const simulator = new Simulator(coneOfInfluence(system, [...missed]));
  const found = new Map<Term, Trace>();
  for (const choices of trace) {
    simulator.advance(choices);
    if (!simulator.meets(system.constraints)) throw new Rejection(`it breaks an assumption in step ${simulator.step}`);
    for (const each of missed)
      if (simulator.holds(each) && missed.delete(each)) found.set(each, trace.slice(0, simulator.step + 1));
    if (found.has(target)) return found;
    if (sliceIsOver()) yield;
  }
  throw new Rejection('it does not reach the property');
}
