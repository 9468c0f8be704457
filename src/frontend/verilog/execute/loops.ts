import { fail } from '../../errors.js';
import type { Loop } from '../design/tree.js';
import { LIMITS } from '../design/limits.js';
import { limitIterations } from './budget.js';
import { decide, evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { fillMemory } from './memory-fill.js';
import { run } from './run.js';

/** Unrolls a loop until no path is left that goes round again. */
export function runLoop(machine: Machine, loop: Loop): void {
  const { terms } = machine;
  const { condition, steps, body, exit, next, at } = loop;
  if (fillMemory(machine, loop)) return;
  const limit = condition.kind === 'constant' ? LIMITS.openLoopIterations : LIMITS.loopIterations;
  machine.region(exit, () => {
    for (let iteration = 0, open = 0; machine.alive; iteration++) {
      const { live } = machine.frame;
      const goesOn = iteration > 0 || loop.testsFirst ? decide(machine, condition) : terms.true;
      if (terms.plain(goesOn) === terms.false) return;
      machine.branch([goesOn], (arm) => arm === 1 && machine.leave(exit));
      if (!machine.alive) return;
      if (next.used) machine.region(next, () => run(machine, body));
      else run(machine, body);
      if (machine.alive) for (const step of steps) evaluate(machine, step);
      machine.budget.step(at);
      const bounded = terms.plain(goesOn) === terms.true && condition.kind !== 'constant';
      if (!bounded && machine.frame.live !== live && ++open > LIMITS.openLoopIterations) {
        fail(
          at,
          `this loop has no bound that is known before the run, within the limit of ${LIMITS.openLoopIterations} iterations`,
        );
      }
      limitIterations(at, iteration, limit);
    }
  });
}
