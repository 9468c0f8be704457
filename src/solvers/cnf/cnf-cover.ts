// Chooses which nodes of an AIG get a solver variable, by technology mapping (Eén, Mishchenko and Sörensson): each
// node takes the cut of at most four leaves that costs the fewest clauses, its leaves' share included. That finds
// multiplexers, exclusive ors and carries without naming them. Chains of conjunctions then merge into wide ones.
import { grown } from '../../base/memory.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import type { Aig, Edge } from '../../ir/aig/aig.js';
import { ALL_ONES, clauseCount, spread, sumOfProducts } from '../../ir/aig/truth-table.js';

/** The words of a cut: four leaves in rising order come first. */
const enum Cut {
  Size = 4,
  Table = 5,
  Words = 6,
}

const enum Limit {
  /** Cuts kept for each node, besides the node itself. */
  Cuts = 3,
  /** Only this many recent nodes keep all their cuts. A power of two. */
  Window = 1 << 13,
  Conjuncts = 64,
}

const VARIABLE_COST = 1;
const SLOT_WORDS = (Limit.Cuts + 1) * Cut.Words;

// Scratch space for all covers of a thread. A slot is trusted only within one uninterrupted run of `chooseCuts`.
const cuts = new Int32Array((Limit.Window + 2) * SLOT_WORDS);
const cutCounts = new Uint8Array(Limit.Window + 2);
const cutCosts = new Float64Array(Limit.Cuts);
const merged = new Int32Array(Cut.Words);

export class CnfCover {
  /** Each node's chosen cut. Its size is zero until one is chosen. */
  private best = new Int32Array(0);
  private fanouts = new Int32Array(0);
  /** What a node costs each of its fanouts. */
  private flow = new Float32Array(0);
  /** Whether some solver has a variable for the node, which makes it free to use. */
  private taken = new Uint8Array(0);
  /** A node's place in the order of the batch being mapped, counted over all batches. */
  private position = new Int32Array(0);
  private positions = 1;

  constructor(readonly aig: Aig) {}

  /** Maps the cones of `roots`. The more roots come at once, the better shared logic is seen. */
  *map(roots: readonly Edge[]): Work<void> {
    this.fit();
    const order = this.collect(roots);
    for (let from = 0; from < order.length; from += Limit.Window) {
      if (from > 0 && sliceIsOver()) yield;
      this.chooseCuts(order.slice(from, from + Limit.Window));
    }
  }

  /**
   * The conjuncts of a mapped gate that is best written as one wide conjunction, or else undefined; then `leaves` and
   * `table` describe it.
   */
  conjuncts(node: number): Edge[] | undefined {
    this.taken[node] = 1;
    if (!this.isConjunction(node)) return undefined;
    const conjuncts: Edge[] = [];
    for (const open = [node]; open.length > 0;) {
      const gate = open.pop()!;
      const cube = sumOfProducts(this.table(gate))[0];
      for (let index = 0; index < 4; index++) {
        const signs = (cube >> (2 * index)) & 3;
        if (signs === 0) continue;
        const leaf = this.best[gate * Cut.Words + index];
        const isPrivate = signs === 1 && this.fanouts[leaf] === 1 && !this.taken[leaf];
        if (isPrivate && this.isConjunction(leaf) && conjuncts.length < Limit.Conjuncts) open.push(leaf);
        else conjuncts.push(2 * leaf + (signs >> 1));
      }
    }
    return conjuncts;
  }

  leaves(node: number): Edge[] {
    const at = node * Cut.Words;
    const leaves: Edge[] = [];
    for (let index = 0; index < this.best[at + Cut.Size]; index++) leaves.push(2 * this.best[at + index]);
    return leaves;
  }

  table(node: number): number {
    return this.best[node * Cut.Words + Cut.Table];
  }

  private isConjunction(node: number): boolean {
    return this.isMapped(node) && sumOfProducts(this.table(node)).length === 1;
  }

  private isMapped(node: number): boolean {
    return this.best[node * Cut.Words + Cut.Size] !== 0;
  }

  private fit(): void {
    if (this.aig.size <= this.taken.length) return;
    const length = Math.ceil(1.5 * this.aig.size);
    this.best = grown(this.best, length * Cut.Words);
    this.fanouts = grown(this.fanouts, length);
    this.flow = grown(this.flow, length);
    this.position = grown(this.position, length);
    this.taken = grown(this.taken, length);
  }

