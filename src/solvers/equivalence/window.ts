// The part of a circuit on which algebra works. Logic that both sides have under their operands is left out: its nodes
// become inputs, and what holds for any values of those holds for the true ones.
import { Aig, type Edge } from '../../ir/aig/aig.js';
import { coneOf, Copier } from '../../ir/aig/traverse.js';
import type { GateSweeper } from './gate-sweeper.js';

export class Window {
  readonly aig = new Aig();
  /** For those of its inputs that are inputs of the whole circuit too, their edges there. */
  readonly origins = new Map<Edge, Edge>();
  /** For its other inputs, the gates of the swept graph that they stand for. */
  readonly cuts = new Map<Edge, Edge>();
  /** The nodes that are copied by way of the swept graph. */
  readonly border = new Set<number>();
  /** From the swept graph, and from the whole circuit. */
  readonly lower: Copier;
  readonly upper: Copier;
  /** Nothing was left out. */
  readonly isWhole: boolean;

  /**
   * The gates under `roots`, down to those that sweeping has merged with the logic of `operands`. Synthesis may have
   * reached past an operand, so that logic is kept as far as it reads a node which `roots` read by another way. With
   * `keepsAll`, all of it is.
   */
  constructor(sweeper: GateSweeper, roots: readonly Edge[], operands: readonly Edge[], keepsAll: boolean) {
    const { aig, origins, cuts, border } = this;
    const swept = sweeper.solver.aig;
    const inputFor = (source: Edge, sources = origins): Edge => {
      const input = aig.input();
      sources.set(input, source);
      return input;
    };
    const images = operands.map((operand) => sweeper.imageOf(operand));
    const below = coneOf(swept, images);
    const common = new Set([0, ...below]);
    const above = coneOf(
      sweeper.aig,
      roots,
      (node) => common.has(sweeper.imageOf(2 * node) >> 1) && Boolean(border.add(node)),
    );

    const own = new Set(images.map((image) => image >> 1));
    const bypasses = new Set(
      [...border].map((node) => sweeper.imageOf(2 * node) >> 1).filter((node) => node > 0 && !own.has(node)),
    );
    const kept = new Set<number>();
    const leadsOn = (edge: Edge): boolean => keepsAll || kept.has(edge >> 1) || bypasses.has(edge >> 1);
    for (const node of below)
      if (swept.isAnd(node) && (leadsOn(swept.left(node)) || leadsOn(swept.right(node)))) kept.add(node);
    const lower = (this.lower = new Copier(swept, aig, (input) => inputFor(sweeper.originOf(input))));
    const isLeaf = (node: number): boolean => {
      if (swept.isAnd(node) && !kept.has(node)) lower.set(2 * node, inputFor(2 * node, cuts));
      return swept.isAnd(node) && !kept.has(node);
    };
    for (const node of Int32Array.from(
      coneOf(
        swept,
        [...border].map((each) => sweeper.imageOf(2 * each)),
        isLeaf,
      ),
    ).sort())
      lower.copy(2 * node);

    this.upper = new Copier(sweeper.aig, aig, inputFor);
    for (const node of border) this.upper.set(2 * node, lower.copy(sweeper.imageOf(2 * node)));
    for (const node of Int32Array.from(above).sort()) this.upper.copy(2 * node);
    this.isWhole = keepsAll || kept.size === below.filter((node) => swept.isAnd(node)).length;
  }
}
