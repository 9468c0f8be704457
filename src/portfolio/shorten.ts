import { type Allowance, sliceIsOver, type Work } from '../base/work.js';
import { checkTrace, follow } from '../certify/trace-checker.js';
import { GateSearch } from '../engines/bmc/gate-search.js';
import { machineOf } from '../ir/aig/netlist.js';
import { BlastedSystem } from '../ir/blast/blasted-system.js';
import { coneOfInfluence } from '../ir/cone.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { Path } from '../solvers/unroll/path.js';
import { BuiltinSolver } from '../solvers/word/builtin-solver.js';
import { featuresOf } from './plan/features.js';

/** A shortest trace to `target`; `trace` itself where there is no shorter one. None ends by step `cleanDepth`. */
export function* shorten(system: TransitionSystem, target: Term, trace: Trace, cleanDepth = -1): Work<Trace> {
  if (cleanDepth >= trace.length - 2) return trace;
  const { needsWords, hasAlgebra } = featuresOf(system, [target], Infinity);
  const shorter = yield* (needsWords || hasAlgebra ? onWords : onGates)(
    system,
    target,
    cleanDepth + 1,
    trace.length - 2,
  );
  return shorter ? yield* checkTrace(system, target, shorter) : trace;
}

/** A trace that ends in the first possible step from `first` to `last`. */
function* onGates(system: TransitionSystem, target: Term, first: number, last: number): Work<Trace | undefined> {
  const blasted = new BlastedSystem(system, true);
  const circuit = yield* blasted.blast([target]);
  if (blasted.hasCuts) return yield* onWords(system, target, first, last);
  const search = new GateSearch(machineOf(circuit), circuit.constraints);
  for (let step = first; step <= last; step++) {
    yield* search.settleUpTo(step);
    if (yield* search.reaches(circuit.targets, step)) return blasted.traceOf(search.trace());
  }
  return undefined;
}

function* onWords(system: TransitionSystem, target: Term, first: number, last: number): Work<Trace | undefined> {
  const path = new Path(system, 'initial', new BuiltinSolver(system.terms));
  while (path.lastStep < last) {
    path.extend();
    if (path.lastStep >= first && (yield* path.allows(target))) return path.trace();
    if (sliceIsOver()) yield;
  }
  return undefined;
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
