// Register correspondence, for two versions of one design. The hints say which registers should be equal. If they are
// so in one step, they must be in the next, and that is a combinational comparison which sweeping and algebra can make.
// Guesses that fail are dropped, until the rest support each other (van Eijk). Without hints it decides the goals that
// hold in any state, such as that a circuit multiplies.
import { parameters } from '../../base/parameters.js';
import { urgently, type Work } from '../../base/work.js';
import { dependencies } from '../../ir/cone.js';
import type { Lemma } from '../../ir/proof.js';
import { type Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { someCase } from '../../solvers/unroll/cases.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/create-solver.js';
import type { Goal, Task } from '../task/engine.js';
import { addedRegisters, sampledRelations } from './pairing.js';
import { simulatorOf, stepFrom } from './step.js';

export function* equivalence(task: Task): Work<void> {
  const { system } = task;
  const { terms } = system;
  const goals = task.goals.filter((goal) => task.isOpen(goal));
  const guesses = new Set(yield* holdingAtStart(task, task.hints));
  for (const pairing of [sampledRelations, addedRegisters])
    for (const guess of yield* holdingAtStart(task, yield* pairing(system, [...guesses]))) guesses.add(guess);

  for (let isThorough = false; ; isThorough = true) {
    while (yield* dropBroken(system, guesses, isThorough));
    const lemmas = guesses.size > 0 ? [{ invariant: terms.andAll([...guesses]), depth: 1 }] : [];
    // Simulation has mostly left only what is true, and then the checker's work need not be done twice.
    if (!isThorough && !(yield* urgently(task.passes({ lemmas })))) continue;
    if (lemmas.length > 0) task.share({ lemmas });
    return yield* settle(task, goals, lemmas);
  }
}

function* holdingAtStart({ system }: Task, guesses: readonly Term[]): Work<Term[]> {
  const path = new Path(system, 'initial', createSolver(system.terms));
  path.extend();
  const kept: Term[] = [];
  for (const guess of guesses) if (!(yield* path.allows(system.terms.not(guess)))) kept.push(guess);
  return kept;
}

/** Drops guesses that are not kept by a step; true if there were any. Unless `isThorough`, it only simulates. */
function* dropBroken(system: TransitionSystem, guesses: Set<Term>, isThorough: boolean): Work<boolean> {
  const { terms } = system;
  const { size } = guesses;
  const path = stepFrom(system, guesses);
  const simulator = simulatorOf(path);
  const breaksAny = (): Work<boolean> =>
    simulator.guess([terms.not(terms.andAll([...guesses].map((guess) => path.at(guess))))]);
  while (guesses.size > 0 && (yield* breaksAny()))
    for (const guess of guesses) if (simulator.value(path.at(guess)) === 0n) guesses.delete(guess);
  if (guesses.size < size || !isThorough) return guesses.size < size;
  for (const guess of guesses) {
    if (!(yield* path.allows(terms.not(guess)))) continue;
    for (const other of guesses) if (!path.holds(other)) guesses.delete(other);
    return true;
  }
  return false;
}

/** Proves the goals that the lemmas rule out in a single step, or in a few, as where a pipeline has more stages. */
function* settle(task: Task, goals: readonly Goal[], lemmas: readonly Lemma[]): Work<void> {
  const { system } = task;
  const { maxUnrolledTerms, maxDepth } = parameters.equiv;
  for (let depth = 0; depth <= Math.min(maxDepth, task.bound); depth = Math.max(1, 2 * depth)) {
    const fits = ({ target }: Goal): boolean => depth * dependencies(system, [target]).size <= maxUnrolledTerms;
    yield* someCase(
      goals.filter((goal) => task.isOpen(goal) && fits(goal)),
      function* (goal) {
        const proof = { lemmas: [...lemmas, { invariant: system.terms.not(goal.target), depth }] };
        if (task.isOpen(goal) && (yield* task.passes(proof))) task.report(goal, { kind: 'proof', proof });
        return false;
      },
    );
  }
}
