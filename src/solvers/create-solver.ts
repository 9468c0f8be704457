import type { Terms } from '../ir/terms/terms.js';
import { NonClausalSolver } from './non-clausal/non-clausal-solver.js';
import { Z3Solver } from './z3/z3-solver.js';
import { BuiltinSolver, type BuiltinOptions } from './word/builtin-solver.js';
import { SweepingSolver } from './sweeping/sweeping-solver.js';
import type { WordSolver } from './query/word-solver.js';

/** The choices of `--solver`. */
export const SOLVERS: Readonly<Record<string, (terms: Terms, options?: BuiltinOptions) => WordSolver>> = {
  builtin: (terms, options) => new BuiltinSolver(terms, options),
  'non-clausal': (terms) => new BuiltinSolver(terms, { createGates: (aig) => new NonClausalSolver(aig, 'cdcl') }),
  matings: (terms) => new BuiltinSolver(terms, { createGates: (aig) => new NonClausalSolver(aig, 'matings') }),
  sweeping: (terms, options) => new SweepingSolver(terms, options),
  equivalence: (terms, options) => new BuiltinSolver(terms, { ...options, sweepsFirst: true }),
  z3: () => new Z3Solver(),
};

export const createSolver = (terms: Terms, name = 'builtin', options?: BuiltinOptions): WordSolver =>
  SOLVERS[name](terms, options);
