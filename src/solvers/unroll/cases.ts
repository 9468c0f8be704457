import { sliceIsOver, within, type Work } from '../../base/work.js';

const FIRST_PATIENCE_EFFORT = 200;
const PATIENCE_GROWTH = 1.25;

/**
 * Whether `isPossible` says yes to one of the cases. A slow case goes to the end of the queue: a later one may give the
 * yes at once, and otherwise their refutations help with it.
 */
export function* someCase<Case>(cases: readonly Case[], isPossible: (each: Case) => Work<boolean>): Work<boolean> {
  const queue = [...cases];
  for (let next = 0, patience = FIRST_PATIENCE_EFFORT; next < queue.length; next++) {
    const answer = yield* within(next === queue.length - 1 ? Infinity : patience, isPossible(queue[next]));
    if (answer) return true;
    if (answer === undefined) {
      queue.push(queue[next]);
      patience *= PATIENCE_GROWTH;
    }
    if (sliceIsOver()) yield;
  }
  return false;
}
