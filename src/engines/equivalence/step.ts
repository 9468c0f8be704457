import type { Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/create-solver.js';
import { EquivalenceSolver } from '../../solvers/equivalence/equivalence-solver.js';

/** A path of two steps, with the guesses taken as true in the first. */
export function stepFrom(system: TransitionSystem, guesses: Iterable<Term>): Path {
  const path = new Path(system, 'anywhere', createSolver(system.terms, 'equivalence'));
  path.extend([...guesses]);
  path.extend();
  return path;
}

export function simulatorOf({ system, assertions }: Path): EquivalenceSolver {
  const solver = new EquivalenceSolver(system.terms);
  for (const assertion of assertions) solver.assert(assertion);
  return solver;
}
