import type { Work } from '../base/work.js';
import { Rejection } from '../certify/rejection.js';
import { follow } from '../certify/trace-checker.js';
import type { Trace } from '../ir/trace.js';
import type { Hit } from './exchange/messages.js';
import type { Problem } from './problem.js';

/** Where a trace that was found on gates reaches goals within the bound. Only gates with cuts may give one that misses. */
export function* hitsOnTerms(
  { system, targets, features }: Problem,
  goals: readonly number[],
  trace: Trace,
  hasCuts: boolean,
): Work<Hit[]> {
  const { steps, flaw } = yield* follow(
    system,
    goals.map((goal) => targets[goal]),
    trace,
  );
  if (flaw && !hasCuts) throw new Rejection(flaw);
  return goals.flatMap((goal): Hit[] => {
    const step = steps.get(targets[goal]);
    return step !== undefined && step <= features.bound ? [[goal, step]] : [];
  });
}
