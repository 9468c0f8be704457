// Signal correspondence on words. Simulation guesses which terms are always equal or constant, and induction keeps the
// guesses that support each other. Every guess is merged while the others are checked, so most checks are syntactic.
import { parameters } from '../base/parameters.js';
import { spend } from '../base/work.js';
import { dependencies } from '../ir/cone.js';
import type { Lemma } from '../ir/proof.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { RandomRuns } from '../simulate/random-runs.js';

import { sliceIsOver, within, type Work } from '../base/work.js';
import { literalEquation } from '../ir/terms/equation.js';
import { isBit, isConstant, type Term } from '../ir/terms/term.js';
import { Unrolling } from '../solvers/unroll/unrolling.js';
import { BuiltinSolver } from '../solvers/word/builtin-solver.js';
import type { WordSolver } from '../solvers/query/word-solver.js';
import { EquivalenceClasses } from './equivalence-classes.js';

export interface CorrespondenceOptions {
  readonly facts: readonly Term[];
  readonly depth: number;
  /** For one query; a guess that takes longer is dropped. */
  readonly budget: number;
}

export function* corresponding(
  system: TransitionSystem,
  roots: readonly Term[],
  options: CorrespondenceOptions,
): Work<Lemma | undefined> {
  const withoutInitial = { states: system.states.map(({ variable, next }) => ({ variable, next })) };
  const observed = [...dependencies(withoutInitial, [...roots, ...system.constraints])];
  const candidates = observed.filter((term) => !isConstant(term) && !(term.operator === 'not' && isBit(term)));
  const runs = new RandomRuns(system, observed);
  let classes: EquivalenceClasses | undefined;
  for (
    let seed = 0, quiet = 0;
    quiet < parameters.invariants.quietRuns && seed < parameters.invariants.maxRuns;
    seed++, quiet++
  ) {
    runs.start(seed);
    while (runs.step < parameters.invariants.runLength && runs.advance()) {
      classes ??= new EquivalenceClasses(system.terms, candidates, runs.values);
      if (classes.refine()) quiet = 0;
      if (sliceIsOver()) yield;
    }
  }
  return classes && (yield* new Induction(system, runs, classes, options).prove());
}

/** One round's formula: what is taken as true, and for each guess the condition under which it breaks. */
interface Speculation {
  readonly unrolling: Unrolling;
  readonly hypotheses: Set<Term>;
  readonly miters: Map<Term, Term>;
  /** The guesses that imply all the others. */
  readonly equations: Term[];
}

class Induction {
  private readonly solver: WordSolver;
  /** For each miter that cannot be true, the hypotheses that say so. Most come back unchanged in the next round. */
  private readonly refuted = new Map<Term, readonly Term[]>();
  /** Hypotheses are brought in only once a model breaks them, so that a query stays in a small cone. */
  private readonly lastNeeded = new Map<Term, readonly Term[]>();
  private earlier?: Unrolling;
  private seed = parameters.invariants.maxRuns;

  constructor(
    private readonly system: TransitionSystem,
    private readonly runs: RandomRuns,
    private readonly classes: EquivalenceClasses,
    private readonly options: CorrespondenceOptions,
  ) {
    this.solver = new BuiltinSolver(system.terms, { approximate: true, limitToCone: true });
  }

  *prove(): Work<Lemma | undefined> {
    const { depth } = this.options;
    for (let step = 0; step < depth; step++) while (!(yield* this.round('initial', step)));
    let equations: Term[] | undefined;
    while (!equations) equations = yield* this.round('anywhere', depth);
    return equations.length > 0 ? { invariant: this.system.terms.andAll(equations), depth } : undefined;
  }

  /** Checks all guesses in a step after steps where they held. Where all pass, gives those that imply the rest. */
  private *round(start: 'initial' | 'anywhere', lastStep: number): Work<Term[] | undefined> {
    const { classes, options } = this;
    const [guesses, { changes }] = [new Map(classes.guesses), classes];
    const speculation = yield* this.speculate(start, lastStep);
    for (const [term, miter] of speculation.miters) {
      if (classes.guesses.get(term) !== guesses.get(term)) continue;
      const breaks = yield* this.canBreak(term, miter, speculation.hypotheses, options.budget);
      if (breaks === false) continue;
      const isReal = breaks && this.replay(speculation.unrolling, lastStep);
      // Once a guess has fallen, a later miter may be true only because that guess is merged in it.
      if (!isReal || classes.changes === changes) classes.remove(term);
      if (sliceIsOver()) yield;
    }
    return classes.changes === changes ? speculation.equations : undefined;
  }

  private *speculate(start: 'initial' | 'anywhere', lastStep: number): Work<Speculation> {
    const { terms } = this.system;
    const unrolling = (this.earlier = new Unrolling(this.system, start, this.earlier));
    const speculation: Speculation = { unrolling, hypotheses: new Set(), miters: new Map(), equations: [] };
    for (let step = 0; step <= lastStep; step++) {
      const facts = this.options.facts.map((fact) => unrolling.at(fact, step));
      for (const condition of [...unrolling.constraintsAt(step), ...facts]) speculation.hypotheses.add(condition);
      for (const [term, leader] of this.classes.guesses) {
        const [copy, leaderCopy] = [unrolling.at(term, step), unrolling.at(leader, step)];
        if (copy === leaderCopy) continue;
        if (step === lastStep) speculation.miters.set(term, terms.ne(copy, leaderCopy));
        else speculation.hypotheses.add(terms.eq(copy, leaderCopy));
        if (step === 0) speculation.equations.push(literalEquation(terms, term, leader));
        unrolling.replace(term, step, leaderCopy);
        if (sliceIsOver()) yield;
      }
    }
    return speculation;
  }

  /** Undefined where that is not known: time ran out, or the model rests on a wrong product. */
  private *canBreak(term: Term, miter: Term, hypotheses: ReadonlySet<Term>, budget: number): Work<boolean | undefined> {
    const { solver } = this;
    const isTrue = (condition: Term): boolean => solver.value(condition) === 1n;
    if (miter === this.system.terms.false || this.refuted.get(miter)?.every((each) => hypotheses.has(each)))
      return false;
    const assumed = new Set([miter, ...(this.lastNeeded.get(term) ?? []).filter((each) => hypotheses.has(each))]);
    for (;;) {
      const isSatisfiable = yield* within(budget, solver.decide([...assumed]));
      if (isSatisfiable === undefined) return undefined;
      if (!isSatisfiable) break;
      const broken = [...hypotheses].filter((each) => !assumed.has(each) && !isTrue(each));
      spend(100 * hypotheses.size);
      if (broken.length === 0) return [...assumed].every(isTrue) || undefined;
      for (const each of broken) assumed.add(each);
    }
    const needed = solver.core().filter((each) => each !== miter || hypotheses.has(each));
    this.refuted.set(miter, needed);
    this.lastNeeded.set(term, needed);
    return false;
  }

  /** Refines the classes by the solver's model, and by some random steps from there. */
  private replay(unrolling: Unrolling, lastStep: number): boolean {
    const { runs, classes, system, solver } = this;
    const valuesAt = (step: number) => (variable: Term) => solver.value(unrolling.at(variable, step));
    runs.start(this.seed++);
    runs.jumpTo(valuesAt(0));
    for (let step = 1; step <= lastStep; step++) runs.follow(valuesAt(step));
    if (!system.constraints.every((constraint) => runs.holds(constraint))) return false;
    classes.refine();
    for (let step = 0; step < parameters.invariants.followedSteps && runs.advance(); step++) classes.refine();
    return true;
  }
}
