import type { Term } from './terms/term.js';

/**
 * A description of all reachable states, case by case, as symbolic simulation gives it. Its terms are over
 * _parameters_, which are free variables: one that the system has too says nothing of its present value. A state is in
 * a case if, for some values of the parameters, the case's condition holds and its registers have the case's values.
 * The first case is step 0, whatever it says of values and of a condition, and no move leads to it.
 *
 * The table is right if the moves of each case together allow every step that meets the constraints, and if each
 * move leads into the case that it names.
 */
export interface CaseTable {
  readonly cases: readonly Case[];
  /** Narrow parameters on whose values a hard question is best split, the most promising first. */
  readonly splits: readonly Term[];
}

export interface Case {
  /** Registers that are not listed may have any value. */
  readonly values: ReadonlyMap<Term, Term>;
  readonly condition: Term;
  /** For inputs and unlisted registers, a parameter that this case does not yet use, to stand for the present value. */
  readonly names: ReadonlyMap<Term, Term>;
  readonly moves: readonly Move[];
}

export interface Move {
  readonly to: number;
  readonly when: Term;
  /** The values of the parameters in the next case. One that is not listed keeps its own. */
  readonly witnesses: ReadonlyMap<Term, Term>;
}
