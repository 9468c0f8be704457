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
  const { size, constraints, targets } = netlist;
  const roots = targets.map((target) => target >> 1);
  const links = new ConstraintLinks(netlist);
  yield* links.find();
  // After the nodes comes one for each constraint, which leads to all that are linked to it. Its choices lead to it.
  const graph = graphOf(size + constraints.length, 3 * size + constraints.length, (node, add) => {
    if (node >= size) return links.setOf(node - size).forEach((position) => add(constraints[position] >> 1));
    forEachSuccessor(netlist, node, add);
    if (links.isChoice(node) && links.readerOf(node) !== NONE) add(size + links.readerOf(node));
  });
  const groups: GateGroup[] = [];
  for (const group of yield* groupByCone(graph, yield* componentsOf(graph, roots), roots)) {
    groups.push({ ...group, constraints: links.bearingOn(group.goals.map((goal) => roots[goal])) });
    if (sliceIsOver()) yield;
  }
  return groups;
}

function forEachSuccessor(netlist: Netlist, node: number, visit: (successor: number) => void): void {
  const { fanins, nexts } = netlist;
  if (isLatch(netlist, node)) visit(nexts[node] >> 1);
  else if (fanins[2 * node] !== 0) {
    visit(fanins[2 * node] >> 1);
    visit(fanins[2 * node + 1] >> 1);
  }
}

/** Sets of constraints that share choices. State that no choice bears on, such as a reset's, links nothing. */
class ConstraintLinks {
  /** The constraints that are not simply true. */
  private readonly binding: number[];
  /** By position: towards the one that stands for its set. */
  private readonly parents: number[];
  private sets = new Map<number, number[]>();
  private unconditional: number[] = [];
  private dependsOnChoice: (node: number) => boolean = () => false;
  /** By node: one more than the position of the first constraint that reads it. */
  private readonly readers: Int32Array;
  private readonly visits: Int32Array;
  private visit = 0;

  constructor(private readonly netlist: Netlist) {
    this.parents = [...netlist.constraints.keys()];
    this.binding = this.parents.filter((position) => netlist.constraints[position] !== TRUE);
    this.readers = new Int32Array(netlist.size);
    this.visits = new Int32Array(netlist.size);
  }

  *find(): Work<void> {
    const { netlist, binding } = this;
    const { size, constraints, targets } = netlist;
    if (binding.length === 0) return;
    const graph = graphOf(size, 2 * size, (node, add) => forEachSuccessor(netlist, node, add));
    const components = yield* componentsOf(
      graph,
      [...targets, ...constraints].map((root) => root >> 1),
    );
    const isFixed = new Int32Array(size).map((_, node) => Number(!this.isChoice(node)));
    spreadLeast(graph, components, isFixed);
    this.dependsOnChoice = (node): boolean => isFixed[components.leaders[node]] === 0;
    for (const position of binding)
      for (const other of this.readersUnder([constraints[position] >> 1], position + 1))
        this.parents[this.leaderOf(other)] = position;
    this.sets = groupBy(binding, (position) => this.leaderOf(position));
    this.unconditional = binding.filter((position) => !this.dependsOnChoice(constraints[position] >> 1));
  }

  /** An input, or a latch that starts arbitrary. */
  isChoice(node: number): boolean {
    return node !== 0 && this.netlist.fanins[2 * node] === 0 && initialValue(this.netlist, 2 * node) === NONE;
  }

  /** The leader of the set that reads a node, or `NONE`. */
  readerOf(node: number): number {
    return this.readers[node] === 0 ? NONE : this.leaderOf(this.readers[node] - 1);
  }

  setOf(leader: number): readonly number[] {
    return this.sets.get(leader) ?? [];
  }

  bearingOn(nodes: readonly number[]): number[] {
    const leaders = new Set([...this.readersUnder(nodes, 0)].map((position) => this.leaderOf(position)));
    return [...this.unconditional, ...[...leaders].flatMap((leader) => this.setOf(leader))].sort((a, b) => a - b);
  }

  private leaderOf(position: number): number {
    const { parents } = this;
    while (parents[position] !== position) position = parents[position] = parents[parents[position]];
    return position;
  }

  /** The constraints that read a choice under `tops`. The nodes that none reads get `reader`. */
  private readersUnder(tops: readonly number[], reader: number): Set<number> {
    const { readers, visits } = this;
    const found = new Set<number>();
    const stack = [...tops];
    const push = (node: number): void => void stack.push(node);
    for (this.visit++; stack.length > 0;) {
      const node = stack.pop()!;
      spend(20);
      if (visits[node] === this.visit || !this.dependsOnChoice(node)) continue;
      visits[node] = this.visit;
      if (readers[node] !== 0) found.add(readers[node] - 1);
      else {
        readers[node] = reader;
        forEachSuccessor(this.netlist, node, push);
      }
    }
    return found;
  }
}
