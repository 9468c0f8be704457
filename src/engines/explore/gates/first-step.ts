import type { RandomSource } from '../../../base/random.js';
import type { AigSolver } from '../../../solvers/cnf/aig-solver.js';
import { negateIf, type Edge } from '../../../ir/aig/aig.js';
import { initialCube, type Circuit } from '../../../ir/aig/circuit.js';
import type { Work } from '../../../base/work.js';

/**
 * Leaves a random step 0 in the solver's model, and gives its true choices; undefined where there is no such step. Mere
 * chance would seldom meet the initial constraints.
 */
export function* randomFirstStep(
  circuit: Circuit,
  solver: AigSolver,
  random: RandomSource,
): Work<Set<Edge> | undefined> {
  const open = circuit.latches.filter(({ initial }) => initial === undefined).map(({ current }) => current);
  const choices = [...circuit.inputs, ...open];
  const needed = [...initialCube(circuit), ...circuit.constraints];
  let wishes = choices.map((choice) => negateIf(choice, random.below(2) === 0));
  while (!(yield* solver.decide([...needed, ...wishes]))) {
    if (wishes.length === 0) return undefined;
    wishes = wishes.filter((wish) => !solver.isInCore(wish) && random.below(4) > 0);
  }
  return new Set(choices.filter((choice) => solver.value(choice)));
}
