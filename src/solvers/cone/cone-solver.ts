import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { negateIf, TRUE, type Aig, type Edge } from '../../ir/aig/aig.js';
import type { Clause } from '../../ir/aig/netlist.js';
import type { CnfCover } from '../cnf/cnf-cover.js';
import { Shape } from '../cnf/definitions.js';
import { ClausalSolver } from '../cnf/edge-solver.js';
import type { Lit, Var } from '../sat/literal.js';
import { DomainSolver } from './domain-solver.js';

/** A clause waits for the next query, where its encoding can be paused. */
interface Pending {
  readonly edges: Clause;
  readonly level?: number;
  /** By which to withdraw it. */
  readonly number?: number;
}

/**
 * For queries that are many, and each touch a small part of a large graph: a query involves only its own cone and
 * those of the clauses. A clause may belong to a level, and then counts only in queries of that level or a lower one.
 */
export class ConeSolver extends ClausalSolver {
  /** Of the next query. */
  level = Infinity;
  private pending: Pending[] = [];
  private lastNumber = 0;
  /** For each level, the literal that switches its clauses on. Each implies the next. */
  private readonly switches: Lit[] = [];
  /** Of the query for which the domain was made. */
  private domainLevel = Infinity;
  private domainRoots = 0;
  private readonly stack: Var[] = [];
  private queries = 0;

  constructor(
    aig: Aig,
    cover?: CnfCover,
    readonly sat = new DomainSolver(),
  ) {
    super(aig, sat, cover);
  }

  addClause(edges: readonly Edge[]): void {
    if (!edges.includes(TRUE)) this.pending.push({ edges: edges.slice() });
  }

  /** Gives the number by which to withdraw the clause. */
  addClauseAt(level: number, edges: Clause): number {
    this.pending.push({ edges, level, number: ++this.lastNumber });
    return this.lastNumber;
  }

  /** For a clause that others imply. It may stay for a while. */
  withdraw(number: number): void {
    this.sat.withdraw(number);
  }

  /** Gives an encoded input its value in level 0. It joins no query for that, since nothing else there can bear on it. */
  fixInLevelZero(literal: Edge): void {
    this.sat.addClause([this.encoder.literal(literal), this.switchOf(0) ^ 1]);
  }

  /** Encodes the edges and the clauses that wait. */
  *prepare(edges: readonly Edge[]): Work<void> {
    const { sat, encoder } = this;
    yield* encoder.encode(this.pending.flatMap((clause) => clause.edges).concat(edges));
    for (const { edges: clause, level, number } of this.pending) {
      const lits = this.literals(clause);
      sat.endQuery();
      for (const lit of lits) this.admit(lit >> 1, true);
      if (level === undefined) sat.addClause(lits);
      else sat.addWithdrawable([this.switchOf(level) ^ 1, ...lits], number!);
    }
    this.pending = [];
  }

  *attempt(conflicts: number, assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean | undefined> {
    const { sat, encoder, level } = this;
    if (this.pending.length > 0 || !encoder.hasAll(assumptions) || (extraClause && !encoder.hasAll(extraClause)))
      yield* this.prepare(assumptions.concat(extraClause ?? []));
    this.begin(level, assumptions, extraClause);
    const query = ++this.queries;
    for (const limit = sat.conflicts + conflicts; ;) {
      // A pause comes before the search, so that nothing can come between an answer and its reader.
      if (sliceIsOver()) yield;
      if (query !== this.queries) throw new Error('the solver was changed while a query was paused');
      const result = sat.search(limit);
      if (result) this.noteModel();
      if (result !== undefined || sat.conflicts >= limit) return result;
    }
  }

  /** The literals of the AIG's inputs in the domain of the last query, which had a model, as that has them. */
  leavesOfModel(): Edge[] {
    const { nodes, shapes, count } = this.definitions;
    const literals: Edge[] = [];
    for (const variable of this.sat.domain) {
      if (variable < count && shapes[variable] === Shape.Leaf && nodes[variable] !== 0)
        literals.push(negateIf(2 * nodes[variable], !this.sat.answer.value(2 * variable)));
    }
    return literals;
  }

  private begin(level: number, assumptions: readonly Edge[], extraClause: readonly Edge[] | undefined): void {
    const { sat, encoder, switches } = this;
    spend(600 + 40 * assumptions.length);
    this.assumptions = assumptions;
    const lits = sat.assumptions;
    lits.length = 0;
    // Queries that drop literals from one cube follow each other, and can go on in the domain of the first.
    let isKept =
      level === this.domainLevel &&
      assumptions.length > parameters.sat.keptDomainShare * this.domainRoots &&
      assumptions.length < this.domainRoots;
    if (level !== Infinity) lits.push(this.switchOf(level));
    for (let index = 0; index < assumptions.length; index++) {
      const lit = encoder.literal(assumptions[index]);
      lits.push(lit);
      isKept &&= sat.isInDomain(lit >> 1);
    }
    if (isKept) sat.endQuery();
    else {
      sat.clearDomain();
      this.domainLevel = level;
      this.domainRoots = assumptions.length;
    }
    const extra = extraClause && this.literals(extraClause);
    for (let each = level; each < switches.length; each++) sat.admit(switches[each] >> 1, false);
    for (let index = 0; extra && index < extra.length; index++) this.admit(extra[index] >> 1, false);
    for (let index = 0; index < lits.length; index++) this.admit(lits[index] >> 1, false);
    sat.begin(extra);
  }

  private switchOf(level: number): Lit {
    const { sat, switches } = this;
    while (switches.length <= level) {
      switches.push(2 * sat.newVariable());
      if (switches.length > 1) sat.addClause([switches.at(-2)! ^ 1, switches.at(-1)!]);
    }
    return switches[level];
  }

  /** Puts a variable and its cone into the domain. */
  private admit(root: Var, forGood: boolean): void {
    const { sat, stack } = this;
    if (!sat.admit(root, forGood)) return;
    const { fanins, starts } = this.definitions;
    let count = 0;
    for (stack.push(root); stack.length > 0; count++) {
      const variable = stack.pop()!;
      for (let at = starts[variable], end = starts[variable + 1]; at < end; at++)
        if (sat.admit(fanins[at] >> 1, forGood)) stack.push(fanins[at] >> 1);
    }
    spend(25 * count);
  }
}
