// The cases of a symbolic simulation, and the concrete runs through them that the solver's models describe.
import type { Case, Move } from '../../ir/case-table.js';
import type { SymbolicStep } from '../../ir/symbolic-step.js';
import { sameValue } from '../../ir/terms/evaluate.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Solution } from '../../solvers/sweeping/case-splitter.js';
import type { Place } from './control-graph.js';

export interface Node extends Case {
  readonly number: number;
  readonly place: Place;
  readonly moves: Move[];
  readonly step: SymbolicStep;
  /** Empty at a cut and in step 0. */
  readonly arrivals: readonly Arrival[];
}

/** Some runs as they come to a place, with the values of its live registers. */
export interface Arrival {
  readonly from: Node;
  /** The condition of its last step, over the variables of the system. */
  readonly path: Term;
  readonly when: Term;
  readonly condition: Term;
  readonly values: ReadonlyMap<Term, Term>;
}

/** The cases that the run of a model passes, from the start of its transaction to `last`. */
export function runThrough(last: Node, model: Solution): Node[] {
  const run = [last];
  for (const node of run) {
    const arrival = node.arrivals.find(
      ({ condition, values }) =>
        model(condition) === 1n &&
        [...values].every(([register, value]) => isArray(value) || model(value) === model(node.values.get(register)!)),
    );
    if (arrival) run.push(arrival.from);
  }
  return run.reverse();
}

/** Whether the run of a model has been in the state of `last` before, without leaving `loop`. It can then stay for ever. */
export function comesRound(last: Node, model: Solution, loop: ReadonlySet<Place>): boolean {
  const run = runThrough(last, model);
  const agrees = ({ place, values }: Node): boolean =>
    place === last.place &&
    [...values].every(([register, value]) => sameValue(register, model(value), model(last.values.get(register)!)));
  return run.slice(run.findLastIndex(({ place }) => !loop.has(place)) + 1, -1).some(agrees);
}
