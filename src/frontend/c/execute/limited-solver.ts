import { GaveUp } from '../../../base/memory.js';
import { finish, type Work } from '../../../base/work.js';
import type { Edge } from '../../../ir/aig/aig.js';
import type { Value } from '../../../ir/terms/evaluate.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { AigSolver } from '../../../solvers/cnf/aig-solver.js';
import { RefiningSolver } from '../../../solvers/word/refining-solver.js';

/** The work is counted after each so many conflicts. */
const CONFLICTS_PER_ROUND = 50;
/** What a round costs besides its search, in propagations. */
const ROUND_COST = 500;

/** Propagations that may still be spent. */
export interface Budget {
  left: number;
}

class LimitedGates extends AigSolver {
  budget: Budget = { left: 0 };

  override *decide(assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean> {
    while (this.budget.left > 0) {
      const before = this.sat.propagations;
      const answer = yield* this.attempt(CONFLICTS_PER_ROUND, assumptions, extraClause);
      this.budget.left -= this.sat.propagations - before + ROUND_COST;
      if (answer !== undefined) return answer;
    }
    throw new GaveUp('its budget is used up');
  }
}

/** A solver that never reads the clock, so that a program always gives the same Model. */
export class LimitedSolver {
  private readonly solver: RefiningSolver;
  private gates!: LimitedGates;

  constructor(terms: Terms) {
    this.solver = new RefiningSolver(
      terms,
      'exact',
      (aig) => (this.gates = new LimitedGates(aig, { limitToCone: true })),
    );
  }

  /** Whether the conditions can hold together; undefined where the budget was not enough to tell. */
  decide(conditions: readonly Term[], budget: Budget): boolean | undefined {
    this.gates.budget = budget;
    try {
      return finish(this.solver.decide(conditions)) !== 'unsatisfiable';
    } catch (error) {
      if (error instanceof GaveUp) return undefined;
      throw error;
    }
  }

  /** After a yes. */
  value(term: Term): Value {
    return this.solver.value(term);
  }
}
