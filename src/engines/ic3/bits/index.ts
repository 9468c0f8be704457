import type { Work } from '../../../base/work.js';
import type { Edge } from '../../../ir/aig/aig.js';
import type { GateGoal, GateTask } from '../../task/gate-engine.js';
import { Ic3 } from './ic3.js';
import type { Abstraction } from './localization.js';

/**
 * IC3 on all the task's goals as one. Assertions are often written to support each other, and then none is easy alone.
 * After a trace it goes on, with the same frames, for the goals that are left.
 */
export function* ic3(task: GateTask): Work<void> {
  const { machine, settings } = task;
  const targetOf = (goals: readonly GateGoal[]): Edge => machine.aig.orAll(goals.map(({ target }) => target));
  let goals = task.goals.filter((goal) => task.isOpen(goal));
  const search = new Ic3({
    ...task,
    target: targetOf(goals),
    abstraction: (settings['ic3-abstraction'] ?? 'constraints') as Abstraction,
    usesGates: settings['ic3-lemmas'] === 'signals',
    takeFacts: (leaves) => task.takeFacts(leaves),
    onClean(depth): void {
      for (const goal of goals) task.reportClean(goal, depth);
      goals = goals.filter((goal) => task.isOpen(goal));
      search.narrowTo(targetOf(goals));
    },
  });
  while (goals.length > 0) {
    const answer = yield* search.run();
    if (answer.kind === 'proof') yield* task.reportProof(goals, answer.proof);
    if (answer.kind !== 'trace') return;
    yield* task.reportTrace(answer.trace);
    goals = goals.filter((goal) => task.isOpen(goal));
    search.narrowTo(targetOf(goals));
  }
}
