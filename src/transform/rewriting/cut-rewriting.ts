// Rewriting: for each cut of up to four leaves under a gate, the smallest formulas of its function are tried in its
// place. Gates that the graph has anyway cost nothing.
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { mixBits } from '../../base/random.js';
import { spend } from '../../base/work.js';
import { FALSE, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import { ALL_ONES, PROJECTIONS } from '../../ir/aig/truth-table.js';
import { smallestFormulas, UNKNOWN_COST, Way, waysOf } from './formulas.js';
import type { Network } from './network.js';

/** A cut may pass through one more leaf on its way down, where paths meet again. */
const MAX_LEAVES = 5;

export class CutRewriting {
  private readonly formulas = smallestFormulas();
  /** By node, and by function: each is valid in the round that its stamp names. */
  private nodeStamps = new Int32Array(0);
  private tables = new Int32Array(0);
  private readonly stamps = new Int32Array(ALL_ONES + 1);
  /** Of the cheapest way to each function: its new gates, its edge if it is there already, and its place. */
  private readonly costs = new Uint8Array(ALL_ONES + 1);
  private readonly edges = new Int32Array(ALL_ONES + 1);
  private readonly choices = new Int32Array(ALL_ONES + 1);
  private round = 0;
  private gate = 0;

  constructor(
    private readonly network: Network,
    private readonly takesTies: boolean,
  ) {}

  /** An edge that equals the gate and needs fewer gates, or `NONE`. */
  improve(gate: number): Edge {
    const { network } = this;
    const { fanins, size } = network.aig;
    const isShared = (edge: Edge): boolean => network.holders[edge >> 1] > 1 || fanins[edge & ~1] === 0;
    // Such a gate saves only itself, which is resubstitution's to find.
    if (!this.takesTies && isShared(fanins[2 * gate]) && isShared(fanins[2 * gate + 1])) return NONE;
    if (this.tables.length < size)
      [this.tables, this.nodeStamps] = [grown(this.tables, 2 * size), grown(this.nodeStamps, 2 * size)];
    this.gate = gate;
    let best: number[] | undefined;
    let bestGain = this.takesTies ? -1 : 0;
    const cuts = this.cutsOf(gate);
    spend(700 * cuts.length);
    for (const cut of cuts) {
      if (cut.length > 4 || cut === cuts[0]) continue;
      const table = this.start(cut);
      if (this.formulas.costs[table] === UNKNOWN_COST) continue;
      const gain = network.without(gate, cut, (saved) =>
        this.formulas.costs[table] > saved + parameters.rewriting.sharedGates ? -1 : saved - this.costOf(table),
      );
      if (gain > bestGain) [best, bestGain] = [cut, gain];
    }
    if (!best) return NONE;
    const table = this.start(best);
    const edge = network.without(gate, best, () => (this.costOf(table), this.build(table)));
    return edge >> 1 === gate ? NONE : edge;
  }

  /** The nearest cuts, each in rising order. */
  private cutsOf(gate: number): number[][] {
    const { fanins } = this.network.aig;
    const cuts = [[fanins[2 * gate] >> 1, fanins[2 * gate + 1] >> 1]];
    const keys = [0];
    for (let next = 0; next < cuts.length && cuts.length < parameters.rewriting.cuts; next++) {
      const cut = cuts[next];
      for (let index = 0; index < cut.length; index++) {
        const left = fanins[2 * cut[index]] >> 1;
        const right = fanins[2 * cut[index] + 1] >> 1;
        if (left === 0) continue;
        const addsLeft = !cut.includes(left);
        const addsRight = !cut.includes(right);
        if (cut.length - 1 + Number(addsLeft) + Number(addsRight) > MAX_LEAVES) continue;
        const key =
          (keys[next] - mixBits(cut[index]) + (addsLeft ? mixBits(left) : 0) + (addsRight ? mixBits(right) : 0)) | 0;
        if (keys.includes(key)) continue;
        const wider = cut.slice();
        wider[index] = wider[cut.length - 1];
        wider.pop();
        if (addsLeft) wider.push(left);
        if (addsRight) wider.push(right);
        keys.push(key);
        cuts.push(wider);
      }
    }
    return cuts;
  }

  /** Begins a round on a cut, and gives the gate's function of its leaves. */
  private start(cut: readonly number[]): number {
    const round = ++this.round;
    const note = (table: number, edge: Edge): void => {
      this.stamps[table] = round;
      this.costs[table] = 0;
      this.edges[table] = edge;
    };
    note(0, FALSE);
    for (let index = 0; index < 4; index++) {
      // A smallest formula reads no variable that its function does not depend on.
      if (index >= cut.length) break;
      this.nodeStamps[cut[index]] = round;
      this.tables[cut[index]] = PROJECTIONS[index];
      note(PROJECTIONS[index], 2 * cut[index]);
    }
    return this.tableOf(2 * this.gate);
  }

  private tableOf(edge: Edge): number {
    const node = edge >> 1;
    if (this.nodeStamps[node] !== this.round) {
      const { fanins } = this.network.aig;
      this.tables[node] = this.tableOf(fanins[2 * node]) & this.tableOf(fanins[2 * node + 1]);
      this.nodeStamps[node] = this.round;
    }
    return edge & 1 ? this.tables[node] ^ ALL_ONES : this.tables[node];
  }

  private edgeOf(table: number): Edge {
    const edge = this.edges[table & 1 ? table ^ ALL_ONES : table];
    return edge < 0 ? NONE : edge ^ (table & 1);
  }

  /** The gates that a function would add. */
  private costOf(any: number): number {
    const table = any & 1 ? any ^ ALL_ONES : any;
    if (this.stamps[table] === this.round) return this.costs[table];
    const { ways, counts } = this.formulas;
    let [best, bestEdge] = [UNKNOWN_COST, NONE];
    this.stamps[table] = this.round;
    this.costs[table] = UNKNOWN_COST;
    for (let at = waysOf(table), end = at + 3 * counts[table]; at < end && best > 0; at += 3) {
      spend(60);
      let cost = this.costOf(ways[at + 1]) + this.costOf(ways[at + 2]);
      const first = this.edgeOf(ways[at + 1]);
      const second = this.edgeOf(ways[at + 2]);
      let edge: Edge;
      if (ways[at] === Way.Xor) {
        const sign = (first ^ second) & 1;
        const both = first < 0 || second < 0 ? NONE : this.find(first & ~1, second & ~1);
        const neither = first < 0 || second < 0 ? NONE : this.find(first | 1, second | 1);
        edge = both < 0 || neither < 0 ? NONE : this.find(both ^ 1, neither ^ 1);
        cost += this.priceOf(both) + this.priceOf(neither) + this.priceOf(edge);
        if (edge >= 0) edge ^= sign;
      } else {
        edge = first < 0 || second < 0 ? NONE : this.find(first, second);
        cost += this.priceOf(edge);
        if (edge >= 0 && ways[at] === Way.Nand) edge ^= 1;
      }
      // The gate itself is no replacement for the gate.
      if (edge >> 1 === this.gate) continue;
      if (edge >= 0 && !this.network.isDead(edge >> 1)) cost = 0;
      if (cost >= best) continue;
      best = cost;
      bestEdge = edge;
      this.choices[table] = at;
    }
    this.edges[table] = bestEdge;
    return (this.costs[table] = best);
  }

  private find(a: Edge, b: Edge): Edge {
    return this.network.aig.find(a, b);
  }

  private priceOf(edge: Edge): number {
    return edge < 0 || this.network.isDead(edge >> 1) ? 1 : 0;
  }

  private build(any: number): Edge {
    if (this.edgeOf(any) !== NONE) return this.edgeOf(any);
    const { network } = this;
    const { ways } = this.formulas;
    const at = this.choices[any & 1 ? any ^ ALL_ONES : any];
    const [first, second] = [this.build(ways[at + 1]), this.build(ways[at + 2])];
    const edge =
      ways[at] === Way.Xor ? network.xor(first, second) : network.and(first, second) ^ Number(ways[at] === Way.Nand);
    return edge ^ (any & 1);
  }
}
