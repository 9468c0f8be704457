// Writes the cones of an AIG into a SAT solver, as they are needed, along the gates of a `CnfCover`.
import { grown } from '../../base/memory.js';
import type { Lit, Var } from '../sat/literal.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import type { CnfCover } from './cnf-cover.js';
import { ALL_ONES, sumOfProducts } from '../../ir/aig/truth-table.js';

export interface ClauseSink {
  /** A variable for `node`, which the clauses that follow define in terms of `fanins`. */
  newVariable(node: number, fanins: readonly Lit[]): Var;
  addClause(lits: readonly Lit[]): void;
}

export class CnfEncoder {
  /** One more than each node's variable; zero for none. */
  private variables = new Int32Array(0);

  constructor(
    private readonly cover: CnfCover,
    private readonly sink: ClauseSink,
  ) {}

  has(edge: Edge): boolean {
    return edge >> 1 < this.variables.length && this.variables[edge >> 1] !== 0;
  }

  /** The literal of an encoded edge. */
  literal(edge: Edge): Lit {
    return 2 * (this.variables[edge >> 1] - 1) + (edge & 1);
  }

  *encode(roots: readonly Edge[]): Work<void> {
    const { cover } = this;
    yield* cover.map(roots);
    this.fit();
    const stack = roots.map((root) => root >> 1).reverse();
    for (let steps = 1; stack.length > 0; steps++) {
      if (steps % 4096 === 0 && sliceIsOver()) yield;
      const node = stack[stack.length - 1];
      if (this.variables[node] !== 0) stack.pop();
      else if (cover.aig.isAnd(node)) this.defineOrDescend(node, stack);
      else {
        const output = this.define(node, []);
        if (node === 0) this.sink.addClause([output ^ 1]);
      }
    }
  }

  private fit(): void {
    const { size } = this.cover.aig;
    if (size > this.variables.length) this.variables = grown(this.variables, Math.ceil(1.25 * size));
  }

  private define(node: number, fanins: readonly Lit[]): Lit {
    const variable = this.sink.newVariable(node, fanins);
    this.variables[node] = variable + 1;
    return 2 * variable;
  }

  private defineOrDescend(node: number, stack: number[]): void {
    const conjuncts = this.cover.conjuncts(node);
    const leaves = conjuncts ?? this.cover.leaves(node);
    const height = stack.length;
    for (const leaf of leaves) if (this.variables[leaf >> 1] === 0) stack.push(leaf >> 1);
    if (stack.length > height) return;

    const fanins = leaves.map((leaf) => this.literal(leaf));
    const output = this.define(node, fanins);
    if (conjuncts) {
      for (const fanin of fanins) this.sink.addClause([output ^ 1, fanin]);
      this.sink.addClause([output, ...fanins.map((fanin) => fanin ^ 1)]);
    } else {
      this.addImplications(this.cover.table(node), fanins, output);
      this.addImplications(this.cover.table(node) ^ ALL_ONES, fanins, output ^ 1);
    }
  }

  private addImplications(table: number, fanins: readonly Lit[], output: Lit): void {
    for (const cube of sumOfProducts(table)) {
      const clause = [output];
      for (let index = 0; index < fanins.length; index++) {
        const signs = (cube >> (2 * index)) & 3;
        if (signs !== 0) clause.push(fanins[index] ^ (signs & 1));
      }
      this.sink.addClause(clause);
    }
  }
}
