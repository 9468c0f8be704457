// Model checking by interpolation: ever deeper bounds, until the interpolants of one close into an invariant.
import type { Work } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import { BoundedSearch } from '../../solvers/unroll/unrolled-step.js';
import { onOwnCone } from '../task/method.js';
import { backward, forward, type Attempt, type Memory } from './fixed-point.js';
import { sequence } from './sequence.js';
import { StateSets } from './state-sets.js';

export const interpolation = onOwnCone(function* (circuit, context) {
  const { settings, statistics } = context;
  const search = new BoundedSearch(circuit);
  const sets = new StateSets(circuit, context);
  const memory: Memory = { reached: [], safe: new Map<number, Edge>() };
  const attempt = (bound: number): Work<Attempt> => {
    const mostImages = context.bound - bound + 1;
    if (settings.interpolants === 'sequence') return sequence(sets, bound, memory.reached);
    if (settings.interpolants === 'reverse') return backward(sets, bound, mostImages);
    return forward(sets, bound, mostImages, settings.interpolants === 'reuse' ? memory : undefined);
  };

  let trace = yield* search.upTo(0);
  for (let bound = 1; !trace;) {
    context.onClean(bound - 1);
    if (bound > context.bound) return { kind: 'bounded' };
    statistics.bound = bound;
    const result = yield* attempt(bound);
    if ('invariant' in result) return { kind: 'proof', conjuncts: [result.invariant] };
    if (result.images === 0) trace = yield* search.upTo(bound);
    if (result.images === 0 && !trace) throw new Error(`the trace of bound ${bound} was lost`);
    bound += result.images;
    sets.forget();
  }
  return { kind: 'trace', trace };
});
