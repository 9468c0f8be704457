import { parameters } from '../../base/parameters.js';
import { sliceIsOver, within, type Work } from '../../base/work.js';

/**
 * Whether `isPossible` says yes to one of the cases. A slow case goes to the end of the queue: a later one may give the
 * yes at once, and otherwise their refutations help with it.
 */
export function* someCase<Case>(cases: readonly Case[], isPossible: (each: Case) => Work<boolean>): Work<boolean> {
  const queue = [...cases];
  for (let next = 0, budget = parameters.cases.firstBudget; next < queue.length; next++) {
    const answer = yield* within(next === queue.length - 1 ? Infinity : budget, isPossible(queue[next]));
    if (answer) return true;
    if (answer === undefined) {
      queue.push(queue[next]);
      budget *= parameters.cases.budgetGrowth;
    }
    if (sliceIsOver()) yield;
  }
  return false;
}
