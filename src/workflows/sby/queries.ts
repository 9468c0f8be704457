// Single solver questions, by which SymbiYosys's statuses and traces differ from a plain check.
import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf, type Model } from '../../ir/model.js';
import type { Trace } from '../../ir/trace.js';
import { statesByVariable, type TransitionSystem } from '../../ir/transition-system.js';
import { BuiltinSolver } from '../../solvers/word/builtin-solver.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Path } from '../../solvers/unroll/path.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

function* pathOf(system: TransitionSystem, steps: number, known: readonly Term[] = []): Work<Path> {
  const path = new Path(system, 'initial', new BuiltinSolver(system.terms));
  while (path.lastStep < steps - 1) {
    path.extend();
    for (const condition of known) path.solver.assert(path.at(condition));
    if (sliceIsOver()) yield;
  }
  return path;
}

/** Whether the assumptions allow a run of so many steps. */
export function* hasRun(model: Model, steps: number): Work<boolean> {
  const path = yield* pathOf(coneOfInfluence(systemOf(model), []), steps);
  return yield* path.solver.decide([]);
}

/** The design, started in any state that is past step 0. */
export function startedAnywhere(model: Model): Model {
  const states = model.states.map(({ variable, next }) => ({
    variable,
    next,
    initial: next && isConstant(next) ? next : undefined,
  }));
  return { ...model, states, initialConstraints: [] };
}

/** A run on which every assertion holds for `depth` steps, and then one fails; false if there is none. */
export function* counterexampleToInduction(anywhere: Model, depth: number): Work<Trace | false> {
  const { terms, properties } = anywhere;
  const fails = terms.orAll(properties.map(({ target }) => target));
  const path = yield* pathOf(coneOfInfluence(systemOf(anywhere), [fails]), depth, [terms.not(fails)]);
  path.extend();
  return (yield* path.allows(fails)) && path.trace();
}

function termOf(terms: Terms, { width, indexWidth }: Term, value: Value): Term {
  if (typeof value === 'bigint') return terms.constant(width, value);
  return value
    .entries()
    .reduce(
      (array, [index, word]) => terms.write(array, terms.constant(indexWidth, index), terms.constant(width, word)),
      terms.fill(indexWidth, terms.constant(width, value.fallback)),
    );
}

/**
 * `trace`, which ends at `target`, with `more` steps after it and with `event` true in some step; false if there is
 * no such run.
 */
export function* continued(
  model: Model,
  target: Term,
  trace: Trace,
  more: number,
  event = model.terms.true,
): Work<Trace | false> {
  const { terms } = model;
  const system = systemOf(model);
  const path = yield* pathOf(system, trace.length + more);
  const stateOf = statesByVariable(system.states);
  const own = new Set([...system.inputs, ...stateOf.keys()]);
  trace.forEach((choices, step) => {
    for (const [variable, value] of choices) {
      const isDecided = stateOf.get(variable)?.[step === 0 ? 'initial' : 'next'] !== undefined;
      if (own.has(variable) && !isDecided)
        path.solver.assert(terms.eq(path.at(variable, step), termOf(terms, variable, value)));
    }
  });
  const happens = terms.orAll(Array.from({ length: path.lastStep + 1 }, (_, step) => path.at(event, step)));
  return (yield* path.solver.decide([path.at(target, trace.length - 1), happens])) && path.trace();
}
