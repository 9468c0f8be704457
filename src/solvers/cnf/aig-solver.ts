import { parameters } from '../../base/parameters.js';
import { spend, type Work } from '../../base/work.js';
import { FALSE, TRUE, type Aig, type Edge } from '../../ir/aig/aig.js';
import type { Clause } from '../../ir/aig/netlist.js';
import type { Lit, Var } from '../sat/literal.js';
import { SatSolver } from '../sat/solver.js';
import type { CnfCover } from './cnf-cover.js';
import { ClausalSolver } from './edge-solver.js';

export interface AigSolverOptions {
  /**
   * Start each search at the gates under the last assumption. Pays when each query asks about another corner of a large
   * formula, all of which the solver would otherwise assign first.
   */
  readonly focuses?: boolean;
  readonly cover?: CnfCover;
}

/** For queries that are few or hard. Each involves all that the solver has seen. */
export class AigSolver extends ClausalSolver {
  /** Clauses wait for the next query, where their encoding can be paused. */
  private pending: Clause[] = [];

  constructor(
    aig: Aig,
    private readonly options: AigSolverOptions = {},
    readonly sat = new SatSolver(),
  ) {
    super(aig, sat, options.cover);
  }

  addClause(edges: readonly Edge[]): void {
    if (!edges.includes(TRUE)) this.pending.push(edges.slice());
  }

  *attempt(conflicts: number, assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean | undefined> {
    const { sat, encoder } = this;
    const roots = this.pending.flat().concat(assumptions, extraClause ?? []);
    if (!encoder.hasAll(roots)) yield* encoder.encode(roots);
    for (const clause of this.pending) sat.addClause(this.literals(clause));
    this.pending = [];
    this.assumptions = assumptions.slice();
    const lits = this.literals(assumptions);
    sat.beginQuery(lits, extraClause && this.literals(extraClause));
    if (this.options.focuses && sat.variables > parameters.sat.focusFrom && lits.length > 0)
      sat.favour(this.near(lits.at(-1)! >> 1));
    const isSatisfiable = yield* sat.attempt(conflicts);
    if (isSatisfiable) this.noteModel();
    return isSatisfiable;
  }

  /** A constant where the clauses alone have fixed the edge, and otherwise the edge. */
  simplified(edge: Edge): Edge {
    const value = this.encoder.has(edge) ? this.sat.fixedValue(this.encoder.literal(edge)) : undefined;
    return value === undefined ? edge : value ? TRUE : FALSE;
  }

  literalOf(edge: Edge): Lit {
    return this.encoder.literal(edge);
  }

  edgeOf(lit: Lit): Edge {
    return 2 * this.definitions.nodes[lit >> 1] + (lit & 1);
  }

  /** How much the edge's variable took part in recent conflicts; comparable within this solver alone. */
  activity(edge: Edge): number {
    return this.encoder.has(edge) ? this.sat.activity(this.encoder.literal(edge) >> 1) : 0;
  }

  /** The top of a cone, nearest first. */
  private near(root: Var): Var[] {
    const { fanins, starts } = this.definitions;
    const found = new Set([root]);
    for (const variable of found) {
      if (found.size >= parameters.sat.focusVariables) break;
      for (let at = starts[variable]; at < starts[variable + 1]; at++) found.add(fanins[at] >> 1);
    }
    spend(100 * found.size);
    return [...found];
  }
}
