// Assumptions can leave no run that goes on. To find the step at which they end all, the cone of the assumptions is
// unrolled to twice the depth again and again, until there is no run or one that can repeat its last steps for ever.
// Most runs go on if their inputs just stay as they are, which plain simulation shows for far less.
import { parameters } from '../base/parameters.js';
import { sliceIsOver, type Work } from '../base/work.js';
import { coneOfInfluence, dependencies } from '../ir/cone.js';
import { systemOf, type Assumption, type Model } from '../ir/model.js';
import { sameValue } from '../ir/terms/evaluate.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import type { State, TransitionSystem } from '../ir/transition-system.js';
import { Simulator } from '../simulate/simulator.js';
import { Unrolling } from '../solvers/unroll/unrolling.js';
import { BuiltinSolver } from '../solvers/word/builtin-solver.js';

export interface DeadEnd {
  /** No run has this step. */
  readonly step: number;
  /** Without any one of these, some run would. */
  readonly conflict: readonly Assumption[];
}

/** Looks for a step up to `bound` that the assumptions let no run reach. */
export function* findDeadEnd(model: Model, bound = Infinity): Work<DeadEnd | undefined> {
  const { terms, assumptions } = model;
  const cone = coneOfInfluence(systemOf(model), []);
  const deepest = Math.min(
    bound,
    Math.ceil(parameters.grace.deadEndTerms / (dependencies(cone, cone.constraints).size + 4)),
  );
  const solver = new BuiltinSolver(terms);
  const unrolling = new Unrolling({ ...cone, constraints: model.constraints ?? [] }, 'initial');
  /** For each step, that a run meets each assumption so far; the last entry is for the design's own constraints. */
  const met: Term[][] = [];
  const reaches = (step: number, ...others: Term[]): Work<boolean> => solver.decide([...met[step], ...others]);
  let [alive, dead] = [-1, 0];
  for (; ; [alive, dead] = [dead, Math.min(2 * dead + 1, deepest)]) {
    for (let step = met.length; step <= dead; step++) {
      const conditions = [
        ...assumptions.map(({ holds }) => unrolling.at(holds, step)),
        terms.andAll(unrolling.constraintsAt(step)),
      ];
      met.push(conditions.map((condition, index) => terms.and(met.at(-1)?.[index] ?? terms.true, condition)));
      if (sliceIsOver()) yield;
    }
    if (!(yield* reaches(dead))) break;
    if (
      yield* goesOn(
        cone,
        unrolling.trace(dead, (term) => solver.value(term)),
        deepest,
      )
    )
      return undefined;
    const returnsTo = (step: number): Term =>
      terms.andAll(
        cone.states.flatMap(({ variable, next }) =>
          next ? terms.eq(unrolling.at(next, dead), unrolling.at(variable, step)) : [],
        ),
      );
    if (dead === deepest || (yield* reaches(dead, terms.or(returnsTo(dead), returnsTo(alive + 1))))) return undefined;
  }
  while (alive + 1 < dead) {
    const middle = (alive + dead) >> 1;
    if (yield* reaches(middle)) alive = middle;
    else dead = middle;
  }
  let conflict = assumptions;
  for (const candidate of assumptions) {
    const others = conflict.filter((each) => each !== candidate);
    if (!(yield* solver.decide([met[dead].at(-1)!, ...others.map((each) => met[dead][assumptions.indexOf(each)])])))
      conflict = others;
  }
  return { step: dead, conflict };
}

/** Whether the run meets the constraints up to `lastStep`, or comes to rest, with its last inputs held. */
function* goesOn(system: TransitionSystem, trace: Trace, lastStep: number): Work<boolean> {
  const simulator = new Simulator(system);
  const isAtRest = ({ variable, next }: State): boolean =>
    !next || sameValue(variable, simulator.valueOf(variable), simulator.valueOf(next));
  for (let step = 0; step <= lastStep; step++) {
    simulator.advance(trace[Math.min(step, trace.length - 1)]);
    if (!simulator.meets(system.constraints)) return false;
    if (step >= trace.length && system.states.every(isAtRest)) break;
    if (sliceIsOver()) yield;
  }
  return true;
}
