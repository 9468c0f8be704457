import { Simulator } from '../../simulate/simulator.js';
import type { Engine, Goal, Outcome, Task } from './engine.js';

/**
 * Has an engine take all goals as one. Assertions are often written to support each other, and then none is easy
 * alone. After a trace it starts again on the goals that are left.
 */
export function jointly(engine: Engine): Engine {
  return function* (task) {
    for (let count = Infinity; ;) {
      const members = task.goals.filter((goal) => task.isOpen(goal));
      if (members.length < 2 || members.length === count) return;
      count = members.length;
      yield* engine(jointTask(task, members));
    }
  };
}

function jointTask(task: Task, members: readonly Goal[]): Task {
  const { system } = task;
  const joint = { target: system.terms.orAll(members.map((goal) => goal.target)) };
  const concerned = (outcome: Outcome): readonly Goal[] => {
    if (outcome.kind !== 'trace') return members;
    const simulator = new Simulator(system);
    for (const choices of outcome.trace) simulator.advance(choices);
    return members.filter((goal) => simulator.holds(goal.target));
  };
  let isReported = false;
  return {
    ...task,
    goals: [joint],
    get facts() {
      return task.facts;
    },
    // A member that others have proved does no harm, but one that has failed makes the rest hopeless.
    isOpen: () =>
      !isReported &&
      !members.some((goal) => task.isReached(goal)) &&
      members.filter((goal) => task.isOpen(goal)).length > 1,
    cleanDepth: () => members.reduce((least, goal) => Math.min(least, task.cleanDepth(goal)), Infinity),
    report(_, outcome, statistics): void {
      isReported ||= outcome.kind !== 'clean';
      for (const goal of concerned(outcome)) if (task.isOpen(goal)) task.report(goal, outcome, statistics);
    },
  };
}
