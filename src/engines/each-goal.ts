import { coneOfInfluence } from '../ir/cone.js';
import { allVariables } from '../ir/transition-system.js';
import { GaveUp } from '../base/memory.js';
import { runSlice, sliceIsOver, type Work } from '../base/work.js';
import type { Term } from '../ir/terms/term.js';
import { variablesOf } from '../ir/terms/traverse.js';
import type { Engine, Goal, Task } from './engine.js';

const TURN_MILLISECONDS = 25;
// Each goal under way holds solvers, so only so many are; the rest wait for one to end or be set aside.
const MOST_AT_ONCE = 12;
const FIRST_ALLOWANCE_MILLISECONDS = 500;

interface Attempt {
  readonly goal: Goal;
  allowance: number;
  spent: number;
  work?: Work<void>;
}

/** Makes an engine of a method for one goal. Goals take turns, each on its own cone, so none starves the others. */
export function eachGoal(method: (task: Task, goal: Goal) => Work<void>): Engine {
  return function* (task) {
    const waiting: Attempt[] = task.goals.map((goal) => ({ goal, allowance: FIRST_ALLOWANCE_MILLISECONDS, spent: 0 }));
    const running: Attempt[] = [];
    let failure: GaveUp | undefined;
    while (running.length + waiting.length > 0) {
      const attempt = (running.length < MOST_AT_ONCE ? waiting.shift() : undefined) ?? running.shift()!;
      if (!task.isOpen(attempt.goal)) continue;
      const start = performance.now();
      try {
        attempt.work ??= method(narrowedTo(task, attempt.goal), attempt.goal);
        if (runSlice(attempt.work, TURN_MILLISECONDS).done) continue;
      } catch (error) {
        if (!(error instanceof GaveUp)) throw error;
        failure = error;
        continue;
      }
      attempt.spent += performance.now() - start;
      if (attempt.spent < attempt.allowance || waiting.length === 0) running.push(attempt);
      else waiting.push({ goal: attempt.goal, allowance: attempt.allowance * 4, spent: 0 });
      if (sliceIsOver()) yield;
    }
    if (failure) throw failure;
  };
}

function narrowedTo(task: Task, goal: Goal): Task {
  const system = coneOfInfluence(task.system, [goal.target]);
  const inCone = new Set(allVariables(system));
  const isInCone = (term: Term): boolean => variablesOf([term]).every((variable) => inCone.has(variable));
  const facts: Term[] = [];
  let considered = 0;
  return {
    ...task,
    system,
    goals: [goal],
    hints: task.hints.filter(isInCone),
    get facts(): readonly Term[] {
      const all = task.facts;
      for (; considered < all.length; considered++) if (isInCone(all[considered])) facts.push(all[considered]);
      return facts;
    },
  };
}
