import type { CaseTable } from './case-table.js';
import type { Term } from './terms/term.js';
import type { Terms } from './terms/terms.js';
import { substitution } from './terms/traverse.js';
import type { State } from './transition-system.js';

/**
 * A condition on one step that is claimed of every step of every run that meets the constraints up to that step.
 * It follows by induction, with the constraints and all earlier lemmas taken as true in every step: it holds in the
 * first `depth` steps, and in any step after `depth` steps where it held. With depth 0 it follows in a single step.
 */
export interface Lemma {
  /** Its conjuncts are checked one at a time, in order, so simple facts should come first. */
  readonly invariant: Term;
  readonly depth: number;
  /** The inductive step need only hold on paths whose states differ on these variables. */
  readonly distinct?: readonly Term[];
  /**
   * `index` is an auxiliary variable that starts arbitrary, never changes and feeds no other. So the invariant holds
   * whatever stands in its place, and wherever it is taken as true, it is so for each of `instances` too.
   */
  readonly forAll?: { readonly index: Term; readonly instances: readonly Term[] };
  /** In place of induction: a table that covers all reachable states, in each case of which the invariant holds. */
  readonly table?: CaseTable;
  /** SAT on gates has shown it, so its certificate needs no steps of algebra. */
  readonly isPlain?: boolean;
}

/** The lemmas, with the constraints, rule out the goal's target in a single step. */
export interface Proof {
  readonly lemmas: readonly Lemma[];
  /** New variables that watch the design and never restrict it: history, prophecy, a flag for step 0. */
  readonly auxiliary?: readonly State[];
}

/** What may be taken as true in a step where a lemma holds. */
export function consequences(terms: Terms, { invariant, forAll }: Lemma): Term[] {
  const instances = forAll?.instances.map((instance) => substitution(terms, [[forAll.index, instance]])(invariant));
  return [invariant, ...(instances ?? [])];
}
