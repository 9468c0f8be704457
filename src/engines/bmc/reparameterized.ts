// Bounded model checking that goes very deep in bounded memory.
import { onOwnCone, type Method } from '../method.js';
import { SymbolicRun } from './symbolic-run.js';

/** `allowance` is how many gates an unrolling may gain before it is reparameterized. */
export function searchDeeply(allowance: number): Method {
  return function* (circuit, context) {
    const run = new SymbolicRun(circuit, allowance);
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
  };
}

export const reparameterizedBmc = onOwnCone(searchDeeply(5000));
