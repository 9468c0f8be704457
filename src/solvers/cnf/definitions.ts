import { grown } from '../../base/memory.js';
import type { Lit, Var } from '../sat/literal.js';

/** In place of a truth table. */
export const enum Shape {
  Leaf = -1,
  Conjunction = -2,
}

/** What each variable of a solver stands for: a node of the AIG, as a function of the literals of older variables. */
export class Definitions {
  count = 0;
  /** By variable. Zero for one that stands for no node. */
  nodes = new Int32Array(64);
  /** By variable: a truth table over its fanins, or a `Shape`. */
  shapes = new Int32Array(64);
  /** A variable's fanins run from its entry to the next. */
  starts = new Int32Array(65);
  fanins = new Int32Array(256);

  /** Variables that were skipped become leaves. */
  define(variable: Var, node: number, shape: number, fanins: readonly Lit[]): void {
    if (variable >= this.nodes.length) {
      this.starts = grown(this.starts, 2 * variable + 1);
      this.shapes = grown(this.shapes, 2 * variable);
      this.nodes = grown(this.nodes, 2 * variable);
    }
    let end = this.starts[this.count];
    for (; this.count < variable; this.starts[++this.count] = end) this.shapes[this.count] = Shape.Leaf;
    if (end + fanins.length > this.fanins.length) this.fanins = grown(this.fanins, 2 * (end + fanins.length));
    for (let index = 0; index < fanins.length; index++) this.fanins[end++] = fanins[index];
    this.nodes[variable] = node;
    this.shapes[variable] = shape;
    this.starts[++this.count] = end;
  }
}
