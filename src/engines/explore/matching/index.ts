// Concrete search with abstract matching, after Păsăreanu, Pelánek and Visser: a state is kept only if its visible
// registers hold values that no kept state has. Here a register becomes visible when that takes the search further.
import type { Work } from '../../../base/work.js';
import { isArray } from '../../../ir/terms/term.js';
import { searchGates } from '../gates/search-gates.js';
import type { Task } from '../../task/engine.js';
import { Search } from './search.js';

export function* matching(task: Task): Work<void> {
  const registers = task.system.states.flatMap(({ variable, next }) => (next && !isArray(variable) ? variable : []));
  yield* searchGates(task, registers, (circuit, words) => new Search(circuit, words, task.bound));
}
