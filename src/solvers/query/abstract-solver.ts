import type { Term } from '../../ir/terms/term.js';
import type { Work } from '../../base/work.js';

/** A solver that leaves some operators uninterpreted for good: its no is exact, and its yes may be spurious. */
export interface AbstractSolver {
  assert(condition: Term): void;
  /** Adds a clause. */
  restrict(literals: readonly Term[]): void;
  /** `clause` holds for this query alone. The model gives the conditions in `watched` values that fit it. */
  decideAbstractly(assumptions: readonly Term[], clause?: readonly Term[], watched?: readonly Term[]): Work<boolean>;
  /** After a no: assumptions that are enough for it. */
  core(): Term[];
  /** After a yes: the value of a condition. */
  holds(condition: Term): boolean;
  /** After a yes: the terms that the values of `roots` rest on. */
  justify(roots: readonly Term[]): Set<Term>;
}
