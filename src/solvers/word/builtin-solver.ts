import type { Value } from '../../terms/evaluate.js';
import { isArray, type Term } from '../../terms/term.js';
import type { Terms } from '../../terms/terms.js';
import { AigSolver, type EdgeSolver } from '../aig/aig-solver.js';
import type { Aig } from '../aig/aig.js';
import { within, type Work } from '../work.js';
import type { Precision } from './precision.js';
import { RefiningSolver, type Answer } from './refining-solver.js';
import type { WordSolver } from './word-solver.js';

const FIRST_TURN_MILLISECONDS = 100;
const HARD_QUERY_CONFLICTS = 100;
const FIRST_WIDTH = 12;
const FIRST_FACTOR_WIDTH = 3;

export interface BuiltinOptions {
  readonly createGates?: (aig: Aig) => EdgeSolver;
  /** Pays where queries are many, and each touches a small part of what the solver has seen. */
  readonly limitToCone?: boolean;
  /** A yes may rest on a wrong product, and its values then fail the query. It suits a caller that only drops guesses. */
  readonly approximate?: boolean;
}

/**
 * Keeps one solver for each precision, because circuits built for one query would bury the lemmas that answer the
 * next. Most queries end in the first; a slow one is raced by uninterpreted adders, a spurious one goes to the gates.
 */
export class BuiltinSolver implements WordSolver {
  private readonly assertions: Term[] = [];
  private readonly levels = new Map<Precision, { solver: RefiningSolver; asserted: number }>();
  private answering?: RefiningSolver;

  private algebraLeads = false;
  /** The share of time that uninterpreted adders get: it shrinks while they fail to pay. */
  private algebraShare = 1;

  constructor(
    private readonly terms: Terms,
    private readonly options: BuiltinOptions = {},
  ) {}

  assert(condition: Term): void {
    this.assertions.push(condition);
  }

  *decide(assumptions: readonly Term[]): Work<boolean> {
    const main = this.decideOnGates(assumptions);
    const conflicts = this.conflicts;
    let algebra: Work<Answer> | undefined = this.decideAt('opaque-arithmetic', assumptions);
    for (let turn = FIRST_TURN_MILLISECONDS, round = 0; ; turn *= 1.5, round++) {
      // Time that went into building gates says nothing of how hard the query is.
      if (algebra && ((round > 0 && this.conflicts > conflicts + HARD_QUERY_CONFLICTS) || this.algebraLeads)) {
        const answer: Answer | undefined = yield* within(turn * this.algebraShare, algebra);
        if (answer === 'spurious') algebra = undefined;
        else if (answer) {
          [this.algebraLeads, this.algebraShare] = [true, 1];
          return answer === 'satisfiable';
        }
      }
      const answer = yield* within(turn, main);
      if (!answer) continue;
      if (round > 0) this.algebraShare = Math.max(this.algebraShare / 2, 1 / 16);
      this.algebraLeads = false;
      return answer !== 'unsatisfiable';
    }
  }

  value(term: Term): Value {
    return this.answering!.value(term);
  }

  core(): Term[] {
    return this.answering!.core();
  }

  private get conflicts(): number {
    return [...this.levels.values()].reduce((sum, { solver }) => sum + solver.conflicts, 0);
  }

  private *decideOnGates(assumptions: readonly Term[]): Work<Answer> {
    const answer = yield* this.decideBothWays('opaque-products', assumptions);
    return answer !== 'spurious' || this.options.approximate
      ? answer
      : yield* this.decideBothWays('exact', assumptions);
  }

  /** Alternates with an under-approximation, in which wide variables are small numbers until a core blames that. */
  private *decideBothWays(precision: Precision, assumptions: readonly Term[]): Work<Answer> {
    const { terms } = this;
    const solver = this.solverAt(precision);
    const widths = new Map<Term, number>();
    const widthOf = (variable: Term): number =>
      widths.get(variable) ?? (precision === 'exact' ? FIRST_FACTOR_WIDTH : FIRST_WIDTH);
    const restrictions = (): Map<Term, Term> =>
      new Map(
        solver.variables.flatMap((variable) => {
          const width = widthOf(variable);
          if (isArray(variable) || variable.width < 4 * width) return [];
          return [[terms.eq(variable, terms.resize(terms.resize(variable, width), variable.width, true)), variable]];
        }),
      );
    for (let turn = FIRST_TURN_MILLISECONDS; ; turn *= 2) {
      const [full, conflicts] = [this.decideAt(precision, assumptions), solver.conflicts];
      let small = new Map<Term, Term>();
      while (small.size === 0) {
        const answer = yield* within(turn, full);
        if (answer) return answer;
        if (solver.conflicts > conflicts) small = restrictions();
      }
      for (
        let answer;
        (answer = yield* within(turn / 2, this.decideAt(precision, [...small.keys(), ...assumptions])));
        small = restrictions()
      ) {
        const blamed = answer === 'unsatisfiable' ? solver.core().flatMap((each) => small.get(each) ?? []) : [];
        if (blamed.length === 0) return answer;
        for (const variable of blamed) widths.set(variable, 2 * widthOf(variable));
      }
    }
  }

  private *decideAt(precision: Precision, assumptions: readonly Term[]): Work<Answer> {
    const solver = this.solverAt(precision);
    const answer = yield* solver.decide(assumptions);
    this.answering = solver;
    return answer;
  }

  private solverAt(precision: Precision): RefiningSolver {
    const { limitToCone, createGates = (aig): EdgeSolver => new AigSolver(aig, { limitToCone }) } = this.options;
    const level = this.levels.get(precision) ?? {
      solver: new RefiningSolver(this.terms, precision, createGates),
      asserted: 0,
    };
    this.levels.set(precision, level);
    while (level.asserted < this.assertions.length) level.solver.assert(this.assertions[level.asserted++]);
    return level.solver;
  }
}
