import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, TRUE } from '../../ir/aig/aig.js';
import { renamedTrace, type CircuitTrace } from '../../ir/aig/circuit.js';
import { Unroller } from '../../ir/aig/unroller.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import type { Reduction } from '../../transform/bits/reduction.js';

/** Ends a job whose place others will take. */
export class Superseded extends Error {}

/**
 * A trace that was found under the constraints at `positions`, with values for the inputs of all other constraints too.
 * Those share no input with it, so they are solved apart. Undefined where they allow no run that is so long. The reduction must have all constraints.
 */
export function* withAllConstraints(
  { netlist, origins }: Reduction,
  trace: CircuitTrace,
  positions: readonly number[],
): Work<CircuitTrace | undefined> {
  const known = new Set(positions);
  const others = netlist.constraints.filter((constraint, position) => constraint !== TRUE && !known.has(position));
  if (others.length === 0) return trace;
  const solver = new AigSolver(new Aig());
  const unroller = new Unroller(netlist, netlist, solver.aig, { isInitial: true });
  for (let step = 0; step < trace.length; step++) {
    for (const constraint of others) solver.assert(unroller.at(constraint, step));
    if (sliceIsOver()) yield;
  }
  if (!(yield* solver.decide([]))) return undefined;
  const rest = renamedTrace(
    unroller.trace(trace.length - 1, (copy) => solver.value(copy)),
    (leaf) => origins[leaf >> 1],
  );
  return trace.map((ones, step) => new Set([...ones, ...rest[step]]));
}
