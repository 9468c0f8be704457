import { componentsOf, spreadLeast } from '../../base/graph.js';
import { groupBy } from '../../base/maps.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { TRUE } from '../../ir/aig/aig.js';
import { initialValue, isLatch, NONE, type Netlist } from '../../ir/aig/netlist.js';
import { graphOf, groupByCone, type ConeGroup } from './groups.js';

export interface GateGroup extends ConeGroup {
  /** The positions of those that share some free choice with the cone, directly or through others. */
  readonly constraints: readonly number[];
}

/** Groups the targets of a netlist. A design that repeats a block many times has constraints for each, and a group needs few. */
export function* groupGates(netlist: Netlist): Work<GateGroup[]> {
  const { size, fanins, nexts, constraints, targets } = netlist;
  const graph = graphOf(size, 2 * size, (node, add) => {
    if (isLatch(netlist, node)) add(nexts[node] >> 1);
    else if (fanins[2 * node] !== 0) for (const at of [2 * node, 2 * node + 1]) add(fanins[at] >> 1);
  });
  const roots = targets.map((target) => target >> 1);
  const components = yield* componentsOf(graph, [...roots, ...constraints.map((constraint) => constraint >> 1)]);
  const groups = yield* groupByCone(graph, components, roots);

  const isFixed = new Int32Array(size).map((_, node) =>
    Number(node === 0 || fanins[2 * node] !== 0 || initialValue(netlist, 2 * node) !== NONE),
  );
  spreadLeast(graph, components, isFixed);
  const hasChoice = (node: number): boolean => isFixed[components.leaders[node]] === 0;
  /** By node: one more than the position of the first constraint that reads it. */
  const readers = new Int32Array(size);
  const visits = new Int32Array(size);
  let visit = 0;
  /** The constraints that read a choice under `tops`. Gives `reader` the nodes that none reads. */
  const sharers = (tops: readonly number[], reader: number): Set<number> => {
    const found = new Set<number>();
    visit++;
    for (const stack = [...tops]; stack.length > 0;) {
      const node = stack.pop()!;
      spend(20);
      if (visits[node] === visit || !hasChoice(node)) continue;
      visits[node] = visit;
      if (readers[node] !== 0) found.add(readers[node] - 1);
      else {
        readers[node] = reader;
        for (let at = graph.starts[node]; at < graph.starts[node + 1]; at++) stack.push(graph.successors[at]);
      }
    }
    return found;
  };

  const binding = [...constraints.keys()].filter((position) => constraints[position] !== TRUE);
  const parents = [...constraints.keys()];
  const rootOf = (position: number): number => {
    while (parents[position] !== position) position = parents[position] = parents[parents[position]];
    return position;
  };
  const weights = constraints.map(() => 0);
  for (const position of binding)
    for (const other of sharers([constraints[position] >> 1], position + 1)) parents[rootOf(other)] = position;
  for (const reader of readers) if (reader !== 0) weights[rootOf(reader - 1)]++;
  const linked = groupBy(binding, rootOf);
  const unconditional = binding.filter((position) => !hasChoice(constraints[position] >> 1));

  const result: GateGroup[] = [];
  for (const group of groups) {
    const sets =
      binding.length > 0
        ? [
            ...new Set(
              [
                ...sharers(
                  group.goals.map((goal) => roots[goal]),
                  0,
                ),
              ].map(rootOf),
            ),
          ]
        : [];
    result.push({
      goals: group.goals,
      size: Math.max(
        group.size,
        sets.reduce((sum, set) => sum + weights[set], 0),
      ),
      constraints: [...unconditional, ...sets.flatMap((set) => linked.get(set)!)].sort((a, b) => a - b),
    });
    if (sliceIsOver()) yield;
  }
  return result;
}
