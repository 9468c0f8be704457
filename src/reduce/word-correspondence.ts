// Signal correspondence on words. Simulation guesses which terms are always equal or constant, and induction keeps the
// guesses that support each other. Every guess is merged while the others are checked, so most checks are syntactic.
import { dependencies } from '../model/cone.js';
import type { Lemma } from '../model/proof.js';
import { RandomRuns } from '../model/random-runs.js';
import type { TransitionSystem } from '../model/transition-system.js';
import { BuiltinSolver } from '../solvers/word/builtin-solver.js';
import { sliceIsOver, within, type Work } from '../solvers/work.js';
import { Path } from '../symbolic/path.js';
import { literalEquation } from '../terms/equation.js';
import { isBit, isConstant, type Term } from '../terms/term.js';
import { EquivalenceClasses } from './equivalence-classes.js';

const RUN_LENGTH = 24;
/** Simulation ends after so many runs in a row that split no class. */
const QUIET_RUNS = 6;
const MOST_RUNS = 24;
/** A counterexample to induction is followed for so many steps, which refutes the guesses that rested on it. */
const FOLLOWED_STEPS = 3;

export interface CorrespondenceOptions {
  readonly facts: readonly Term[];
  readonly depth: number;
  /** For one query; a guess that takes longer is dropped. */
  readonly patience: number;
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
  for (let seed = 0, quiet = 0; quiet < QUIET_RUNS && seed < MOST_RUNS; seed++, quiet++) {
    runs.start(seed);
    while (runs.step < RUN_LENGTH && runs.advance()) {
      classes ??= new EquivalenceClasses(system.terms, candidates, runs.values);
      if (classes.refine()) quiet = 0;
      if (sliceIsOver()) yield;
    }
  }
  return classes && (yield* new Induction(system, runs, classes, options).prove());
}

class Induction {
  private seed = MOST_RUNS;

  constructor(
    private readonly system: TransitionSystem,
    private readonly runs: RandomRuns,
    private readonly classes: EquivalenceClasses,
    private readonly options: CorrespondenceOptions,
  ) {}

  *prove(): Work<Lemma | undefined> {
    const { depth } = this.options;
    for (let step = 0; step < depth; step++) while (!(yield* this.round('initial', step)));
    let equations: Term[] | undefined;
    while (!equations) equations = yield* this.round('anywhere', depth);
    return equations.length > 0 ? { invariant: this.system.terms.andAll(equations), depth } : undefined;
  }

  /** Checks all guesses in a step after steps where they held. Where all pass, gives those that imply the rest. */
  private *round(start: 'initial' | 'anywhere', lastStep: number): Work<Term[] | undefined> {
    const { system, classes, options } = this;
    const { terms } = system;
    const guesses = classes.guesses;
    const path = new Path(system, start, new BuiltinSolver(terms, { approximate: true }));
    const needed: Term[] = [];
    const hypotheses: Term[] = [];
    const miters = new Map<Term, Term>();
    for (let step = 0; step <= lastStep; step++) {
      path.extend(options.facts);
      for (const [term, leader] of guesses) {
        const [copy, leaderCopy] = [path.at(term), path.at(leader)];
        if (copy === leaderCopy) continue;
        const equation = terms.eq(copy, leaderCopy);
        if (step === lastStep) miters.set(term, terms.not(equation));
        else path.solver.assert(hypotheses[hypotheses.push(equation) - 1]);
        if (step === 0) needed.push(literalEquation(terms, term, leader));
        path.unrolling.replace(term, step, leaderCopy);
        if (sliceIsOver()) yield;
      }
    }
    if (process.env.V) console.log('round', start, performance.now() | 0, guesses.size, hypotheses.length, miters.size, this.seed);
    for (const [term, miter] of miters) {
      if (miter === terms.false || classes.guesses.get(term) !== guesses.get(term)) continue;
      const differs = yield* within(options.patience, path.solver.decide([miter]));
      if (differs === false) continue;
      const isReal = differs && this.replay(path, [...hypotheses, miter]);
      // Once a guess has fallen, a later miter may be wrong only because that guess is merged in it.
      if (!isReal || classes.guesses === guesses) classes.remove(term);
      if (sliceIsOver()) yield;
    }
    return classes.guesses === guesses ? needed : undefined;
  }

  /** Refines the classes by the solver's model; false where that rests on a wrong product. */
  private replay(path: Path, claims: readonly Term[]): boolean {
    const { runs, classes, system } = this;
    const valuesAt = (step: number) => (variable: Term) => path.solver.value(path.at(variable, step));
    if (!claims.every((claim) => path.solver.value(claim) === 1n)) return false;
    runs.start(this.seed++);
    runs.jumpTo(valuesAt(0));
    for (let step = 1; step <= path.lastStep; step++) runs.follow(valuesAt(step));
    if (!system.constraints.every((constraint) => runs.holds(constraint))) return false;
    classes.refine();
    for (let step = 0; step < FOLLOWED_STEPS && runs.advance(); step++) classes.refine();
    return true;
  }
}
