// Register correspondence, for two versions of one design. The hints say which registers should be equal. If they are
// so in one step, they must be in the next, and that is a combinational comparison which sweeping and algebra can make.
// Guesses that fail are dropped, until the rest support each other (van Eijk). Without hints it decides the goals that
// hold in any state, such as that a circuit multiplies.
import { getOrMake } from '../../base/maps.js';
import { mixBits } from '../../base/random.js';
import { type Work } from '../../base/work.js';
import type { Lemma } from '../../ir/proof.js';
import { isArray, isConstant, type Term } from '../../ir/terms/term.js';
import { postOrder, variablesOf } from '../../ir/terms/traverse.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { someCase } from '../../solvers/unroll/cases.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/word/create-solver.js';
import { EquivalenceSolver } from '../../solvers/word/equivalence/equivalence-solver.js';
import type { Goal, Task } from '../engine.js';

export function* equivalence(task: Task): Work<void> {
  const { system } = task;
  const { terms } = system;
  const goals = task.goals.filter((goal) => task.isOpen(goal));
  const hints = yield* holdingAtStart(task, task.hints);
  const guesses = new Set([...hints, ...(yield* holdingAtStart(task, yield* addedRegisters(system, hints)))]);

  for (let isThorough = false; ; isThorough = true) {
    while (yield* dropBroken(system, guesses, isThorough));
    const lemmas = guesses.size > 0 ? [{ invariant: terms.andAll([...guesses]), depth: 1 }] : [];
    // Simulation has mostly left only what is true, and then the checker's work need not be done twice.
    if (!isThorough && !(yield* task.passes({ lemmas }))) continue;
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

/** A path of two steps, with the guesses taken as true in the first. */
function stepFrom(system: TransitionSystem, guesses: Iterable<Term>): Path {
  const path = new Path(system, 'anywhere', createSolver(system.terms, 'equivalence'));
  path.extend([...guesses]);
  path.extend();
  return path;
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

/** Proves the goals that the lemmas rule out in a single step. */
function* settle(task: Task, goals: readonly Goal[], lemmas: readonly Lemma[]): Work<void> {
  const { terms } = task.system;
  yield* someCase(goals, function* (goal) {
    const proof = { lemmas: [...lemmas, { invariant: terms.not(goal.target), depth: 0 }] };
    if (task.isOpen(goal) && (yield* task.passes(proof))) task.report(goal, { kind: 'proof', proof });
    return false;
  });
}

/**
 * Synthesis adds registers without names, as when it moves one through a table or copies one for a memory's address. A
 * register that no guess speaks of is taken for the oldest signal that simulation cannot tell from it a step later. The
 * two need not start equal, so that is also guessed for the steps after the first.
 */
function* addedRegisters(system: TransitionSystem, guesses: readonly Term[]): Work<Term[]> {
  const { terms, states } = system;
  const paired = new Set(variablesOf(guesses));
  const first = states.find(({ initial, next }) => initial === terms.true && next === terms.false)?.variable;
  const added = states.filter(
    ({ variable, next }) => next && !isArray(variable) && !paired.has(variable) && variable !== first,
  );
  if (paired.size === 0 || added.length === 0) return [];
  const logic = postOrder(states.flatMap(({ variable, next }) => [variable, next ?? variable])).sort(
    (a, b) => a.id - b.id,
  );
  const excluded = new Set(added.map(({ variable }) => variable));
  for (const term of logic) if (term.operands.some((operand) => excluded.has(operand))) excluded.add(term);
  const signals = [
    terms.constant(2, 2),
    ...logic.filter((term) => !excluded.has(term) && !isArray(term) && !isConstant(term)),
  ];

  const path = stepFrom(system, guesses);
  const words = [...signals, ...added.map(({ variable }) => variable)];
  const patternsOf = yield* simulatorOf(path).simulate(words.map((word) => path.at(word)));
  if (!patternsOf) return [];
  const leaders = new Map<number, readonly [word: Term, position: number]>();
  return words.flatMap((own, index) =>
    patternsOf(path.at(own)).flatMap((patterns, position) => {
      const print = patterns.reduce((hash, each) => mixBits(hash + each), 0);
      const [word, place] = getOrMake(leaders, print, () => [own, position]);
      if (index < signals.length || (word === own && place === position)) return [];
      const areEqual = terms.eq(terms.bit(own, position), terms.bit(word, place));
      return first && !added[index - signals.length].initial ? terms.or(first, areEqual) : areEqual;
    }),
  );
}

function simulatorOf({ system, assertions }: Path): EquivalenceSolver {
  const solver = new EquivalenceSolver(system.terms);
  for (const assertion of assertions) solver.assert(assertion);
  return solver;
}
