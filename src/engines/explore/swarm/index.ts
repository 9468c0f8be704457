// Bit-parallel simulation that keeps the states with a seldom seen value of some landmark, and goes on from those.
import type { Work } from '../../../base/work.js';
import { searchGates } from '../gates/search-gates.js';
import type { Task } from '../../task/engine.js';
import { landmarksOf } from '../words/landmarks.js';
import { Search } from './search.js';

export function* swarm(task: Task): Work<void> {
  const targets = task.goals.map((goal) => goal.target);
  yield* searchGates(
    task,
    landmarksOf(task.system, targets),
    (circuit, words) => new Search(circuit, words, task.bound),
  );
}
