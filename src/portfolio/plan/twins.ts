// Replicated instances give groups whose cones are the same but for the names of their nodes. Only the first of them
// is searched. What is found there is renamed for each of the others and checked like any other result, so a wrong
// match costs time and nothing else.
import { getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { mixBits } from '../../base/random.js';
import { SparseInts } from '../../base/sparse.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { TRUE, type Edge } from '../../ir/aig/aig.js';
import { isLatch, NONE } from '../../ir/aig/netlist.js';
import type { NodeSubstitution } from '../../ir/aig/unroller.js';
import type { Basis } from '../../transform/bits/reduction.js';
import type { GateGroup } from './gate-groups.js';

export interface Twin {
  readonly original: GateGroup;
  readonly copy: GateGroup;
}

export class Shapes {
  constructor(
    private readonly basis: Basis,
    private readonly substitution: NodeSubstitution,
  ) {}

  *twinsAmong(groups: readonly GateGroup[]): Work<Twin[]> {
    const twins: Twin[] = [];
    let room = parameters.groups.twinSearch * this.basis.netlist.size;
    for (const alike of groupBy(groups, ({ goals, constraints }) => `${goals.length} ${constraints.length}`).values()) {
      const originals = new Map<string, GateGroup>();
      for (const copy of alike.length > 1 ? alike : []) {
        if (room < 0) return twins;
        const { nodes, hash } = this.walk(copy);
        room -= nodes.length;
        const original = getOrMake(originals, `${nodes.length} ${hash}`, () => copy);
        if (original !== copy) twins.push({ original, copy });
        if (sliceIsOver()) yield;
      }
    }
    return twins;
  }

  /** For an edge in the original's cone, the same one in the copy's; `NONE` for any other. */
  renaming({ original, copy }: Twin): (edge: Edge) => Edge {
    const [{ places }, { nodes }] = [this.walk(original), this.walk(copy)];
    return (edge) =>
      edge <= TRUE ? edge : places.get(edge >> 1) === 0 ? NONE : 2 * nodes[places.get(edge >> 1) - 1] + (edge & 1);
  }

  /** The nodes of a cone in an order that depends on its shape alone, and a hash of that shape. */
  private walk({ goals, constraints }: GateGroup): { nodes: number[]; places: SparseInts; hash: number } {
    const { netlist, initials } = this.basis;
    const nodes: number[] = [];
    const places = new SparseInts();
    let hash = 0;
    const meet = (edge: Edge): void => {
      if (edge > TRUE && places.get(edge >> 1) === 0) places.set(edge >> 1, nodes.push(edge >> 1));
      hash = mixBits(hash + 2 * places.get(edge >> 1) + (edge & 1) + 1);
    };
    for (const goal of goals) meet(netlist.targets[goal]);
    for (const position of constraints) meet(netlist.constraints[position]);
    for (const node of nodes) {
      const substitute = this.substitution.get(node) - 1;
      const kind =
        substitute !== NONE ? 4 : netlist.fanins[2 * node] !== 0 ? 5 : isLatch(netlist, node) ? initials[node] + 1 : 6;
      hash = mixBits(hash ^ kind);
      if (substitute !== NONE) meet(substitute);
      else if (isLatch(netlist, node)) meet(netlist.nexts[node]);
      else if (netlist.fanins[2 * node] !== 0) for (const at of [2 * node, 2 * node + 1]) meet(netlist.fanins[at]);
    }
    spend(80 * nodes.length);
    return { nodes, places, hash };
  }
}
