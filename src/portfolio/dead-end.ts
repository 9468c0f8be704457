import { systemOf, type Assumption, type Model } from '../ir/model.js';
import { BuiltinSolver } from '../solvers/word/builtin-solver.js';
import { sliceIsOver, type Work } from '../base/work.js';
import { Path } from '../solvers/unroll/path.js';

const DEEPEST_STEP = 256;

export interface DeadEnd {
  /** No run has this step. */
  readonly step: number;
  /** Without any one of these, some run would. */
  readonly conflict: readonly Assumption[];
}

/** Looks for a step that the assumptions let no run reach. */
export function* findDeadEnd(model: Model): Work<DeadEnd | undefined> {
  const { terms, assumptions } = model;
  const solver = new BuiltinSolver(terms);
  const path = new Path(systemOf({ ...model, assumptions: [] }), 'initial', solver);
  const switches = new Map(assumptions.map((assumption) => [terms.variable(assumption.name, 1), assumption]));
  while (path.lastStep < DEEPEST_STEP) {
    path.extend();
    for (const [enabled, { holds }] of switches) solver.assert(terms.implies(enabled, path.at(holds)));
    if (sliceIsOver()) yield;
    if (yield* solver.decide([...switches.keys()])) continue;
    let needed = solver.core();
    for (const candidate of needed) {
      const others = needed.filter((enabled) => enabled !== candidate);
      if (others.length < needed.length && !(yield* solver.decide(others))) needed = solver.core();
    }
    return { step: path.lastStep, conflict: needed.map((enabled) => switches.get(enabled)!) };
  }
  return undefined;
}
