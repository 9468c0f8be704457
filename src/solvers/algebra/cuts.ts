import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import type { Aig, Edge } from '../../ir/aig/aig.js';

/** A node as a function of up to three others. Bit `row` of the table is its value where leaf i has bit i of `row`. */
export interface Cut {
  readonly leaves: readonly number[];
  readonly table: number;
  /** Only its values in simulation say that the node is this function. */
  readonly isGuess?: boolean;
  /** The leaves never have the values of this row, so the function may be anything there. */
  readonly impossibleRow?: number;
  /** The gates from which it follows, where those are more than the node's own. */
  readonly gates?: readonly number[];
}

export const LEAF_TABLES = [0xaa, 0xcc, 0xf0];

/**
 * The cuts of each node, the smallest first. Their leaves rise, and the first is the node itself. `guess` may give a
 * node a second function of two older nodes, beside its gate.
 */
export function* enumerateCuts(aig: Aig, guess: (node: number) => Cut | undefined): Work<Cut[][]> {
  const cuts: Cut[][] = [[]];
  for (let node = 1; node < aig.size; node++) {
    const own: Cut[] = [{ leaves: [node], table: LEAF_TABLES[0] }];
    for (const top of aig.isAnd(node) ? [gateCut(aig, node), guess(node) ?? []].flat() : []) {
      const [lefts, rights] = top.leaves.map((leaf) => cuts[leaf]);
      for (const first of lefts)
        for (const second of rights) {
          const leaves = union(first.leaves, second.leaves);
          if (!leaves || own.some((cut) => cut.leaves.every((leaf) => leaves.includes(leaf)))) continue;
          const table = applyTable(top.table, [tableOn(first, leaves), tableOn(second, leaves)]) & 0xff;
          own.push({ leaves, table, isGuess: top.isGuess || first.isGuess || second.isGuess });
        }
      spend(100 * lefts.length * rights.length + 500 * own.length);
    }
    cuts.push(own.sort((a, b) => a.leaves.length - b.leaves.length).slice(0, parameters.algebra.maxCuts));
    if (sliceIsOver()) yield;
  }
  return cuts;
}

export function gateCut(aig: Aig, node: number): Cut {
  const [left, right] = [aig.left(node), aig.right(node)];
  return {
    leaves: [left >> 1, right >> 1],
    table: (LEAF_TABLES[0] ^ -(left & 1)) & (LEAF_TABLES[1] ^ -(right & 1)) & 0xff,
  };
}

function union(first: readonly number[], second: readonly number[]): number[] | undefined {
  const leaves: number[] = [];
  for (let a = 0, b = 0; a < first.length || b < second.length;) {
    if (leaves.length === 3) return undefined;
    const next = b === second.length || (a < first.length && first[a] < second[b]) ? first[a] : second[b];
    leaves.push(next);
    if (first[a] === next) a++;
    if (second[b] === next) b++;
  }
  return leaves;
}

function tableOn({ leaves, table }: Cut, wider: readonly number[]): number {
  return applyTable(
    table,
    leaves.map((leaf) => LEAF_TABLES[wider.indexOf(leaf)]),
  );
}

/** The function on 32 patterns at once. */
export function applyTable(table: number, words: readonly number[]): number {
  let result = 0;
  for (let row = 0; row < 1 << words.length; row++) {
    if (!((table >> row) & 1)) continue;
    let product = -1;
    for (let leaf = 0; leaf < words.length; leaf++) product &= (row >> leaf) & 1 ? words[leaf] : ~words[leaf];
    result |= product;
  }
  return result;
}

export function gatesOfTable(aig: Aig, table: number, leaves: readonly Edge[]): Edge {
  if (leaves.length === 0) return table & 1;
  const rest = leaves.slice(0, -1);
  return aig.ite(leaves.at(-1)!, gatesOfTable(aig, table >> (1 << rest.length), rest), gatesOfTable(aig, table, rest));
}
