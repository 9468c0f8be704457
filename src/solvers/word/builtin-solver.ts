import type { Value } from '../../terms/evaluate.js';
import { isArray, type Term } from '../../terms/term.js';
import type { Terms } from '../../terms/terms.js';
import type { EdgeSolver } from '../aig/aig-solver.js';
import type { Aig } from '../aig/aig.js';
import { within, type Work } from '../work.js';
import type { Precision } from './precision.js';
import { RefiningSolver, type Answer } from './refining-solver.js';
import type { WordSolver } from './word-solver.js';

const FIRST_TURN_MILLISECONDS = 100;
const HARD_QUERY_CONFLICTS = 100;
const FIRST_RESTRICTED_WIDTH = 3;

export interface BuiltinOptions {
  readonly createGates?: (aig: Aig) => EdgeSolver;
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
    const answer = yield* this.decideAt('opaque-products', assumptions);
    return answer !== 'spurious' || this.options.approximate ? answer : yield* this.decideExactly(assumptions);
  }

  /** Alternates with an under-approximation, in which variables are small numbers until a core blames that. */
  private *decideExactly(assumptions: readonly Term[]): Work<Answer> {
    const { terms } = this;
    const widths = new Map<Term, number>();
    for (let turn = 4 * FIRST_TURN_MILLISECONDS; ; turn *= 2) {
      const answer = yield* within(turn, this.decideAt('exact', assumptions));
      if (answer) return answer;
      const solver = this.solverAt('exact');
      const restrictions = new Map<Term, Term>();
      for (const variable of solver.variables) {
        const width = widths.get(variable) ?? FIRST_RESTRICTED_WIDTH;
        if (isArray(variable) || variable.width < 2 * width) continue;
        restrictions.set(
          terms.eq(variable, terms.resize(terms.resize(variable, width), variable.width, true)),
          variable,
        );
      }
      const restricted = yield* within(turn / 2, this.decideAt('exact', [...assumptions, ...restrictions.keys()]));
      if (!restricted) continue;
      const blamed =
        restricted === 'unsatisfiable' ? solver.core().flatMap((each) => restrictions.get(each) ?? []) : [];
      if (blamed.length === 0) return restricted;
      for (const variable of blamed) widths.set(variable, 2 * (widths.get(variable) ?? FIRST_RESTRICTED_WIDTH));
    }
  }

  private *decideAt(precision: Precision, assumptions: readonly Term[]): Work<Answer> {
    const solver = this.solverAt(precision);
    const answer = yield* solver.decide(assumptions);
    this.answering = solver;
    return answer;
  }

  private solverAt(precision: Precision): RefiningSolver {
    const level = this.levels.get(precision) ?? {
      solver: new RefiningSolver(this.terms, precision, this.options.createGates),
      asserted: 0,
    };
    this.levels.set(precision, level);
    while (level.asserted < this.assertions.length) level.solver.assert(this.assertions[level.asserted++]);
    return level.solver;
  }
}
