import { sliceIsOver, type Work } from '../base/work.js';
import { coneOfInfluence } from '../ir/cone.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { Simulator } from '../simulate/simulator.js';
import { Rejection } from './rejection.js';

/** Replays a trace on the unreduced system, and gives it up to the first step at which it reaches `target`. */
export function* checkTrace(system: TransitionSystem, target: Term, trace: Trace): Work<Trace> {
  return trace.slice(0, (yield* replay(system, [target], trace)).get(target)! + 1);
}

/**
 * The first step at which the trace reaches each of `targets`, and each of `others` that it passes on its way. Throws
 * `Rejection` unless it reaches all targets.
 */
export function* replay(
  system: TransitionSystem,
  targets: readonly Term[],
  trace: Trace,
  others: readonly Term[] = [],
): Work<Map<Term, number>> {
  const { steps, flaw } = yield* follow(system, targets, trace, others);
  if (flaw) throw new Rejection(flaw);
  return steps;
}

/** The same for a trace that may be spurious: it gives what was reached before the flaw. */
export function* follow(
  system: TransitionSystem,
  targets: readonly Term[],
  trace: Trace,
  others: readonly Term[] = [],
): Work<{ steps: Map<Term, number>; flaw?: string }> {
  const missed = new Set([...targets, ...others]);
  const simulator = new Simulator(coneOfInfluence(system, [...missed]));
  const steps = new Map<Term, number>();
  for (const choices of trace) {
    simulator.advance(choices);
    if (!simulator.meets(system.constraints))
      return { steps, flaw: `it breaks an assumption in step ${simulator.step}` };
    for (const each of missed) if (simulator.holds(each) && missed.delete(each)) steps.set(each, simulator.step);
    if (targets.every((target) => steps.has(target))) return { steps };
    if (sliceIsOver()) yield;
  }
  return { steps, flaw: 'it does not reach the property' };
}
