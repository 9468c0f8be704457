// Rudell's sifting: each group of tied variables moves through the order and stays where the BDDs were smallest. Nodes
// are rewritten in place, so every edge keeps its function.
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Node, type Bdd, type BddVariable, type NodeTable } from './node-table.js';

/** The table must hold no garbage. Stops after visiting about `budget` nodes. */
export function* sift(table: NodeTable, roots: Iterable<Bdd>, budget: number): Work<void> {
  const swapper = new Swapper(table, roots);
  const groups: BddVariable[][] = [];
  for (const variable of table.order) {
    if (table.isTied[variable]) groups[groups.length - 1].push(variable);
    else groups.push([variable]);
  }
  const weight = (group: BddVariable[]): number => group.reduce((sum, each) => sum + swapper.rows[each].length, 0);

  for (const group of groups.toSorted((a, b) => weight(b) - weight(a))) {
    if (swapper.work > budget) return;
    let place = groups.indexOf(group);
    let bestPlace = place;
    let bestSize = table.used;
    const move = (direction: number): void => {
      const upper = Math.min(place, place + direction);
      swapper.swapGroups(groups[upper], groups[upper + 1]);
      [groups[upper], groups[upper + 1]] = [groups[upper + 1], groups[upper]];
      place += direction;
    };
    const start = place;
    for (const direction of 2 * place < groups.length ? [-1, 1] : [1, -1]) {
      while (
        groups[place + direction] &&
        (table.used <= parameters.bdd.siftGrowth * bestSize || (start - place) * direction > 0)
      ) {
        move(direction);
        if (table.used < bestSize) [bestSize, bestPlace] = [table.used, place];
        if (swapper.isDueToPause()) yield;
      }
    }
    while (place !== bestPlace) {
      move(Math.sign(bestPlace - place));
      if (swapper.isDueToPause()) yield;
    }
  }
}

class Swapper {
  work = 0;
  /** Each variable's nodes. */
  readonly rows: number[][];
  private references: Int32Array;
  private nextLook = 0;

  constructor(
    private readonly table: NodeTable,
    roots: Iterable<Bdd>,
  ) {
    this.rows = table.levels.map(() => []);
    this.references = grown(new Int32Array(0), table.capacity);
    for (const root of roots) this.references[root >> 1]++;
    for (let node = 1; node < table.end; node++) {
      if (table.isFree(2 * node)) continue;
      this.rows[table.variableOf(2 * node)].push(node);
      this.references[table.low(2 * node) >> 1]++;
      this.references[table.high(2 * node) >> 1]++;
    }
  }

  isDueToPause(): boolean {
    if (this.work < this.nextLook) return false;
    spend(30 * (this.work - this.nextLook + 10_000));
    this.nextLook = this.work + 10_000;
    return sliceIsOver();
  }

  swapGroups(upper: readonly BddVariable[], lower: readonly BddVariable[]): void {
    for (const rising of lower) for (let index = upper.length - 1; index >= 0; index--) this.swap(upper[index], rising);
  }

  /** `x` lies directly above `y`. */
  private swap(x: BddVariable, y: BddVariable): void {
    const { table, rows } = this;
    table.order[++table.levels[x]] = x;
    table.order[--table.levels[y]] = y;
    const row = rows[x];
    this.work += row.length + 4;
    const rewritten: number[] = [];
    let kept = 0;
    for (const node of row) {
      if (table.variableOf(table.low(2 * node)) === y || table.variableOf(table.high(2 * node)) === y) {
        rewritten.push(node);
      } else row[kept++] = node;
    }
    if (rewritten.length === 0) return;
    row.length = kept;
    this.work += 4 * rewritten.length + rows[y].length;

    for (const node of rewritten) {
      const low = table.low(2 * node);
      const high = table.high(2 * node);
      const lowSplits = table.variableOf(low) === y;
      const highSplits = table.variableOf(high) === y;
      const newLow = this.branch(x, lowSplits ? table.low(low) : low, highSplits ? table.low(high) : high);
      const newHigh = this.branch(x, lowSplits ? table.high(low) : low, highSplits ? table.high(high) : high);
      table.unlink(node);
      table.link(node, y, newLow, newHigh);
      this.references[low >> 1]--;
      this.references[high >> 1]--;
    }
    // Only nodes of y can have died, since what lay below them now hangs from new nodes of x.
    const { references } = this;
    for (const node of rows[y]) {
      if (references[node] > 0) rewritten.push(node);
      else {
        references[table.nodes[node * Node.Words + Node.Low] >> 1]--;
        references[table.nodes[node * Node.Words + Node.High] >> 1]--;
        table.unlink(node);
        table.release(node);
      }
    }
    rows[y] = rewritten;
  }

  /** As the table's own, and counts a reference to the result. */
  private branch(variable: BddVariable, low: Bdd, high: Bdd): Bdd {
    const { table } = this;
    const { used } = table;
    const result = table.branch(variable, low, high);
    if (table.used > used) {
      if (table.capacity > this.references.length) this.references = grown(this.references, table.capacity);
      this.rows[variable].push(result >> 1);
      this.references[low >> 1]++;
      this.references[high >> 1]++;
    }
    this.references[result >> 1]++;
    return result;
  }
}
