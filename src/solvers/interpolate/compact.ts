// Interpolants are as large as their proofs, and highly redundant. A BDD often has a far smaller circuit for the same
// function; where it does not, SAT sweeping merges the equal nodes.
import { parameters } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import { FALSE, negate, type Aig, type Edge } from '../../ir/aig/aig.js';
import { coneOf, Copier } from '../../ir/aig/traverse.js';
import { BddManager, EMPTY, FULL, type Bdd } from '../bdd/manager.js';
import { equalNodes, merging } from '../fraig/sweep.js';

/** An edge with the same function, and no more gates. */
export function* compacted(aig: Aig, root: Edge): Work<Edge> {
  const cone = coneOf(aig, [root]);
  if (cone.length <= parameters.interpolation.compactFrom) return root;
  const rebuilt = yield* throughBdd(aig, root, cone);
  if (rebuilt !== undefined && coneOf(aig, [rebuilt]).length < cone.length) return rebuilt;
  return merging(yield* equalNodes(aig, [root]), new Copier(aig, aig, (input) => input)).copy(root);
}

function* throughBdd(aig: Aig, root: Edge, cone: readonly number[]): Work<Edge | undefined> {
  const manager = new BddManager(20 * cone.length + 4000);
  const built = manager.hold(new Map<number, Bdd>([[0, EMPTY]]));
  const bddOf = (edge: Edge): Bdd => built.get(edge >> 1)! ^ (edge & 1);
  const inputOf = new Map<number, Edge>();
  const budget = parameters.interpolation.bddStepsPerGate * cone.length;
  for (const node of cone) {
    let result: Bdd | undefined;
    if (aig.isInput(node)) {
      const variable = manager.newVariables(1);
      inputOf.set(variable, 2 * node);
      result = manager.literal(variable);
    } else result = yield* manager.attempt(bddOf(aig.left(node)), bddOf(aig.right(node)), FULL, budget - manager.steps);
    if (result === undefined) return undefined;
    built.set(node, result);
  }
  if (manager.size(bddOf(root)) > cone.length) return undefined;
  return manager.fold(bddOf(root), FALSE, negate, (variable, low, high) => aig.ite(inputOf.get(variable)!, high, low));
}
