// The part of a circuit on which algebra works. Logic that both sides have under their operands is left out: its nodes
// become inputs, and what holds for any values of those holds for the true ones.
import { Aig, type Edge } from '../../ir/aig/aig.js';
import { coneOf, Copier } from '../../ir/aig/traverse.js';
import type { GateSweeper } from './gate-sweeper.js';

export class Window {
  readonly aig = new Aig();
  /** For those of its inputs that are inputs of the whole circuit too, their edges there. */
  readonly origins = new Map<Edge, Edge>();
  private readonly copier: Copier;

  /**
   * The gates under `roots`, down to those that sweeping has merged with the logic of `operands`. Synthesis may have
   * reached past an operand, so that logic is kept as far as it reads a node which `roots` read by another way. With
   * `keepsAll`, all of it is.
   */
  constructor(sweeper: GateSweeper, roots: readonly Edge[], operands: readonly Edge[], keepsAll: boolean) {
    const { aig, origins } = this;
    const swept = sweeper.solver.aig;
    const inputFor = (origin: Edge | undefined): Edge => {
      const input = aig.input();
      if (origin !== undefined) origins.set(input, origin);
      return input;
    };
    const images = operands.map((operand) => sweeper.imageOf(operand));
    const below = coneOf(swept, images);
    const common = new Set([0, ...below]);
    const border: number[] = [];
    const above = coneOf(
      sweeper.aig,
      roots,
      (node) => common.has(sweeper.imageOf(2 * node) >> 1) && border.push(node) > 0,
    );

    const own = new Set(images.map((image) => image >> 1));
    const bypasses = new Set(
      border.map((node) => sweeper.imageOf(2 * node) >> 1).filter((node) => node > 0 && !own.has(node)),
    );
    const kept = new Set<number>();
    const leadsOn = (edge: Edge): boolean => keepsAll || kept.has(edge >> 1) || bypasses.has(edge >> 1);
    for (const node of below)
      if (swept.isAnd(node) && (leadsOn(swept.left(node)) || leadsOn(swept.right(node)))) kept.add(node);
    const lower = new Copier(swept, aig, (input) => inputFor(sweeper.originOf(input)));
    const isLeaf = (node: number): boolean => {
      if (swept.isAnd(node) && !kept.has(node)) lower.set(2 * node, inputFor(undefined));
      return swept.isAnd(node) && !kept.has(node);
    };
    for (const node of Int32Array.from(
      coneOf(
        swept,
        border.map((each) => sweeper.imageOf(2 * each)),
        isLeaf,
      ),
    ).sort())
      lower.copy(2 * node);

    this.copier = new Copier(sweeper.aig, aig, inputFor);
    for (const node of border) this.copier.set(2 * node, lower.copy(sweeper.imageOf(2 * node)));
    for (const node of Int32Array.from(above).sort()) this.copier.copy(2 * node);
    this.isWhole = keepsAll || kept.size === below.filter((node) => swept.isAnd(node)).length;
  }

  /** Nothing was left out. */
  readonly isWhole: boolean;

  copyOf(edge: Edge): Edge {
    return this.copier.copy(edge);
  }
}
