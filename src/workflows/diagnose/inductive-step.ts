// Why induction does not prove an assertion, and what would make it.
//
// A counterexample to induction starts in any state, and most of that state is noise. So the one that is shown keeps to
// the habits of real runs wherever it can, and the habits that it has to break name the suspects. The habits that are
// inductive together (Houdini) are true helper assertions, and a core says which of them the assertion needs.
import { GaveUp } from '../../base/memory.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { closure, houdini, type Support } from '../../engines/invariants/houdini.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/create-solver.js';
import type { Habit } from './habits.js';

export interface Counterexample {
  readonly trace: Trace;
  /** The habits that its first step breaks, helpers first. */
  readonly broken: readonly Habit[];
}

export class InductiveStep {
  /** Its last step can break the assertion, which holds in all others. */
  private path?: Path;

  /** `facts` hold in every step. */
  constructor(
    private readonly system: TransitionSystem,
    private readonly target: Term,
    private readonly judged: Term,
    private readonly facts: readonly Term[],
  ) {}

  /** One in which the assertion holds for `depth` steps. Later questions are about the last that was found. */
  *counterexampleAfter(depth: number): Work<Counterexample | undefined> {
    const path = this.pathOf(depth);
    if (!(yield* path.allows(this.target))) return undefined;
    this.path = path;
    return { trace: path.trace(), broken: [] };
  }

  /** A counterexample that breaks as many of `helpers` as it can, and few other habits. */
  *closestTo(habits: readonly Habit[], helpers: readonly Habit[] = []): Work<Counterexample> {
    const path = this.path!;
    const violations: Term[] = [];
    for (const { holds } of helpers) {
      const violation = this.system.terms.not(path.at(holds, 0));
      if (yield* path.allows(this.target, [...violations, violation])) violations.push(violation);
    }
    const kept = new Set(habits.map(({ holds }) => path.at(holds, 0)));
    while (!(yield* path.allows(this.target, [...violations, ...kept]))) {
      const core = path.core().filter((each) => kept.delete(each));
      if (core.length === 0) throw new GaveUp('the counterexample is gone');

      spend(100 * kept.size);
      if (sliceIsOver()) yield;
    }
    return {
      trace: path.trace(),
      broken: [...new Set([...helpers, ...habits])].filter(({ holds }) => !path.holds(holds, 0)),
    };
  }

  /** Habits that are inductive together. They make the assertion so, or at least rule out one of `broken`. */
  *helpers(
    habits: readonly Habit[],
    broken: readonly Habit[],
    budget: number,
  ): Work<{ habits: Habit[]; areEnough: boolean }> {
    const { system, facts, target } = this;
    const claim = system.terms.not(target);
    const inductive = function* (guesses: readonly Term[]): Work<Support> {
      return (yield* houdini(system, [...guesses, claim], { facts, budget, hypothesisOf: (each) => each })).support;
    };
    const path = this.path!;
    let proved: Support | undefined;
    /** The guesses on which the assertion's step rests, if it has one. */
    const needed = function* (guesses: readonly Term[]): Work<Term[] | undefined> {
      const support = yield* inductive(guesses);
      if (support.has(claim)) return closure(support, [claim]).filter((each) => each !== claim);
      proved ??= support;
      // An assertion over several cycles has state of its own, which takes more steps to flush.
      const copies = [...support.keys()].map((guess) => [guess, path.at(guess, 0)]);
      if (
        yield* path.allows(
          target,
          copies.map(([, copy]) => copy),
        )
      )
        return undefined;
      const core = new Set(path.core());
      return closure(
        support,
        copies.filter(([, copy]) => core.has(copy)).map(([guess]) => guess),
      );
    };

    const among = (guesses: readonly Term[]): Habit[] => habits.filter(({ holds }) => guesses.includes(holds));

    let enough = yield* needed(habits.map(({ holds }) => holds));
    if (!enough) {
      const excluding = broken.find(({ holds }) => proved!.has(holds));
      return { habits: excluding ? among(closure(proved!, [excluding.holds])) : [], areEnough: false };
    }
    for (const { holds } of among(enough).reverse())
      if (enough.includes(holds)) enough = (yield* needed(enough.filter((each) => each !== holds))) ?? enough;
    return { habits: among(enough), areEnough: true };
  }

  private pathOf(lastStep: number): Path {
    const { system, facts, judged, target } = this;
    const path = new Path(system, 'anywhere', createSolver(system.terms));
    while (path.lastStep < lastStep - 1) path.extend([...facts, judged, system.terms.not(target)]);
    path.extend([...facts, judged]);
    return path;
  }
}
