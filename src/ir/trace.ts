import type { Value } from './terms/evaluate.js';
import type { Term } from './terms/term.js';

export type Valuation = ReadonlyMap<Term, Value>;

/**
 * The choices that make one run, step by step: the values of inputs, and of states where no term decides them.
 * A choice that is left out is zero; a value for a state that a term decides is ignored.
 */
export type Trace = readonly Valuation[];
