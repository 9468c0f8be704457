import type { Trace } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { BuiltinSolver } from '../solvers/word/builtin-solver.js';
import { sliceIsOver, type Work } from '../base/work.js';
import { Path } from '../solvers/unroll/path.js';
import type { Term } from '../ir/terms/term.js';
import { checkTrace } from '../certify/trace-checker.js';

/** A shortest trace to `target`; `trace` itself where there is no shorter one. */
export function* shorten(system: TransitionSystem, target: Term, trace: Trace): Work<Trace> {
  const path = new Path(system, 'initial', new BuiltinSolver(system.terms));
  while (path.lastStep < trace.length - 2) {
    path.extend();
    if (yield* path.allows(target)) return yield* checkTrace(system, target, path.trace());
    if (sliceIsOver()) yield;
  }
  return trace;
}
