import { sliceIsOver, within, type Work } from '../../base/work.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { Simulator } from '../../simulate/simulator.js';
import { Path } from '../../solvers/unroll/path.js';
import { BuiltinSolver } from '../../solvers/word/builtin-solver.js';
import type { Solution } from '../../solvers/sweeping/case-splitter.js';
import { runThrough, type Node } from './cases.js';

/** How deep and how long a run is sought that leads to the start of the failing transaction. */
const PREFIX = { steps: 24, effort: 1000 };

function* runTo(system: TransitionSystem, condition: Term): Work<Trace | undefined> {
  const path = new Path(system, 'initial', new BuiltinSolver(system.terms));
  while (path.lastStep < PREFIX.steps) {
    path.extend();
    if (yield* path.allows(condition)) return path.trace();
    if (sliceIsOver()) yield;
  }
  return undefined;
}

/**
 * A run that reaches `target`, if the transaction that `model` describes can start soon after step 0. It may be unable
 * to start at all, since only a relation is known of the state at a cut.
 */
export function* traceOf(
  system: TransitionSystem,
  target: Term,
  last: Node,
  model: Solution,
  isInNextStep: boolean,
): Work<Trace | undefined> {
  const { terms } = system;
  const run = runThrough(last, model);
  const [first] = run;
  const steps = run.map(({ names }) => new Map([...names].map(([variable, name]) => [variable, model(name)])));
  const words = [...first.values].filter(([register]) => !isArray(register));
  const isThere = terms.andAll(
    words.map(([register, value]) => terms.eq(register, terms.constant(register.width, model(value) as bigint))),
  );
  const prefix = first.number === 0 ? [new Map()] : yield* within(PREFIX.effort, runTo(system, isThere));
  if (!prefix) return undefined;
  const trace = [...prefix.slice(0, -1), new Map([...prefix.at(-1)!, ...steps[0]]), ...steps.slice(1)];
  // The inputs of that step are only a guess, which the replay tests.
  if (isInNextStep) trace.push(trace.at(-1)!);
  const simulator = new Simulator(system);
  for (const choices of trace) {
    simulator.advance(choices);
    if (!simulator.meets(system.constraints)) return undefined;
    if (simulator.holds(target)) return trace.slice(0, simulator.step + 1);
    if (sliceIsOver()) yield;
  }
  return undefined;
}
