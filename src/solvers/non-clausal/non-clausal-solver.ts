// Satisfiability of AIG edges in negation normal form. Only inputs and shared gates get variables.

import { sliceIsOver, type Work } from '../../base/work.js';
import type { Aig, Edge } from '../../ir/aig/aig.js';
import { Evaluator } from '../../ir/aig/evaluator.js';
import { coneOf } from '../../ir/aig/traverse.js';
import type { EdgeSolver } from '../cnf/edge-solver.js';
import { SatSolver, type Lit, type Var } from '../sat/solver.js';
import { isLiteral, junction, negation, type Formula } from './formula.js';
import { Matings } from './matings.js';
import { WatchedCuts } from './watched-cuts.js';

/** Every change to a cut walks its formula, so larger trees are split. */
const MAX_LITERALS = 24;

export class NonClausalSolver implements EdgeSolver {
  readonly sat: SatSolver;
  private readonly cuts: WatchedCuts;
  private readonly variables = new Map<number, Var>();
  private readonly evaluator: Evaluator;
  private pending: (readonly Edge[])[] = [];
  private assumptions: readonly Edge[] = [];

  /** `cdcl` decides variables by activity, `matings` along vertical paths. */
  constructor(
    readonly aig: Aig,
    search: 'cdcl' | 'matings',
  ) {
    this.cuts = search === 'matings' ? new Matings() : new WatchedCuts();
    this.sat = new SatSolver(undefined, this.cuts);
    this.variables.set(0, this.sat.newVariable());
    this.require(this.literal(0) ^ 1);
    this.evaluator = new Evaluator(aig, (node) =>
      aig.isInput(node) && this.variables.has(node) ? this.sat.modelValue(this.literal(2 * node)) : undefined,
    );
  }

  get conflicts(): number {
    return this.sat.conflicts;
  }

  assert(edge: Edge): void {
    this.addClause([edge]);
  }

  addClause(edges: readonly Edge[]): void {
    this.pending.push(edges.slice());
  }

  *decide(assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean> {
    const assumed = extraClause ? [this.aig.orAll(extraClause), ...assumptions] : assumptions;
    this.sat.endQuery();
    yield* this.encode([...this.pending.flat(), ...assumed]);
    for (const clause of this.pending)
      this.require(
        junction(
          false,
          clause.map((edge) => this.literal(edge)),
        ),
      );
    this.pending = [];
    this.assumptions = assumptions.slice();
    const satisfiable = yield* this.sat.decide(assumed.map((edge) => this.literal(edge)));
    if (satisfiable) this.evaluator.forget();
    return satisfiable;
  }

  value(edge: Edge): boolean {
    return this.evaluator.value(edge);
  }

  core(): Edge[] {
    return this.assumptions.filter((edge) => this.sat.isInCore(this.literal(edge)));
  }

  private literal(edge: Edge): Lit {
    return 2 * this.variables.get(edge >> 1)! + (edge & 1);
  }

  private *encode(roots: readonly Edge[]): Work<void> {
    const { aig, variables } = this;
    const cone = coneOf(aig, roots, (node) => variables.has(node));
    const uses = new Map(roots.map((root) => [root >> 1, 2]));
    for (const node of cone) {
      for (const fanin of [aig.left(node) >> 1, aig.right(node) >> 1]) uses.set(fanin, (uses.get(fanin) ?? 0) + 1);
    }
    const trees = new Map<number, { formula: Formula; size: number }>();
    const take = (edge: Edge): { formula: Formula; size: number } => {
      const tree = trees.get(edge >> 1);
      trees.delete(edge >> 1);
      if (!tree) return { formula: this.literal(edge), size: 1 };
      return edge & 1 ? { ...tree, formula: negation(tree.formula) } : tree;
    };
    for (const [index, node] of cone.entries()) {
      if (index % 1024 === 1023 && sliceIsOver()) yield;
      if (aig.isInput(node)) {
        variables.set(node, this.sat.newVariable());
        continue;
      }
      const [left, right] = [take(aig.left(node)), take(aig.right(node))];
      const tree = { formula: junction(true, [left.formula, right.formula]), size: left.size + right.size };
      if (uses.get(node) === 1 && 2 * tree.size <= MAX_LITERALS) trees.set(node, tree);
      else {
        variables.set(node, this.sat.newVariable());
        for (const branch of isLiteral(tree.formula) ? [] : tree.formula.branches) {
          this.require(junction(false, [this.literal(2 * node) ^ 1, branch]));
        }
        this.require(junction(false, [this.literal(2 * node), negation(tree.formula)]));
      }
    }
  }

  /** Takes a literal or a disjunction. One that is a plain clause gets the cheaper watches of clauses. */
  private require(formula: Formula): void {
    const branches = isLiteral(formula) ? [formula] : formula.branches;
    if (branches.every(isLiteral)) this.sat.addClause(branches);
    else this.cuts.add(formula);
    if (this.cuts instanceof Matings) this.cuts.require(formula);
  }
}
