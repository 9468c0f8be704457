// Backward rewriting (Ciesielski, Yu and others; Mahzoon, Große and Drechsler in RevSCA). Each gate in a polynomial is
// replaced by the polynomial of its function, from the outputs down. No step changes the polynomial's value, and over
// inputs alone it is zero for all their values only if it has no terms. The adders of a multiplier leave it linear.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import type { Aig } from '../../ir/aig/aig.js';
import { gateCut, type Cut } from './cuts.js';
import { addTerm, Monomials, ONE, type BitPolynomial, type Monomial } from './polynomial.js';

export interface Rewriting {
  /** Where terms were left: inputs such that the polynomial is not zero if they alone are 1. */
  readonly witness?: readonly number[];
}

/** In the term `coefficient` times `node` times `rest`, the node was replaced by its function. */
export interface Replacement {
  readonly node: number;
  readonly cut: Cut;
  readonly rest: readonly number[];
  readonly coefficient: bigint;
}

/** Rewrites a polynomial over the nodes of `aig`, modulo 2^width. Undefined where it grows too large. `log` gets each step. */
export function* rewrite(
  aig: Aig,
  adders: ReadonlyMap<number, Cut>,
  terms: readonly (readonly [nodes: readonly number[], coefficient: bigint])[],
  width: number,
  log?: Replacement[],
): Work<Rewriting | undefined> {
  const { order, functions } = ordered(
    aig,
    adders,
    terms.flatMap(([nodes]) => nodes),
  );
  const ranks = new Int32Array(aig.size);
  order.forEach((node, rank) => (ranks[node] = rank));
  const monomials = new Monomials();
  const monomialOf = (nodes: readonly number[]): Monomial =>
    nodes.reduce((product, node) => monomials.times(product, monomials.of(ranks[node])), ONE);

  // The terms are kept by their first node to be replaced, so a step touches only its own.
  const byTop = order.map((): BitPolynomial | undefined => undefined);
  let size = 0;
  const add = (monomial: Monomial, coefficient: bigint): void =>
    void (size += addTerm((byTop[monomials.top(monomial)] ??= new Map()), monomial, coefficient, width));
  for (const [nodes, coefficient] of terms) add(monomialOf(nodes), coefficient);
  const limit = parameters.algebra.growth * (size + order.length);

  for (let rank = order.length - 1; rank > 0 && size > 0; rank--) {
    const [own, cut] = [byTop[rank], functions.get(order[rank])];
    if (!own?.size || !cut) continue;
    const replacement = termsOfCut(cut).map(([nodes, factor]) => [monomialOf(nodes), factor] as const);
    size -= own.size;
    byTop[rank] = undefined;
    for (const [monomial, coefficient] of own) {
      const rest = monomials.rest(monomial);
      log?.push({ node: order[rank], cut, rest: monomials.nodesOf(rest).map((each) => order[each]), coefficient });
      for (const [part, factor] of replacement) add(monomials.times(rest, part), coefficient * factor);
      if (sliceIsOver()) yield;
    }
    if (size > limit) return undefined;
  }
  // Where only the nodes of a shortest monomial are 1, all the other monomials are 0.
  const left = byTop.flatMap((each) => [...(each?.keys() ?? [])].map((monomial) => monomials.nodesOf(monomial)));
  const shortest = left.reduce((best, nodes) => (nodes.length < best.length ? nodes : best), left[0]);
  return { witness: shortest?.map((rank) => order[rank]) };
}

/** The polynomial of a function, by the Möbius transform of its table. */
export function termsOfCut({ leaves, table, impossibleRow }: Cut): [nodes: number[], coefficient: bigint][] {
  const coefficients = Array.from({ length: 1 << leaves.length }, (_, row) => (table >> row) & 1);
  // With this value there, the product of the two leaves drops out.
  if (impossibleRow !== undefined)
    coefficients[impossibleRow] =
      coefficients[impossibleRow ^ 1] + coefficients[impossibleRow ^ 2] - coefficients[impossibleRow ^ 3];
  for (let bit = 1; bit < coefficients.length; bit *= 2)
    for (let row = 0; row < coefficients.length; row++) if (row & bit) coefficients[row] -= coefficients[row ^ bit];
  spend(1500);
  return coefficients.flatMap((coefficient, row) =>
    coefficient === 0 ? [] : [[leaves.filter((_, leaf) => (row >> leaf) & 1), BigInt(coefficient)]],
  );
}

/** The nodes under `roots`, each after those that its function reads, and those functions. Node 0 comes first. */
function ordered(
  aig: Aig,
  adders: ReadonlyMap<number, Cut>,
  roots: readonly number[],
): { order: number[]; functions: Map<number, Cut> } {
  const usable = new Map(adders);
  for (;;) {
    const functions = new Map<number, Cut>();
    const levels = new Map<number, number>();
    const cycle = levelsUnder(roots, levels, (node) =>
      aig.isAnd(node) ? getOrMake(functions, node, () => usable.get(node) ?? gateCut(aig, node)).leaves : [],
    );
    if (!cycle) {
      // A node is replaced as soon as its readers are. What is left of a blurred adder then cancels before it can spread.
      const depths = new Int32Array(aig.size);
      const nodes = [...levels.keys()];
      for (const node of nodes.toReversed())
        for (const leaf of functions.get(node)?.leaves ?? []) depths[leaf] = Math.max(depths[leaf], depths[node] + 1);
      const rankOf = (node: number): number => (aig.isInput(node) ? aig.size : depths[node]);
      return {
        order: [0, ...nodes.sort((a, b) => rankOf(b) - rankOf(a) || levels.get(b)! - levels.get(a)!)],
        functions,
      };
    }
    // The gates themselves have no cycle, so some node of this one reads a younger one.
    for (const node of cycle) if (usable.get(node)?.leaves.some((leaf) => leaf > node)) usable.delete(node);
  }
}

/** Fills `levels`, or gives a path that runs into a cycle. */
function levelsUnder(
  roots: readonly number[],
  levels: Map<number, number>,
  leavesOf: (node: number) => readonly number[],
): number[] | undefined {
  const entered = new Set<number>();
  for (const root of roots) {
    for (const path = levels.has(root) ? [] : [root]; path.length > 0;) {
      const node = path.at(-1)!;
      entered.add(node);
      spend(200);
      const leaves = leavesOf(node);
      const next = leaves.find((leaf) => !levels.has(leaf));
      if (next === undefined) levels.set(path.pop()!, Math.max(0, ...leaves.map((leaf) => levels.get(leaf)! + 1)));
      else if (entered.has(next)) return path.slice(path.indexOf(next));
      else path.push(next);
    }
  }
  return undefined;
}
