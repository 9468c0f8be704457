import { coneOfInfluence } from '../model/cone.js';
import type { Model } from '../model/model.js';
import { Simulator } from '../model/simulator.js';
import type { Trace } from '../model/trace.js';
import { allVariables, type TransitionSystem } from '../model/transition-system.js';
import { decidingOperands } from '../solvers/word/justification.js';
import { sliceIsOver, type Work } from '../solvers/work.js';
import { evaluator, type Value } from '../terms/evaluate.js';
import { isArray, type Term } from '../terms/term.js';
import { formatValue, localName, signalsByTerm } from './names.js';
import type { TraceTable } from './report.js';

const MOST_STEPS = 12;
const MOST_ROWS = 14;

export interface Replay {
  readonly table: TraceTable;
  /** In design cycles. */
  readonly depth: number;
  readonly loop?: number;
}

/** Replays a trace, and follows the values that decided its last step back to the signals that caused them. */
export function* explain(
  model: Model,
  system: TransitionSystem,
  target: Term,
  trace: Trace,
  inLoop?: Term,
): Work<Replay> {
  const cone = coneOfInfluence(system, [target, ...(model.cycleEnd ? [model.cycleEnd] : [])]);
  const simulator = new Simulator(cone);
  const firstStep = Math.max(0, trace.length - MOST_STEPS);
  const window: ((term: Term) => Value)[] = [];
  let depth = 0;
  let loop: number | undefined;
  for (const choices of trace) {
    if (simulator.step >= 0 && (!model.cycleEnd || simulator.holds(model.cycleEnd))) depth++;
    simulator.advance(choices);
    if (inLoop && simulator.holds(inLoop)) loop ??= depth;
    if (simulator.step >= firstStep) {
      const values = new Map(allVariables(cone).map((variable) => [variable, simulator.valueOf(variable)]));
      window.push(evaluator((variable) => values.get(variable)));
    }
    if (sliceIsOver()) yield;
  }

  const causes = causesOf(cone, [target], window, firstStep === 0);
  const required = causesOf(cone, [], window, firstStep === 0, true);
  const signals = signalsByTerm(model);
  const ranked = [...new Set(causes.toReversed().flatMap((terms) => [...terms]))].filter(
    (term) => signals.has(term) && !isArray(term),
  );
  const free = new Set(cone.inputs);
  // Wires explain, but inputs and registers are what a reader needs to follow the run, so they keep most rows.
  const wires = new Set(ranked.filter((term) => term.operands.length > 0).slice(0, MOST_ROWS / 3));
  const rows = ranked
    .filter((term) => term.operands.length === 0 || wires.has(term))
    .slice(0, MOST_ROWS)
    .map((term) => ({
      name: localName(signals.get(term)!),
      values: window.map((valueOf, step) => {
        const matters = !free.has(term) || causes[step].has(term) || required[step].has(term);
        return matters ? formatValue(signals.get(term)!, term.width, valueOf(term) as bigint) : null;
      }),
    }));
  return { table: { firstStep, rows }, depth, loop };
}

/** For each step of the window, the terms on which the last step's `roots` rest, nearest first. */
function causesOf(
  { states, constraints, initialConstraints }: TransitionSystem,
  roots: readonly Term[],
  window: readonly ((term: Term) => Value)[],
  startsAtZero: boolean,
  withConstraints = false,
): Set<Term>[] {
  const stateOf = new Map(states.map((state) => [state.variable, state]));
  const causes = window.map((_, step) => new Set(step === window.length - 1 ? roots : []));
  for (let step = window.length - 1; step >= 0; step--) {
    const isInitial = startsAtZero && step === 0;
    if (withConstraints)
      for (const constraint of [...constraints, ...(isInitial ? initialConstraints : [])]) causes[step].add(constraint);
    for (const term of causes[step]) {
      for (const operand of decidingOperands(term, (each) => window[step](each) as bigint)) causes[step].add(operand);
      const { initial, next } = stateOf.get(term) ?? {};
      if (step > 0 && next) causes[step - 1].add(next);
      if (isInitial && initial) causes[step].add(initial);
    }
  }
  return causes;
}
