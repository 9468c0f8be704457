// Goals with like cones form a group, which is reduced and searched as one. Cones are compared by their sketches: for
// each of some random rankings of the nodes, the least rank in the cone. Two cones agree in such a rank as often as
// they share nodes (Broder), and the ranks are the smaller the larger the cone is (Cohen).
import { spreadLeast, type Components, type Graph } from '../../base/graph.js';
import { appendTo } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { mixBits } from '../../base/random.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';

const RANKINGS = 16;
const RANKS = 2 ** 31;

export interface ConeGroup {
  readonly goals: readonly number[];
  /** About how many nodes its cone has. */
  readonly size: number;
}

/** `roots` has a node for each goal. The groups of the smallest cones come first. */
export function* groupByCone(graph: Graph, components: Components, roots: readonly number[]): Work<ConeGroup[]> {
  const sketches = roots.map(() => new Int32Array(RANKINGS));
  const ranks = new Int32Array(components.leaders.length);
  for (let ranking = 0; ranking < RANKINGS; ranking++) {
    for (const node of components.order) ranks[node] = mixBits(RANKINGS * node + ranking + 1) >>> 1;
    spreadLeast(graph, components, ranks);
    roots.forEach((root, goal) => (sketches[goal][ranking] = ranks[components.leaders[root]]));
    if (sliceIsOver()) yield;
  }
  const sizes = sketches.map((sketch) =>
    Math.min(components.order.length, ((RANKINGS - 1) * RANKS) / (sketch.reduce((sum, rank) => sum + rank, 0) + 1)),
  );

  const groups: { readonly goals: number[]; readonly size: number }[] = [];
  const groupsByRank = new Map<number, (typeof groups)[number][]>();
  for (const goal of [...roots.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    const votes = new Map<(typeof groups)[number], number>();
    for (const rank of sketches[goal])
      for (const group of groupsByRank.get(rank)?.slice(-RANKINGS) ?? []) votes.set(group, (votes.get(group) ?? 0) + 1);
    const [nearest, agreement] = [...votes].reduce((best, each) => (each[1] > best[1] ? each : best), [
      undefined,
      0,
    ] as readonly [(typeof groups)[number] | undefined, number]);
    if (nearest && agreement >= parameters.groups.likeness * RANKINGS) nearest.goals.push(goal);
    else {
      groups.push({ goals: [goal], size: sizes[goal] });
      for (const rank of sketches[goal]) appendTo(groupsByRank, rank, groups.at(-1)!);
    }
    spend(5000);
    if (sliceIsOver()) yield;
  }
  for (const { goals } of groups) goals.sort((a, b) => a - b);
  return groups.reverse();
}

/** A graph from the successors of each node, of which there are at most `most` in all. */
export function graphOf(
  size: number,
  most: number,
  forEachSuccessor: (node: number, add: (successor: number) => void) => void,
): Graph {
  const starts = new Int32Array(size + 1);
  const successors = new Int32Array(most);
  let end = 0;
  const add = (successor: number): void => void (successors[end++] = successor);
  for (let node = 0; node < size; starts[++node] = end) forEachSuccessor(node, add);
  spend(20 * size);
  return { starts, successors };
}
