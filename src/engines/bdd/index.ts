// Symbolic reachability with BDDs.
import { parameters } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import { initialCube, type Circuit } from '../../ir/aig/circuit.js';
import { traceAlong } from '../../solvers/unroll/unrolled-step.js';
import { onOwnCone, type Answer, type Context } from '../task/method.js';
import type { Schedule } from './product.js';
import { Reachability } from './reachability.js';

export const bdd = onOwnCone(reachByBdds);

export function* reachByBdds(circuit: Circuit, context: Context): Work<Answer> {
  const { aig, latches, constraints, targets } = circuit;
  if (latches.length > parameters.bdd.maxLatches) return { kind: 'bounded' };
  const reachability = new Reachability(aig, context.settings.schedule as Schedule | undefined);
  for (const latch of latches) {
    const next = aig.input();
    reachability.addState(latch.current, next);
    reachability.addTransition(aig.equal(next, latch.next));
  }
  reachability.addInitial(aig.andAll(initialCube(circuit)));
  for (const constraint of constraints) reachability.addConstraint(constraint);

  const { manager } = reachability;
  const measure = (): void => {
    const { peak, reorderings } = manager;
    Object.assign(context.statistics, { images: reachability.depth, peakNodes: peak, reorderings });
  };
  const onClean = (depth: number): void => {
    measure();
    context.onClean(depth);
  };
  const result = yield* reachability.search(targets[0], { bound: context.bound, onClean });
  manager.collect();
  measure();
  if (result === 'bounded') return { kind: 'bounded' };
  if (result === 'unreachable') return { kind: 'proof', conjuncts: [reachability.reached()] };
  return { kind: 'trace', trace: yield* traceAlong(circuit, result) };
}
