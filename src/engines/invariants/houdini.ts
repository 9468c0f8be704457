import { sliceIsOver, within, type Work } from '../../base/work.js';
import type { Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { Path } from '../../solvers/unroll/path.js';
import { BuiltinSolver } from '../../solvers/word/builtin-solver.js';

export interface HoudiniOptions {
  readonly facts: readonly Term[];
  /** For one query; a guess that takes longer is dropped. */
  readonly budget: number;
  /** All that may be taken as true where a guess is. */
  readonly hypothesisOf: (guess: Term) => Term;
}

/** For each guess that survives, the guesses on which its inductive step rests. */
export type Support = Map<Term, readonly Term[]>;

/** The largest set of guesses that is inductive together, found by dropping those that break. */
export function* houdini(
  system: TransitionSystem,
  guesses: readonly Term[],
  options: HoudiniOptions,
): Work<{ support: Support; ranOut: boolean }> {
  const { terms } = system;
  const { facts, budget, hypothesisOf } = options;
  const alive = new Set(guesses);
  let ranOut = false;
  const pathOf = (start: 'initial' | 'anywhere', steps: number): Path => {
    const path = new Path(system, start, new BuiltinSolver(terms, { approximate: true }));
    while (path.lastStep < steps - 1) path.extend(facts);
    return path;
  };
  /** False where the guess cannot break; otherwise it is dropped, with all that the model breaks. */
  function* breaks(path: Path, guess: Term, assumptions: readonly Term[]): Work<boolean> {
    const answer = yield* within(budget, path.allows(terms.not(guess), assumptions));
    ranOut ||= answer === undefined;
    if (sliceIsOver()) yield;
    if (answer === false) return false;
    alive.delete(guess);
    if (answer && assumptions.every((assumption) => path.solver.value(assumption) === 1n)) {
      for (const other of alive) if (!path.holds(other)) alive.delete(other);
    }
    return true;
  }

  const base = pathOf('initial', 1);
  for (const guess of alive) yield* breaks(base, guess, []);

  const path = pathOf('anywhere', 2);
  const hypotheses = new Map([...alive].map((guess) => [guess, path.at(hypothesisOf(guess), 0)]));
  const support: Support = new Map();
  for (let before = Infinity; alive.size < before;) {
    before = alive.size;
    for (const guess of alive) {
      if (support.get(guess)?.every((other) => alive.has(other))) continue;
      const assumed = [...alive];
      if (
        yield* breaks(
          path,
          guess,
          assumed.map((each) => hypotheses.get(each)!),
        )
      )
        continue;
      const core = new Set(path.core());
      support.set(
        guess,
        assumed.filter((each) => core.delete(hypotheses.get(each)!)),
      );
    }
  }
  return { support: new Map([...support].filter(([guess]) => alive.has(guess))), ranOut };
}

/** `goals` with all that they rest on. */
export function closure(support: Support, goals: readonly Term[]): Term[] {
  const needed = new Set(goals);
  for (const guess of needed) for (const other of support.get(guess)!) needed.add(other);
  return [...needed];
}
