// A solver for large graphs of which a refutation needs little, as in a deep unrolling of a processor. A gate gets its
// clauses only once a model has leaned on a value that the gate does not really have; until then it is a free variable.
// Leaving clauses out can only add models, so a refutation stands. A model counts once plain simulation of its inputs
// makes the query true.
import { parameters } from '../../base/parameters.js';
import { SparseInts } from '../../base/sparse.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { FALSE, TRUE, type Aig, type Edge } from '../../ir/aig/aig.js';
import { Evaluator } from '../../ir/aig/evaluator.js';
import type { Clause } from '../../ir/aig/netlist.js';
import { ALL_ONES, PROJECTIONS } from '../../ir/aig/truth-table.js';
import type { Lit } from '../sat/literal.js';
import { SatSolver } from '../sat/solver.js';
import { CnfCover } from './cnf-cover.js';
import { writeGate } from './cnf-encoder.js';
import { Shape } from './definitions.js';

export class LazySolver {
  readonly sat = new SatSolver();
  private readonly cover: CnfCover;
  /** One more than each node's variable; zero for none. */
  private readonly variables = new SparseInts();
  /** By variable: its node, and once it has its clauses, its truth table or `Shape` and the edges that it reads. */
  private readonly nodes: number[] = [];
  private readonly shapes: number[] = [];
  private readonly fanins: (readonly Edge[] | undefined)[] = [];
  private readonly clauses: Clause[] = [];
  private added = 0;
  private readonly simulation: Evaluator;
  rounds = 0;

  constructor(readonly aig: Aig) {
    this.cover = new CnfCover(aig);
    this.simulation = new Evaluator(aig, (node) =>
      aig.isInput(node) && this.has(node) ? this.inModel(2 * node) : undefined,
    );
    this.sat.addClause([this.literal(TRUE)]);
  }

  assert(edge: Edge): void {
    this.addClause([edge]);
  }

  addClause(edges: Clause): void {
    if (!edges.includes(TRUE)) this.clauses.push(edges);
  }

  value(edge: Edge): boolean {
    return this.simulation.value(edge);
  }

  /** A constant where the clauses alone have fixed the edge, and otherwise the edge. */
  simplified(edge: Edge): Edge {
    const value = this.has(edge >> 1) ? this.sat.fixedValue(this.literal(edge)) : undefined;
    return value === undefined ? edge : value ? TRUE : FALSE;
  }

  /** Negative where the edge has no variable yet. */
  literalOf(edge: Edge): Lit {
    return this.has(edge >> 1) ? this.literal(edge) : -1;
  }

  edgeOf(lit: Lit): Edge {
    return 2 * this.nodes[lit >> 1] + (lit & 1);
  }

  *attempt(conflicts: number, assumptions: readonly Edge[]): Work<boolean | undefined> {
    const { sat, clauses } = this;
    yield* this.cover.map(clauses.slice(this.added).flat().concat(assumptions));
    for (; this.added < clauses.length; this.added++)
      sat.addClause(clauses[this.added].map((edge) => this.literal(edge)));
    for (const limit = sat.conflicts + conflicts; ; this.rounds++) {
      sat.beginQuery(assumptions.map((edge) => this.literal(edge)));
      const answer = yield* sat.attempt(limit - sat.conflicts);
      if (!answer) return answer;
      this.simulation.forget();
      const broken = [...assumptions.map((edge) => [edge]), ...clauses].filter(
        (clause) => !clause.some((edge) => this.value(edge)),
      );
      if (broken.length === 0) return true;
      yield* this.expand(this.culprits(broken.map((clause) => clause.find((edge) => this.inModel(edge))!)));
    }
  }

  /** The gates without clauses on whose false values the model's values of `roots` rest. */
  private culprits(roots: readonly Edge[]): number[] {
    const found = new Set(roots.map((root) => root >> 1));
    const culprits: number[] = [];
    for (const node of found) {
      const variable = this.variables.get(node) - 1;
      const fanins = this.fanins[variable];
      if (!fanins) culprits.push(node);
      else
        for (const fanin of this.blamed(node, this.shapes[variable], fanins, (edge) => this.inModel(edge)))
          found.add(fanin >> 1);
    }
    spend(300 * found.size);
    return culprits;
  }

  /** Of some fanins that force the gate's value in the model, those that simulation does not confirm. */
  private blamed(node: number, shape: number, fanins: readonly Edge[], valueOf: (edge: Edge) => boolean): Edge[] {
    const isWrong = (edge: Edge): boolean => valueOf(edge) !== this.value(edge);
    const isHigh = valueOf(2 * node);
    if (shape === Shape.Conjunction) return isHigh ? fanins.filter(isWrong) : [fanins.find((edge) => !valueOf(edge))!];
    const other = isHigh ? shape ^ ALL_ONES : shape;
    const rowsOf = (index: number): number => PROJECTIONS[index] ^ -Number(!valueOf(fanins[index]));
    let kept = (1 << fanins.length) - 1;
    return fanins.filter((fanin, index) => {
      if (!isWrong(fanin)) return false;
      let rows = other;
      for (let each = 0; each < fanins.length; each++) if (each !== index && (kept >> each) & 1) rows &= rowsOf(each);
      if (rows === 0) kept ^= 1 << index;
      return rows !== 0;
    });
  }

  /** Gives clauses to the gates and to some levels under them. Each round costs a whole model, so it adds far more than it must. */
  private *expand(gates: readonly number[]): Work<void> {
    const { expansionLevels, expansionShare } = parameters.sat;
    const wanted = (1 + expansionShare) * this.nodes.length;
    const seen = new Set(gates);
    for (let level = 0; gates.length > 0 && (level < expansionLevels || this.nodes.length < wanted); level++) {
      const below: number[] = [];
      for (const gate of gates) {
        if (this.fanins[this.variables.get(gate) - 1]) continue;
        for (const fanin of this.define(gate)) {
          if (this.aig.isAnd(fanin >> 1) && !seen.has(fanin >> 1) && seen.add(fanin >> 1)) below.push(fanin >> 1);
        }
        spend(300);
        if (sliceIsOver()) yield;
      }
      gates = below;
    }
  }

  private define(gate: number): readonly Edge[] {
    const { cover } = this;
    const conjuncts = cover.conjuncts(gate);
    const fanins = conjuncts ?? cover.leaves(gate);
    const output = this.literal(2 * gate);
    const shape = conjuncts ? Shape.Conjunction : cover.table(gate);
    this.shapes[output >> 1] = shape;
    this.fanins[output >> 1] = fanins;
    writeGate(
      this.sat,
      output,
      shape,
      fanins.map((fanin) => this.literal(fanin)),
    );
    return fanins;
  }

  private has(node: number): boolean {
    return this.variables.get(node) !== 0;
  }

  private inModel(edge: Edge): boolean {
    return this.sat.modelValue(this.literal(edge));
  }

  private literal(edge: Edge): Lit {
    if (!this.has(edge >> 1)) {
      spend(500);
      const isHigh = this.rounds > 0 && this.value(edge & ~1);
      this.variables.set(edge >> 1, this.sat.newVariable() + 1);
      if (isHigh) this.sat.prefer(2 * this.nodes.length);
      this.nodes.push(edge >> 1);
      this.shapes.push(Shape.Leaf);
      this.fanins.push(undefined);
    }
    return 2 * (this.variables.get(edge >> 1) - 1) + (edge & 1);
  }
}
