// Projected all-SAT by blocking clauses.

import type { Work } from '../../base/work.js';
import { negate, negateIf, type Edge } from '../../ir/aig/aig.js';
import type { EdgeSolver } from '../cnf/edge-solver.js';
import { CubeEnlarger } from './cube-enlarger.js';

/** For each projected edge its value, or undefined where it may have either. */
export type ProjectedCube = (boolean | undefined)[];

export interface AllSatOptions {
  readonly assumptions?: readonly Edge[];
  /** Turns cube enlargement on. It must list all that was asserted in the solver about the inputs involved. */
  readonly asserted?: readonly Edge[];
  /** Give up beyond this many cubes. */
  readonly limit?: number;
}

/** Cubes whose union is the set of values that `projection` can take. The solver is left as it was, logically. */
export function* allSat(
  solver: EdgeSolver,
  projection: readonly Edge[],
  { assumptions = [], asserted, limit = Infinity }: AllSatOptions = {},
): Work<ProjectedCube[] | undefined> {
  const enlarger = asserted && new CubeEnlarger(solver.aig, projection, [...assumptions, ...asserted]);
  const active = solver.aig.input();
  const cubes: ProjectedCube[] = [];
  while (cubes.length <= limit && (yield* solver.decide([active, ...assumptions]))) {
    const cube = cubeOfModel(solver, projection, enlarger);
    cubes.push(cube);
    solver.addClause([negate(active), ...blockingClause(projection, cube)]);
  }
  solver.assert(negate(active));
  return cubes.length <= limit ? cubes : undefined;
}

export function cubeOfModel(
  solver: EdgeSolver,
  projection: readonly Edge[],
  enlarger?: CubeEnlarger,
  fixed?: ReadonlySet<number>,
): ProjectedCube {
  const free = enlarger?.freeFunctions((input) => solver.value(input), fixed) ?? [];
  return projection.map((edge, index) => (free[index] ? undefined : solver.value(edge)));
}

export function blockingClause(projection: readonly Edge[], cube: ProjectedCube): Edge[] {
  const clause: Edge[] = [];
  cube.forEach((value, index) => value !== undefined && clause.push(negateIf(projection[index], value)));
  return clause;
}
