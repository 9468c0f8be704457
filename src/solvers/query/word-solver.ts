import type { Value } from '../../ir/terms/evaluate.js';
import type { Term } from '../../ir/terms/term.js';
import type { Work } from '../../base/work.js';

/** An incremental solver for conditions on words and arrays. */
export interface WordSolver {
  assert(condition: Term): void;
  /** Whether all that is asserted can hold together with `assumptions`. The work may be dropped unfinished. */
  decide(assumptions: readonly Term[]): Work<boolean>;
  /** After a yes: the value of any term in the model found. */
  value(term: Term): Value;
  /** After a no: assumptions that are enough for it. */
  core(): Term[];
}

/** `spurious`: the abstraction has a model that no lemma refutes, but it is none of the formula. */
export type Answer = 'satisfiable' | 'unsatisfiable' | 'spurious';
