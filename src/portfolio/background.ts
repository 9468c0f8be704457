import { setImmediate as nextTurn } from 'node:timers/promises';
import { GaveUp } from '../base/memory.js';
import { parameters } from '../base/parameters.js';
import { runSlice, type Work } from '../base/work.js';

/** Runs work between turns of the event loop. Undefined where it gave up, or `shouldStop` came true first. */
export async function inBackground<Result>(work: Work<Result>, shouldStop: () => boolean): Promise<Result | undefined> {
  try {
    while (!shouldStop()) {
      const step = runSlice(work, parameters.turns.background);
      if (step.done) return step.value;
      await nextTurn();
    }
  } catch (error) {
    if (!(error instanceof GaveUp)) throw error;
  }
  return undefined;
}
