// Satisfiability of the edges of an AIG, which may go on growing between queries.
import { grown } from '../../base/memory.js';
import { SatSolver, type Lit, type Var } from '../sat/solver.js';
import type { Work } from '../../base/work.js';
import { TRUE, type Aig, type Edge } from '../../ir/aig/aig.js';
import { CnfCover } from './cnf-cover.js';
import { CnfEncoder } from './cnf-encoder.js';
import { Evaluator } from '../../ir/aig/evaluator.js';

/** What the clausal and the non-clausal solvers have in common. */
export interface EdgeSolver {
  readonly aig: Aig;
  assert(edge: Edge): void;
  addClause(edges: readonly Edge[]): void;
  /** Whether all that was added, the assumptions and, for this query alone, `extraClause` can hold together. */
  decide(assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean>;
  /** The value of any edge in the last model. Inputs that the query did not involve are false. */
  value(edge: Edge): boolean;
  /** Assumptions that suffice for the last refutation, in the order in which they were given. */
  core(): Edge[];
}

export interface AigSolverOptions {
  /** Search only the cones of the query and of what was added. Pays when queries are many and touch small parts. */
  readonly limitToCone?: boolean;
  /**
   * Start each search at the gates under the last assumption. Pays when each query asks about another corner of a large
   * formula, all of which the solver would otherwise assign first.
   */
  readonly focuses?: boolean;
  /** Lets several solvers on one AIG share the work of choosing an encoding. */
  readonly cover?: CnfCover;
}

const FEWEST_TO_FOCUS = 3000;
const FOCUS_VARIABLES = 1000;

export class AigSolver implements EdgeSolver {
  readonly sat = new SatSolver();
  private readonly encoder: CnfEncoder;
  private readonly evaluator: Evaluator;
  private readonly limitToCone: boolean;
  private readonly focuses: boolean;
  /** Clauses wait for the next query, where their encoding can be paused. */
  private pending: (readonly Edge[])[] = [];
  private assumptions: readonly Edge[] = [];
  /** For each variable, where its fanins start in `fanins`; they end at a negative entry. */
  private faninStart = new Int32Array(64);
  private readonly fanins: Var[] = [];
  private readonly stack: Var[] = [];

  constructor(
    readonly aig: Aig,
    options: AigSolverOptions = {},
  ) {
    this.limitToCone = options.limitToCone ?? false;
    this.focuses = options.focuses ?? false;
    this.encoder = new CnfEncoder(options.cover ?? new CnfCover(aig), {
      newVariable: (_node, fanins) => this.newVariable(fanins),
      addClause: (lits) => this.sat.addClause(lits),
    });
    this.evaluator = new Evaluator(aig, (node) => this.assigned(2 * node));
  }

  assert(edge: Edge): void {
    this.addClause([edge]);
  }

  addClause(edges: readonly Edge[]): void {
    if (!edges.includes(TRUE)) this.pending.push(edges.slice());
  }

  *decide(assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean> {
    if (!this.isReadyFor(assumptions, extraClause)) yield* this.encodeFor(assumptions, extraClause);
    this.begin(assumptions, extraClause);
    const satisfiable = yield* this.sat.conclude();
    if (satisfiable) this.evaluator.forget();
    return satisfiable;
  }

  /** As `decide`, but undefined once the query has met so many conflicts. */
  *attempt(conflicts: number, assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean | undefined> {
    if (!this.isReadyFor(assumptions, extraClause)) yield* this.encodeFor(assumptions, extraClause);
    this.begin(assumptions, extraClause);
    const satisfiable = yield* this.sat.attempt(conflicts);
    if (satisfiable) this.evaluator.forget();
    return satisfiable;
  }

  value(edge: Edge): boolean {
    return this.assigned(edge) ?? this.evaluator.value(edge);
  }

  /** The value that the last model gave the edge's own variable, if it has one and the query involved it. */
  assigned(edge: Edge): boolean | undefined {
    if (!this.encoder.has(edge)) return undefined;
    const lit = this.encoder.literal(edge);
    return this.sat.isInModel(lit >> 1) ? this.sat.modelValue(lit) : undefined;
  }

  core(): Edge[] {
    return this.assumptions.filter((edge) => this.isInCore(edge));
  }

  /** Whether an assumption of the last query is in its core. */
  isInCore(edge: Edge): boolean {
    return this.sat.isInCore(this.encoder.literal(edge));
  }

  /** How much the edge's variable took part in recent conflicts; comparable within this solver alone. */
  activity(edge: Edge): number {
    return this.encoder.has(edge) ? this.sat.activity(this.encoder.literal(edge) >> 1) : 0;
  }

  private isReadyFor(assumptions: readonly Edge[], extraClause: readonly Edge[] = []): boolean {
    for (const clause of this.pending) if (!this.hasAll(clause)) return false;
    return this.hasAll(assumptions) && this.hasAll(extraClause);
  }

  private hasAll(edges: readonly Edge[]): boolean {
    for (const edge of edges) if (!this.encoder.has(edge)) return false;
    return true;
  }

  private encodeFor(assumptions: readonly Edge[], extraClause: readonly Edge[] = []): Work<void> {
    return this.encoder.encode([...this.pending.flat(), ...assumptions, ...extraClause]);
  }

  private begin(assumptions: readonly Edge[], extraClause: readonly Edge[] | undefined): void {
    const { sat } = this;
    sat.endQuery();
    if (this.pending.length > 0) {
      for (const clause of this.pending) sat.addClause(this.literals(clause, true));
      this.pending = [];
    }
    this.assumptions = assumptions.slice();
    const lits = this.literals(assumptions, false);
    sat.beginQuery(lits, extraClause && this.literals(extraClause, false));
    if (this.focuses && sat.variables > FEWEST_TO_FOCUS && lits.length > 0) sat.favour(this.near(lits.at(-1)! >> 1));
  }

  /** The top of a cone, nearest first. */
  private near(root: Var): Var[] {
    const { fanins, faninStart } = this;
    const found = new Set([root]);
    for (const variable of found) {
      if (found.size >= FOCUS_VARIABLES) break;
      for (let at = faninStart[variable]; fanins[at] >= 0; at++) found.add(fanins[at]);
    }
    return [...found];
  }

  /** Also wakes the edges' cones, for the next query or for good. */
  private literals(edges: readonly Edge[], forGood: boolean): Lit[] {
    const { sat, stack, fanins, faninStart } = this;
    const lits: Lit[] = [];
    for (const edge of edges) {
      const lit = this.encoder.literal(edge);
      lits.push(lit);
      if (sat.wake(lit >> 1, forGood)) stack.push(lit >> 1);
    }
    while (stack.length > 0) {
      for (let at = faninStart[stack.pop()!]; fanins[at] >= 0; at++) {
        if (sat.wake(fanins[at], forGood)) stack.push(fanins[at]);
      }
    }
    return lits;
  }

  private newVariable(fanins: readonly Lit[]): Var {
    const variable = this.sat.newVariable(this.limitToCone);
    if (variable >= this.faninStart.length) this.faninStart = grown(this.faninStart, 2 * variable);
    this.faninStart[variable] = this.fanins.length;
    for (const fanin of fanins) this.fanins.push(fanin >> 1);
    this.fanins.push(-1);
    return variable;
  }
}
