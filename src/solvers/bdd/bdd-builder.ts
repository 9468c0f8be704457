// Turns AIG edges into conjunctions of BDDs, and gives the variables their first order on the way.
import { parameters } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import type { Aig, Edge } from '../../ir/aig/aig.js';
import { coneOf, conjunctsOf } from '../../ir/aig/traverse.js';
import { EMPTY, FULL, type Bdd, type BddManager, type BddVariable } from './manager.js';

export class BddBuilder {
  /** By input node. The variable of a state's next value is one more than that of its current value. */
  private readonly variables = new Map<number, BddVariable>();
  /** The current and next inputs of a state, by the node of either. */
  private readonly pairs = new Map<number, readonly [Edge, Edge]>();
  /** The variable met last. New ones go below it, which interleaves words that meet bit by bit (Fujii et al.). */
  private last: BddVariable | undefined;

  constructor(
    private readonly aig: Aig,
    private readonly manager: BddManager,
    private readonly cutNodes = parameters.bdd.cutNodes,
  ) {}

  pair(current: Edge, next: Edge): void {
    this.pairs.set(current >> 1, [current, next]).set(next >> 1, [current, next]);
  }

  variableOf(input: Edge): BddVariable {
    if (!this.variables.has(input >> 1)) {
      const group = this.pairs.get(input >> 1) ?? [input];
      const first = this.manager.newVariables(group.length, this.last);
      group.forEach((member, index) => this.variables.set(member >> 1, first + index));
    }
    return (this.last = this.variables.get(input >> 1)!);
  }

  /** Places the variables under `roots`. */
  place(roots: readonly Edge[]): void {
    const { aig } = this;
    const lastUnder = new Map<number, BddVariable | undefined>();
    for (const root of roots) {
      for (const stack = [root >> 1]; stack.length > 0;) {
        const node = stack.pop()!;
        if (node < 0) lastUnder.set(~node, this.last);
        else if (aig.isInput(node)) this.variableOf(2 * node);
        else if (lastUnder.has(node)) this.last = lastUnder.get(node);
        else if (node > 0) stack.push(~node, aig.left(node) >> 1, aig.right(node) >> 1);
      }
    }
  }

  /**
   * Appends to `conjuncts`, which is held, BDDs whose conjunction is that of `edges` once cut variables are quantified.
   */
  *build(edges: readonly Edge[], conjuncts: Bdd[]): Work<void> {
    const { aig, manager } = this;
    const roots = edges.flatMap((edge) => conjunctsOf(aig, [edge]));
    this.place(roots);
    const cone = coneOf(aig, roots);
    const uses = new Map<number, number>();
    const use = (edge: Edge, change: number): number => {
      const left = (uses.get(edge >> 1) ?? 0) + change;
      uses.set(edge >> 1, left);
      return left;
    };
    for (const root of roots) use(root, 1);
    for (const node of cone) if (aig.isAnd(node)) for (const fanin of [aig.left(node), aig.right(node)]) use(fanin, 1);

    const built = manager.hold(new Map<number, Bdd>([[0, EMPTY]]));
    const bddOf = (edge: Edge): Bdd => built.get(edge >> 1)! ^ (edge & 1);
    for (const node of cone) {
      if (aig.isInput(node)) {
        built.set(node, manager.literal(this.variableOf(2 * node)));
        continue;
      }
      const fanins = [aig.left(node), aig.right(node)];
      const result = yield* manager.and(bddOf(fanins[0]), bddOf(fanins[1]));
      built.set(node, result);
      for (const fanin of fanins) if (use(fanin, -1) === 0) built.delete(fanin >> 1);
      if (this.cutNodes < Infinity && manager.size(result) > this.cutNodes)
        built.set(node, yield* this.cut(result, conjuncts));
    }
    for (const root of roots) if (bddOf(root) !== FULL) conjuncts.push(bddOf(root));
    manager.drop(built);
  }

  private *cut(definition: Bdd, conjuncts: Bdd[]): Work<Bdd> {
    const { manager } = this;
    const lowest = [...manager.support(definition)].reduce((a, b) => (manager.levels[a] > manager.levels[b] ? a : b));
    const held = manager.hold([manager.literal(manager.newVariables(1, lowest))]);
    held.push(yield* manager.and(held[0], definition));
    conjuncts.push(yield* manager.or(held[1], yield* manager.and(held[0] ^ 1, definition ^ 1)));
    manager.drop(held);
    return held[0];
  }
}
