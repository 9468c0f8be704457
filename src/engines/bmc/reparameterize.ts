// Reparameterization (Chauhan's thesis, chapter 3): a vector of functions is replaced by one with the same range, over
// at most one new parameter for each. All-SAT finds the range, a BDD stores it, and function i is then its parameter
// except where the functions before it force its value.
import { groupBy } from '../../base/maps.js';
import type { Work } from '../../base/work.js';
import { Aig, FALSE, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import { coneOf, conjunctsOf, Copier } from '../../ir/aig/traverse.js';
import { allSat, type ProjectedCube } from '../../solvers/all-sat/all-sat.js';
import { BddManager, EMPTY, FULL, type Bdd } from '../../solvers/bdd/manager.js';
import { ConeSolver } from '../../solvers/cone/cone-solver.js';

/** The set of values that `functions` take where `condition` holds. */
export interface ParametricSet {
  readonly aig: Aig;
  readonly functions: readonly Edge[];
  readonly condition: Edge;
}

/** The same set on a new AIG. Functions whose joint range needs more than `mostCubes` cubes are copied as they are. */
export function* reparameterize(set: ParametricSet, mostCubes: number): Work<ParametricSet> {
  const aig = new Aig();
  const copier = new Copier(set.aig, aig, () => aig.input());
  const functions = set.functions.map(() => FALSE);
  const solver = new ConeSolver(set.aig);
  const conditions = conjunctsOf(set.aig, [set.condition]);
  let condition = TRUE;
  for (const group of independentGroups(set.aig, [...set.functions, ...conditions])) {
    const members = group.filter((index) => index < functions.length);
    const assumptions = group.slice(members.length).map((index) => conditions[index - functions.length]);
    const projection = members.map((index) => set.functions[index]);
    const isPlain = assumptions.length === 0 && !projection.some((edge) => set.aig.isAnd(edge >> 1));
    const cubes = isPlain
      ? undefined
      : yield* allSat(solver, projection, { assumptions, asserted: [], limit: mostCubes });
    if (cubes?.length === 0) return { aig, functions, condition: FALSE };
    const replaced = cubes ? yield* parametricForm(aig, cubes) : projection.map((edge) => copier.copy(edge));
    members.forEach((index, place) => (functions[index] = replaced[place]));
    if (!cubes) condition = aig.andAll([condition, ...assumptions.map((edge) => copier.copy(edge))]);
  }
  return { aig, functions, condition };
}

/** The indices of `roots`, in rising order, in groups that share no input. */
function independentGroups(aig: Aig, roots: readonly Edge[]): number[][] {
  const parents = Int32Array.from({ length: aig.size }, (_, node) => node);
  const find = (node: number): number => {
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  };
  for (const node of coneOf(aig, roots)) {
    if (aig.isAnd(node)) parents[node] = parents[find(aig.left(node) >> 1)] = find(aig.right(node) >> 1);
  }
  return [...groupBy(roots.keys(), (index) => find(roots[index] >> 1)).values()];
}

function* parametricForm(aig: Aig, cubes: readonly ProjectedCube[]): Work<Edge[]> {
  const manager = new BddManager();
  const variables = cubes[0].map(() => manager.newVariables(1));
  const range = manager.hold([EMPTY]);
  for (const cube of cubes) {
    const fixed = variables.filter((_, index) => cube[index] !== undefined);
    range[0] = yield* manager.or(
      range[0],
      manager.cube(fixed, (variable) => cube[variable - variables[0]]!),
    );
  }

  // The functions so far spell a path down the BDD. For each variable's nodes, this holds when the path is at them.
  const visits = variables.map(() => new Map<Bdd, Edge>());
  const arrive = (node: Bdd, when: Edge): void => {
    if (node === EMPTY || node === FULL) return;
    const row = visits[manager.variableOf(node) - variables[0]];
    row.set(node, aig.or(row.get(node) ?? FALSE, when));
  };
  arrive(range[0], TRUE);
  const functions = variables.map(() => FALSE);
  for (const variable of manager.order) {
    const row = [...visits[variable - variables[0]]];
    const forcedOne = aig.orAll(row.filter(([node]) => manager.low(node) === EMPTY).map(([, when]) => when));
    const forcedZero = aig.orAll(row.filter(([node]) => manager.high(node) === EMPTY).map(([, when]) => when));
    const value = aig.or(forcedOne, aig.and(aig.input(), negate(forcedZero)));
    functions[variable - variables[0]] = value;
    for (const [node, when] of row) {
      const isForced = manager.low(node) === EMPTY || manager.high(node) === EMPTY;
      arrive(manager.low(node), isForced ? when : aig.and(when, negate(value)));
      arrive(manager.high(node), isForced ? when : aig.and(when, value));
    }
  }
  return functions;
}
