import { sliceIsOver, within, type Work } from '../../base/work.js';
import { systemOf, type Model } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import { inBackground } from '../../portfolio/background.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/create-solver.js';
import { InputError } from '../../source/diagnostics.js';
import type { Run } from './run.js';

/** For `--split`: by value, the condition that the expression has it. None without that flag. */
export async function casesOf(model: Model, run: Run): Promise<Map<string, Term>> {
  const { terms, split } = model;
  if (!split) return new Map();
  const { maxCases, valueEffort } = run.tuning.split;
  const values = await inBackground(within(valueEffort, valuesOf(model, split, maxCases)), run.isOver);
  if (!values && run.isOver()) return new Map();
  if (!values || values.length > maxCases)
    throw new InputError(`--split takes an expression with at most ${maxCases} values; take fewer bits of it`);
  return new Map(values.map((value) => [String(value), terms.eq(split, terms.constant(split.width, value))]));
}

/** Those that the assumptions allow in any state, and at most one more than `limit`. */
function* valuesOf(model: Model, term: Term, limit: number): Work<bigint[]> {
  const { terms } = model;
  const path = new Path(systemOf(model), 'anywhere', createSolver(terms));
  path.extend();
  const copy = path.at(term);
  const values: bigint[] = [];
  while (values.length <= limit && (yield* path.solver.decide([]))) {
    values.push(path.solver.value(copy) as bigint);
    path.solver.assert(terms.ne(copy, terms.constant(term.width, values.at(-1)!)));
    if (sliceIsOver()) yield;
  }
  return values.sort((a, b) => Number(a - b));
}
