import { parameters } from '../../base/parameters.js';
import { within, type Work } from '../../base/work.js';
import { asEquation } from '../../ir/terms/equation.js';
import { sameValue } from '../../ir/terms/evaluate.js';
import type { Term } from '../../ir/terms/term.js';
import { conjunctsOf, disjunctsOf } from '../../ir/terms/traverse.js';
import type { Trace } from '../../ir/trace.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import type { WordSolver } from '../query/word-solver.js';
import { someCase } from './cases.js';
import { splitOnSharedControls } from './shared-controls.js';
import { Unrolling } from './unrolling.js';

/** A run of a system inside a solver, one step after another. */
export class Path {
  readonly unrolling: Unrolling;
  readonly assertions: Term[] = [];
  /** Cases that could hold in an earlier query, and so are tried first. */
  private readonly suspects = new Set<Term>();
  /** The last step whose constraints are asserted. */
  lastStep = -1;
  /** Rewriting answered the last query, so the solver has not seen it. */
  private wasTrivial = false;

  constructor(
    readonly system: TransitionSystem,
    start: 'initial' | 'anywhere',
    readonly solver: WordSolver,
  ) {
    this.unrolling = new Unrolling(system, start);
  }

  at(term: Term, step = this.lastStep): Term {
    return this.unrolling.at(term, step);
  }

  /** Adds a step, in which the constraints and `known` hold. */
  extend(known: readonly Term[] = []): void {
    this.lastStep++;
    this.assume(known);
    for (const constraint of this.unrolling.constraintsAt(this.lastStep)) this.assert(constraint);
  }

  /** Asserts conditions on a step, for good. Equal terms also become one in all that is unrolled later, as in sweeping. */
  assume(conditions: readonly Term[], step = this.lastStep): void {
    const { terms } = this.system;
    const equations = conditions
      .flatMap((condition) => conjunctsOf(terms, condition))
      .map((each) => ({ condition: each, ...asEquation(terms, each) }));
    // Oldest first: what is replaced must be so before any term above it is built.
    for (const { condition, replaced, kept } of equations.sort((a, b) => a.replaced.id - b.replaced.id)) {
      this.assert(this.at(condition, step));
      this.unrolling.replaceEverywhere(replaced, step, this.at(kept, step));
    }
  }

  /** Whether `condition` can hold in the last step. */
  *allows(condition: Term, assumptions: readonly Term[] = []): Work<boolean> {
    const copy = splitOnSharedControls(this.system.terms, this.at(condition));
    this.wasTrivial = copy === this.system.terms.false;
    return !this.wasTrivial && (yield* this.solver.decide([...assumptions, copy]));
  }

  /** After `allows` has said no: assumptions that suffice for that. */
  core(): Term[] {
    return this.wasTrivial ? [] : this.solver.core();
  }

  /**
   * The same, case by case where `condition` is a long disjunction that is not settled at once. Left to itself the
   * solver would assign the whole design before it turned to each next case.
   */
  *allowsSomeCase(condition: Term, assumptions: readonly Term[] = []): Work<boolean> {
    const { terms } = this.system;
    const cases = disjunctsOf(terms, condition);
    const answer = yield* within(
      cases.length < parameters.cases.splitFrom ? Infinity : parameters.cases.wholeEffort,
      this.allows(condition, assumptions),
    );
    if (answer !== undefined) return answer;
    // What is refuted under assumptions holds for this query alone.
    const refuted = assumptions.length > 0 ? terms.variable('refuted', 1) : terms.true;
    const { suspects } = this;
    cases.sort((a, b) => Number(suspects.has(b)) - Number(suspects.has(a)));
    return yield* someCase(cases, (each) => this.allowsCase(each, assumptions, refuted));
  }

  /** The same on paths whose steps differ on `distinct`; a pair of steps is kept apart only once a model joins it. */
  *allowsWithoutRepeat(condition: Term, distinct: readonly Term[], assumptions: readonly Term[] = []): Work<boolean> {
    const { terms } = this.system;
    while (yield* this.allowsSomeCase(condition, assumptions)) {
      const copies = Array.from({ length: this.lastStep + 1 }, (_, step) =>
        distinct.map((variable) => this.at(variable, step)),
      );
      const values = copies.map((state) => state.map((copy) => this.solver.value(copy)));
      let repeats = false;
      values.forEach((state, step) => {
        const earlier = values.findIndex((other) =>
          distinct.every((variable, index) => sameValue(variable, state[index], other[index])),
        );
        if (earlier === step) return;
        repeats = true;
        this.solver.assert(terms.orAll(copies[step].map((copy, index) => terms.ne(copy, copies[earlier][index]))));
      });
      if (!repeats) return true;
    }
    return false;
  }

  holds(condition: Term, step = this.lastStep): boolean {
    return this.solver.value(this.at(condition, step)) === 1n;
  }

  trace(): Trace {
    return this.unrolling.trace(this.lastStep, (term) => this.solver.value(term));
  }

  private *allowsCase(condition: Term, assumptions: readonly Term[], refuted: Term): Work<boolean> {
    const { terms } = this.system;
    const isAllowed = yield* this.allows(condition, [...assumptions, refuted]);
    if (isAllowed) this.suspects.add(condition);
    else this.solver.assert(terms.implies(refuted, terms.not(this.at(condition))));
    return isAllowed;
  }

  private assert(copy: Term): void {
    this.assertions.push(copy);
    this.solver.assert(copy);
  }
}