  /** The unmapped gates under `roots`, fanins first. Counts their fanouts. */
  private collect(roots: readonly Edge[]): number[] {
    const { fanouts, position } = this;
    const { fanins } = this.aig;
    const batch = this.positions++;
    const order: number[] = [];
    const stack = roots.map((root) => root >> 1).filter((node) => !this.isMapped(node));
    for (const node of stack) this.taken[node] = 1;
    while (stack.length > 0) {
      const node = stack.pop()!;
      if (node < 0) order.push(~node);
      else if (fanins[2 * node] !== 0 && position[node] !== batch && !this.isMapped(node)) {
        position[node] = batch;
        const left = fanins[2 * node] >> 1;
        const right = fanins[2 * node + 1] >> 1;
        fanouts[left]++;
        fanouts[right]++;
        stack.push(~node, left, right);
      }
    }
    return order;
  }

  private chooseCuts(nodes: readonly number[]): void {
    spend(500 * nodes.length);
    const first = this.positions;
    for (let slot = 0; slot < nodes.length; slot++) {
      const node = nodes[slot];
      const left = this.aig.left(node);
      const right = this.aig.right(node);
      const leftSlot = this.slotOf(left >> 1, first, Limit.Window);
      const rightSlot = this.slotOf(right >> 1, first, Limit.Window + 1);
      startSlot(slot, node);
      for (let i = 0; i < cutCounts[leftSlot]; i++) {
        for (let j = 0; j < cutCounts[rightSlot]; j++) {
          const a = leftSlot * SLOT_WORDS + i * Cut.Words;
          const b = rightSlot * SLOT_WORDS + j * Cut.Words;
          if (merge(a, -(left & 1), b, -(right & 1))) keep(slot, this.costOfMerged());
        }
      }
      const at = slot * SLOT_WORDS + Cut.Words;
      for (let word = 0; word < Cut.Words; word++) this.best[node * Cut.Words + word] = cuts[at + word];
      this.flow[node] = (cutCosts[0] + VARIABLE_COST) / Math.max(1, this.fanouts[node]);
      this.position[node] = this.positions++;
    }
  }

  /** The slot that holds a fanin's cuts. One from outside this run, or with a variable, offers only itself. */
  private slotOf(node: number, first: number, spare: number): number {
    if (this.position[node] >= first && !this.taken[node]) return this.position[node] - first;
    startSlot(spare, node);
    return spare;
  }

  private costOfMerged(): number {
    let cost = clauseCount(merged[Cut.Table]);
    for (let index = 0; index < merged[Cut.Size]; index++) {
      if (!this.taken[merged[index]]) cost += this.flow[merged[index]];
    }
    return cost;
  }
}

function startSlot(slot: number, node: number): void {
  const at = slot * SLOT_WORDS;
  cuts[at] = node;
  cuts[at + Cut.Size] = 1;
  cuts[at + Cut.Table] = 0xaaaa;
  cutCounts[slot] = 1;
}

/** Leaves the conjunction of two cuts in `merged`, unless it has too many leaves. A flip is 0 or all ones. */
function merge(a: number, flipA: number, b: number, flipB: number): boolean {
  const sizeA = cuts[a + Cut.Size];
  const sizeB = cuts[b + Cut.Size];
  let placesA = 0;
  let placesB = 0;
  let size = 0;
  for (let i = 0, j = 0; i < sizeA || j < sizeB; size++) {
    if (size === 4) return false;
    const leafA = i < sizeA ? cuts[a + i] : 0x3fffffff;
    const leafB = j < sizeB ? cuts[b + j] : 0x3fffffff;
    merged[size] = leafA < leafB ? leafA : leafB;
    if (leafA <= leafB) {
      placesA |= 1 << size;
      i++;
    }
    if (leafB <= leafA) {
      placesB |= 1 << size;
      j++;
    }
  }
  merged[Cut.Size] = size;
  const tableA = spread(cuts[a + Cut.Table], sizeA, placesA) ^ flipA;
  merged[Cut.Table] = tableA & (spread(cuts[b + Cut.Table], sizeB, placesB) ^ flipB) & ALL_ONES;
  return true;
}

/** Inserts `merged` among a slot's cuts, which stay sorted by cost. */
function keep(slot: number, cost: number): void {
  const base = slot * SLOT_WORDS + Cut.Words;
  let rank = cutCounts[slot] - 1;
  if (rank < Limit.Cuts) cutCounts[slot]++;
  else if (cutCosts[--rank] <= cost) return;
  for (; rank > 0 && cutCosts[rank - 1] > cost; rank--) {
    cutCosts[rank] = cutCosts[rank - 1];
    const at = base + rank * Cut.Words;
    for (let word = 0; word < Cut.Words; word++) cuts[at + word] = cuts[at - Cut.Words + word];
  }
  cutCosts[rank] = cost;
  for (let word = 0; word < Cut.Words; word++) cuts[base + rank * Cut.Words + word] = merged[word];
}
