// Writes the cones of an AIG into a SAT solver, as they are needed, along the gates of a `CnfCover`.
// Each gate is defined in both directions, since writing only the one that a query needs saves no time.
import { SparseInts } from '../../base/sparse.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import { ALL_ONES, sumOfProducts } from '../../ir/aig/truth-table.js';
import type { Lit, Var } from '../sat/literal.js';
import type { CnfCover } from './cnf-cover.js';
import { Shape } from './definitions.js';

export interface ClauseSink {
  /** A variable for `node`, which the clauses that follow define as a truth table or `Shape` on `fanins`. */
  newVariable(node: number, shape: number, fanins: readonly Lit[]): Var;
  addClause(lits: readonly Lit[]): void;
}

export class CnfEncoder {
  /** The inputs of the AIG that have variables. The list only grows. */
  readonly leaves: Edge[] = [];
  /** One more than each node's variable; zero for none. */
  private readonly variables = new SparseInts();

  constructor(
    private readonly cover: CnfCover,
    private readonly sink: ClauseSink,
  ) {}

  has(edge: Edge): boolean {
    return this.variables.get(edge >> 1) !== 0;
  }

  hasAll(edges: readonly Edge[]): boolean {
    for (let index = 0; index < edges.length; index++) if (!this.has(edges[index])) return false;
    return true;
  }

  /** The literal of an encoded edge. */
  literal(edge: Edge): Lit {
    return 2 * (this.variables.get(edge >> 1) - 1) + (edge & 1);
  }

  *encode(roots: readonly Edge[]): Work<void> {
    const { cover } = this;
    yield* cover.map(roots);
    const stack = roots.map((root) => root >> 1).reverse();
    for (let steps = 1; stack.length > 0; steps++) {
      if (steps % 1024 === 0 && sliceIsOver()) yield;
      const node = stack[stack.length - 1];
      if (this.has(2 * node)) stack.pop();
      else if (cover.aig.isAnd(node)) this.defineOrDescend(node, stack);
      else {
        const output = this.define(node, Shape.Leaf, []);
        if (node === 0) this.sink.addClause([output ^ 1]);
        else this.leaves.push(2 * node);
      }
    }
  }

  private define(node: number, shape: number, fanins: readonly Lit[]): Lit {
    spend(500);
    const variable = this.sink.newVariable(node, shape, fanins);
    this.variables.set(node, variable + 1);
    return 2 * variable;
  }

  private defineOrDescend(node: number, stack: number[]): void {
    const { cover, sink } = this;
    const conjuncts = cover.conjuncts(node);
    const fanins = conjuncts ?? cover.leaves(node);
    const height = stack.length;
    for (let index = 0; index < fanins.length; index++) {
      if (this.has(fanins[index])) fanins[index] = this.literal(fanins[index]);
      else stack.push(fanins[index] >> 1);
    }
    if (stack.length > height) return;
    const shape = conjuncts ? Shape.Conjunction : cover.table(node);
    writeGate(sink, this.define(node, shape, fanins), shape, fanins);
  }
}

/** The clauses which say that `output` is a truth table, or a conjunction, of `fanins`. */
export function writeGate(
  sink: Pick<ClauseSink, 'addClause'>,
  output: Lit,
  shape: number,
  fanins: readonly Lit[],
): void {
  if (shape === Shape.Conjunction) {
    for (const fanin of fanins) sink.addClause([output ^ 1, fanin]);
    return sink.addClause([output, ...fanins.map((fanin) => fanin ^ 1)]);
  }
  for (let sign = 0; sign < 2; sign++) {
    for (const cube of sumOfProducts(sign ? shape ^ ALL_ONES : shape)) {
      const clause = [output ^ sign];
      for (let index = 0; index < fanins.length; index++) {
        const signs = (cube >> (2 * index)) & 3;
        if (signs !== 0) clause.push(fanins[index] ^ (signs & 1));
      }
      sink.addClause(clause);
    }
  }
}
