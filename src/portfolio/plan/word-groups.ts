import { componentsOf } from '../../base/graph.js';
import type { Work } from '../../base/work.js';
import { NONE } from '../../ir/aig/netlist.js';
import type { TermImage } from '../exchange/wire.js';
import { graphOf, groupByCone, type ConeGroup } from './groups.js';

/** Groups the targets of an image. A cone of words holds all constraints. */
export function* groupWords({
  graph: operands,
  initials,
  nexts,
  targets,
  constraints,
  initialConstraints,
}: TermImage): Work<ConeGroup[]> {
  const size = nexts.length;
  const conditions = [...constraints, ...initialConstraints];
  const isTarget = new Set(targets);
  // One more node stands for all constraints.
  const graph = graphOf(
    size + 1,
    operands.successors.length + 2 * size + conditions.length + targets.length,
    (node, add) => {
      if (node === size) return conditions.forEach((condition) => add(condition));
      for (let at = operands.starts[node]; at < operands.starts[node + 1]; at++) add(operands.successors[at]);
      if (isTarget.has(node)) add(size);
      if (initials[node] !== NONE) add(initials[node]);
      if (nexts[node] !== NONE) add(nexts[node]);
    },
  );
  return yield* groupByCone(graph, yield* componentsOf(graph, targets), targets);
}
