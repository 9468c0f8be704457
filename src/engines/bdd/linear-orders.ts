// Orders of conjuncts that keep variables' lifetimes short (Chauhan's thesis, section 2.1). A row of the dependence
// matrix lists the variables of one conjunct; an order is a permutation of the rows, first conjoined first.
import { appendTo } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';

export interface DependenceMatrix {
  readonly rows: readonly (readonly number[])[];
  /** The variables of the set that the product starts with, and those that live to its end. */
  readonly fromStart: ReadonlySet<number>;
  readonly toEnd: ReadonlySet<number>;
}

export type LinearOrder = (matrix: DependenceMatrix) => Work<number[]>;

/** The normalised average lifetime, λ in the thesis, as a function of the order. */
export function lifetimeOf({ rows, fromStart, toEnd }: DependenceMatrix): (order: readonly number[]) => number {
  const variables = [...new Set(rows.flat())];
  const columns = variables.map((variable) => ({
    rows: [] as number[],
    first: fromStart.has(variable) ? -1 : rows.length,
    last: toEnd.has(variable) ? rows.length - 1 : -1,
  }));
  const columnOf = new Map(variables.map((variable, index) => [variable, columns[index]]));
  rows.forEach((row, index) => row.forEach((variable) => columnOf.get(variable)!.rows.push(index)));
  const places = new Int32Array(rows.length);
  return (order) => {
    for (let place = 0; place < order.length; place++) places[order[place]] = place;
    let total = 0;
    for (const column of columns) {
      let { first, last } = column;
      for (const row of column.rows) {
        first = Math.min(first, places[row]);
        last = Math.max(last, places[row]);
      }
      total += last - first + 1;
    }
    return total / ((rows.length + 1) * Math.max(1, columns.length));
  };
}

/** Swaps random rows, and keeps a swap that `accepts` its change in lifetime. Returns the best order seen. */
function* localSearch(
  matrix: DependenceMatrix,
  accepts: (change: number, progress: number, chance: number) => boolean,
): Work<number[]> {
  const lifetime = lifetimeOf(matrix);
  const order = matrix.rows.map((_, index) => index);
  const entries = matrix.rows.reduce((sum, row) => sum + row.length + 1, 1);
  const moves = Math.min(parameters.bdd.orderingReads / entries, 20 * order.length ** 2);
  let seed = 1;
  const random = (): number => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff;
  let current = lifetime(order);
  let best = { order: [...order], lifetime: current };
  for (let move = 0; move < moves; move++) {
    const a = Math.floor(random() * order.length);
    const b = Math.floor(random() * order.length);
    [order[a], order[b]] = [order[b], order[a]];
    const changed = lifetime(order);
    if (accepts(changed - current, move / moves, random())) current = changed;
    else [order[a], order[b]] = [order[b], order[a]];
    if (current < best.lifetime) best = { order: [...order], lifetime: current };
    if (sliceIsOver()) yield;
  }
  return best.order;
}

/** A rare move uphill leads out of local minima. */
export const hillClimbing: LinearOrder = (matrix) =>
  localSearch(matrix, (change, _progress, chance) => change <= 0 || chance < 1 / matrix.rows.length ** 2);

/** Cools exponentially, from about the change that one swap makes. */
export const annealing: LinearOrder = (matrix) =>
  localSearch(matrix, (change, progress, chance) => {
    const temperature = (0.1 / matrix.rows.length) * 0.001 ** progress;
    return chance < Math.exp(-change / temperature);
  });

type SharingGraph = readonly ReadonlyMap<number, number>[];

/** Bisects the sharing graph, puts the rows that touch the other half in the middle, and recurses on the four parts. */
export const partitioning: LinearOrder = function* (matrix) {
  const graph = yield* sharingGraph(matrix.rows);
  function* ordered(rows: number[]): Work<number[]> {
    if (rows.length <= 2) return rows;
    const [left, right] = yield* bisect(graph, rows);
    const [inLeft, inRight] = [new Set(left), new Set(right)];
    const touches = (row: number, half: Set<number>): boolean => [...graph[row].keys()].some((each) => half.has(each));
    return [
      ...(yield* ordered(left.filter((row) => !touches(row, inRight)))),
      ...(yield* ordered(left.filter((row) => touches(row, inRight)))),
      ...(yield* ordered(right.filter((row) => touches(row, inLeft)))),
      ...(yield* ordered(right.filter((row) => !touches(row, inLeft)))),
    ];
  }
  const order = yield* ordered(matrix.rows.map((_, index) => index));
  const lifetime = lifetimeOf(matrix);
  return lifetime(order) <= lifetime(order.toReversed()) ? order : order.reverse();
};

function* sharingGraph(rows: DependenceMatrix['rows']): Work<SharingGraph> {
  const graph = rows.map(() => new Map<number, number>());
  const users = new Map<number, number[]>();
  for (const [row, variables] of rows.entries()) {
    for (const variable of variables) {
      for (const other of users.get(variable) ?? []) {
        const weight = (graph[row].get(other) ?? 0) + 1 / (variables.length + rows[other].length);
        graph[row].set(other, weight);
        graph[other].set(row, weight);
      }
      appendTo(users, variable, row);
    }
    if (sliceIsOver()) yield;
  }
  return graph;
}

/** Kernighan and Lin: exchange the best pairs in turn, keep the best prefix of the exchanges, repeat while it gains. */
function* bisect(graph: SharingGraph, rows: readonly number[]): Work<[number[], number[]]> {
  const sides = new Map(rows.map((row, index) => [row, 2 * index < rows.length ? 1 : -1]));
  for (let pass = 0; pass < 8; pass++) {
    const gains = new Map<number, number>();
    for (const [row, side] of sides) {
      let gain = 0;
      for (const [other, weight] of graph[row]) gain -= weight * side * (sides.get(other) ?? 0);
      gains.set(row, gain);
    }
    const moved: number[] = [];
    let total = 0;
    let best = { total: 1e-9, count: 0 };
    while (moved.length < rows.length - (rows.length % 2)) {
      const side = moved.length % 2 ? -1 : 1;
      const [row, gain] = [...gains]
        .filter(([each]) => sides.get(each) === side)
        .reduce((a, b) => (b[1] > a[1] ? b : a));
      gains.delete(row);
      moved.push(row);
      total += gain;
      for (const [other, weight] of graph[row]) {
        if (gains.has(other)) gains.set(other, gains.get(other)! + 2 * weight * side * sides.get(other)!);
      }
      if (side < 0 && total > best.total) best = { total, count: moved.length };
      if (sliceIsOver()) yield;
    }
    if (best.count === 0) break;
    for (const row of moved.slice(0, best.count)) sides.set(row, -sides.get(row)!);
  }
  return [rows.filter((row) => sides.get(row) === 1), rows.filter((row) => sides.get(row) === -1)];
}
