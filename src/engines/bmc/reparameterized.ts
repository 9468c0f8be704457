// Bounded model checking that goes very deep in bounded memory.
import { parameters } from '../../base/parameters.js';
import { onOwnCone } from '../task/method.js';
import { SymbolicRun } from './symbolic-run.js';

export const reparameterizedBmc = onOwnCone(function* (circuit, context) {
  const run = new SymbolicRun(circuit, parameters.bmc.segmentGates);
  for (let depth = 0; depth <= context.bound; depth++) {
    if (!(yield* run.advance())) {
      if (context.bound < Infinity) context.onClean(context.bound);
      break;
    }
    Object.assign(context.statistics, { reparameterizations: run.reparameterizations, peakGates: run.peakGates });
    const trace = yield* run.hit();
    if (trace) return { kind: 'trace', trace };
    context.onClean(depth);
  }
  return { kind: 'bounded' };
});
