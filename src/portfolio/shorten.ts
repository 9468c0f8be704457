import { type Allowance, sliceIsOver, type Work } from '../base/work.js';
import { checkTrace, follow } from '../certify/trace-checker.js';
import { coneOfInfluence } from '../ir/cone.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { Path } from '../solvers/unroll/path.js';
import { BuiltinSolver } from '../solvers/word/builtin-solver.js';

/** A shortest trace to `target`; `trace` itself where there is no shorter one. None ends by step `cleanDepth`. */
export function* shorten(system: TransitionSystem, target: Term, trace: Trace, cleanDepth = -1): Work<Trace> {
  const path = new Path(system, 'initial', new BuiltinSolver(system.terms));
  while (path.lastStep < trace.length - 2) {
    path.extend();
    if (path.lastStep > cleanDepth && (yield* path.allows(target)))
      return yield* checkTrace(system, target, path.trace());
    if (sliceIsOver()) yield;
  }
  return trace;
}

/** `candidate` up to where it reaches `target`; undefined if it does not, or breaks an assumption first. */
export function* ifReaching(system: TransitionSystem, target: Term, candidate: Trace): Work<Trace | undefined> {
  const { steps, flaw } = yield* follow(system, [target], candidate);
  return flaw ? undefined : candidate.slice(0, steps.get(target)! + 1);
}

/** Leaves out runs of steps, long ones first, as in Zeller's delta debugging. A random run is mostly detours. */
export function* withoutDetours(
  system: TransitionSystem,
  target: Term,
  trace: Trace,
  allowance: Allowance,
): Work<Trace> {
  const cone = coneOfInfluence(system, [target]);
  for (let size = trace.length >> 1; size > 0; size >>= 1)
    for (let start = 1; start + size < trace.length && allowance.effort > 0;) {
      const shorter = yield* allowance.spendOn(ifReaching(cone, target, trace.toSpliced(start, size)));
      if (shorter) trace = shorter;
      else start += size;
    }
  return trace;
}
