// The smallest formulas for the functions of four variables, found by trying all pairs of smaller ones. An exclusive or
// costs three gates, since it reads each operand twice.
import { ALL_ONES, PROJECTIONS } from '../../ir/aig/truth-table.js';

/** Functions that need more gates seldom occur in circuits. */
const MAX_GATES = 7;
export const WAYS = 6;
export const UNKNOWN_COST = 99;

export const enum Way {
  And,
  Nand,
  Xor,
}

export interface Formulas {
  /** By truth table. */
  readonly costs: Uint8Array;
  readonly counts: Uint8Array;
  /** For each function that is false where all variables are, `WAYS` triples: a `Way` and two truth tables. */
  readonly ways: Uint16Array;
}

/** Where a function's ways start. */
export const waysOf = (table: number): number => 3 * WAYS * (table >> 1);

let known: Formulas | undefined;

export function smallestFormulas(): Formulas {
  if (known) return known;
  const costs = new Uint8Array(ALL_ONES + 1).fill(UNKNOWN_COST);
  const counts = new Uint8Array(ALL_ONES + 1);
  const ways = new Uint16Array(waysOf(ALL_ONES + 1));
  const levels = [PROJECTIONS.flatMap((table) => [table, table ^ ALL_ONES])];
  for (const table of [0, ALL_ONES, ...levels[0]]) costs[table] = 0;
  const note = (table: number, cost: number, way: Way, first: number, second: number): void => {
    if (costs[table] > cost) {
      costs[table] = costs[table ^ ALL_ONES] = cost;
      levels[cost].push(table, table ^ ALL_ONES);
    }
    if (counts[table] === WAYS) return;
    const at = waysOf(table) + 3 * counts[table]++;
    [ways[at], ways[at + 1], ways[at + 2]] = [way, first, second];
  };
  const combine = (cost: number, isXor: boolean): void => {
    for (let smaller = 0, sum = cost - (isXor ? 3 : 1); 2 * smaller <= sum; smaller++) {
      for (const first of levels[smaller]) {
        for (const second of levels[sum - smaller]) {
          const table = isXor ? first ^ second : first & second;
          if (costs[table] < cost || (2 * smaller === sum && first >= second) || (isXor && (first | second) & 1))
            continue;
          note(
            table & 1 ? table ^ ALL_ONES : table,
            cost,
            isXor ? Way.Xor : table & 1 ? Way.Nand : Way.And,
            first,
            second,
          );
        }
      }
    }
  };
  for (let cost = 1; cost <= MAX_GATES; cost++) {
    levels.push([]);
    combine(cost, true);
    combine(cost, false);
  }
  return (known = { costs, counts, ways });
}
