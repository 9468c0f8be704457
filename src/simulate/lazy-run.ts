import { sliceIsOver, spend, type Work } from '../base/work.js';
import type { RunValues } from '../ir/debug.js';
import { applyOperator, type Value, zeroValue } from '../ir/terms/evaluate.js';
import { isVariable, type Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import { type State, statesByVariable, type TransitionSystem } from '../ir/transition-system.js';
import { getOrMake } from '../base/maps.js';
import { Simulator } from './simulator.js';

const STATES = new WeakMap<readonly State[], Map<Term, State>>();

/** The last `steps` of a trace. A value is computed when it is asked for, from just the earlier values that it needs. */
export function* lazyRun(system: TransitionSystem, trace: Trace, steps: number): Work<RunValues> {
  const first = Math.max(0, trace.length - steps);
  const known = trace.slice(first).map(() => new Map<Term, Value>());
  const stateOf = getOrMake(STATES, system.states, () => statesByVariable(system.states));
  if (first > 0) {
    const simulator = new Simulator(system);
    while (simulator.step < first) {
      simulator.advance(trace[simulator.step + 1]);
      if (sliceIsOver()) yield;
    }
    for (const { variable } of system.states) known[0].set(variable, simulator.valueOf(variable));
  }

  const stack: [Term, number][] = [];
  const needed = (term: Term, step: number): Value | undefined =>
    known[step - first].get(term) ?? void stack.push([term, step]);
  /** Undefined where it has stacked what it still needs. */
  const attempt = (term: Term, step: number): Value | undefined => {
    if (isVariable(term)) {
      const source = stateOf.get(term)?.[step === 0 ? 'initial' : 'next'];
      return source ? needed(source, Math.max(step - 1, 0)) : (trace[step].get(term) ?? zeroValue(term));
    }
    if (term.operator === 'ite') {
      const condition = needed(term.operands[0], step);
      return condition === undefined ? undefined : needed(term.operands[condition === 1n ? 1 : 2], step);
    }
    const values = term.operands.map((operand) => needed(operand, step));
    return values.every((value) => value !== undefined) ? applyOperator(term, values) : undefined;
  };
  const at = (root: Term, rootStep: number): Value => {
    for (needed(root, rootStep); stack.length > 0; spend(100)) {
      const [term, step] = stack.at(-1)!;
      const value = known[step - first].get(term) ?? attempt(term, step);
      if (value === undefined) continue;
      known[step - first].set(term, value);
      stack.pop();
    }
    return known[rootStep - first].get(root)!;
  };
  return { first, last: trace.length - 1, at };
}
