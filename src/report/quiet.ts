// An input that does not matter should rest: it starts at zero, and keeps its value until another one matters.
import { parameters } from '../base/parameters.js';
import { type Allowance, sliceIsOver, type Work } from '../base/work.js';
import { coneOfInfluence, dependencies } from '../ir/cone.js';
import type { Value } from '../ir/terms/evaluate.js';
import { isArray, type Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { ifReaching } from '../portfolio/shorten.js';
import { replayFrom } from './origins.js';
import { causesOf } from './trace-table.js';

/**
 * First the values on which neither the target nor an assumption rests give way, all at once. Then each input, and each
 * of its changes, is left out in turn for as long as `trials` lasts. Every trace that is kept has been replayed.
 */
export function* quieted(
  system: TransitionSystem,
  target: Term,
  trace: Trace,
  first: Allowance,
  trials: Allowance,
): Work<Trace> {
  const cone = coneOfInfluence(system, [target]);
  const size = dependencies(cone, [target, ...cone.constraints]).size * trace.length;
  const inputs = new Set(cone.inputs.filter((input) => !isArray(input)));
  const variables = new Set([...cone.inputs, ...cone.states.map(({ variable }) => variable)]);
  trace = trace.map((choices) => new Map([...choices].filter(([variable]) => variables.has(variable))));
  if (size <= parameters.traces.maxQuietingValues)
    trace = (yield* first.spendOn(justified(cone, target, trace, inputs))) ?? trace;

  const valueOf = (input: Term, step: number): Value => trace[step]?.get(input) ?? 0n;
  function* rest(input: Term, from: number, to: number): Work<void> {
    const value = valueOf(input, from - 1);
    const candidate = trace.map((choices, step) =>
      step >= from && step < to ? new Map(choices).set(input, value) : choices,
    );
    trace = (yield* trials.spendOn(ifReaching(cone, target, candidate))) ?? trace;
  }
  for (const input of inputs)
    if (trials.effort > 0 && trace.some((_, step) => valueOf(input, step) !== 0n)) yield* rest(input, 0, Infinity);
  for (const input of inputs)
    for (let from = 0; from < trace.length && trials.effort > 0; from++) {
      if (valueOf(input, from) === valueOf(input, from - 1)) continue;
      let to = from + 1;
      while (to < trace.length && valueOf(input, to) === valueOf(input, from)) to++;
      yield* rest(input, from, to);
      // A change that is needed may still come later.
      if (to > from + 1 && valueOf(input, from) !== valueOf(input, from - 1)) yield* rest(input, from, from + 1);
    }
  return trace;
}

function* justified(
  cone: TransitionSystem,
  target: Term,
  trace: Trace,
  inputs: ReadonlySet<Term>,
): Work<Trace | undefined> {
  const needed = causesOf(cone, [target], yield* replayFrom(cone, trace, 0), true, true);
  const resting = new Map<Term, Value>();
  const candidate = [];
  for (const [step, choices] of trace.entries()) {
    for (const input of inputs) if (needed[step].has(input)) resting.set(input, choices.get(input) ?? 0n);
    candidate.push(new Map([...[...choices].filter(([variable]) => needed[step].has(variable)), ...resting]));
    if (sliceIsOver()) yield;
  }
  return yield* ifReaching(cone, target, candidate);
}
