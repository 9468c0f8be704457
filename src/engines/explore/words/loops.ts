import { Simulator } from '../../../simulate/simulator.js';
import type { Trace, Valuation } from '../../../ir/trace.js';
import type { TransitionSystem } from '../../../ir/transition-system.js';
import { sliceIsOver, type Work } from '../../../base/work.js';
import type { Value } from '../../../ir/terms/evaluate.js';

/** Past this much text for its states, the rest of a trace is kept as it is. */
const MAX_CHARACTERS = 500_000;

function textOf(value: Value): string {
  if (typeof value === 'bigint') return value.toString(32);
  return `${value.fallback}/${value
    .entries()
    .sort(([a], [b]) => Number(a - b))
    .join(' ')}`;
}

/** A random run idles and goes round in circles. This cuts out whatever lies between two visits to one state. */
export function* withoutLoops(system: TransitionSystem, trace: Trace): Work<Trace> {
  const registers = system.states.filter(({ next }) => next).map(({ variable }) => variable);
  const simulator = new Simulator(system);
  const kept: Valuation[] = [];
  const states: string[] = [];
  const visits = new Map<string, number>();
  for (let step = 0, room = MAX_CHARACTERS; step < trace.length; step++) {
    if (room < 0) return [...kept, ...trace.slice(step)];
    simulator.advance(trace[step]);
    // Step 0 has choices and constraints of its own, so no other step can stand for it.
    const state = step === 0 ? 'start' : registers.map((register) => textOf(simulator.valueOf(register))).join();
    room -= state.length + 20;
    const visit = visits.get(state) ?? kept.length;
    for (const dropped of states.splice(visit)) visits.delete(dropped);
    kept.length = visit;
    visits.set(state, visit);
    states.push(state);
    kept.push(trace[step]);
    if (sliceIsOver()) yield;
  }
  return kept;
}
