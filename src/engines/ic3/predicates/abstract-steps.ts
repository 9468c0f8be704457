import type { Work } from '../../../base/work.js';
import type { Term } from '../../../ir/terms/term.js';
import type { TransitionSystem } from '../../../ir/transition-system.js';
import { ConeSolver } from '../../../solvers/cone/cone-solver.js';
import { EqualitySolver } from '../../../solvers/equality/equality-solver.js';
import { Unrolling } from '../../../solvers/unroll/unrolling.js';
import type { AbstractSolver } from '../../../solvers/query/abstract-solver.js';
import { RefiningSolver } from '../../../solvers/word/refining-solver.js';
import { literalOf } from '../../cegar/refinement/predicates.js';
import type { PredicateSet } from './predicate-set.js';

/** Literals of predicates, by id. */
export type Cube = readonly Term[];

/** With `equalities` no wide word has bits; with `gates` only multipliers, dividers and large memories have none. */
export type DataPath = 'equalities' | 'gates';

/**
 * IC3's queries under implicit abstraction: frames and cubes speak only of predicates, so a query on the design's own
 * next-state terms is one on the most precise abstraction, which is never built.
 */
export class AbstractSteps {
  private readonly unrolling: Unrolling;
  private readonly initial: Unrolling;
  private readonly solver: AbstractSolver;
  private readonly initialSolver: AbstractSolver;
  /** Each frame's switch turns on the next one's. Frame 0 is the initial states, and has a solver of its own. */
  private readonly switches: Term[] = [];
  /** Turns on the lemmas that hold only of a state that has a next step. */
  private readonly stepping: Term;
  private answering: AbstractSolver;
  private query: readonly Term[] = [];

  constructor(
    private readonly system: TransitionSystem,
    facts: readonly Term[],
    private readonly predicates: PredicateSet,
    readonly dataPath: DataPath,
  ) {
    const newSolver = (): AbstractSolver =>
      dataPath === 'equalities'
        ? new EqualitySolver(system.terms)
        : new RefiningSolver(system.terms, 'opaque-products', (aig) => new ConeSolver(aig));
    [this.unrolling, this.initial] = [new Unrolling(system, 'anywhere'), new Unrolling(system, 'initial')];
    [this.solver, this.initialSolver] = [newSolver(), newSolver()];
    this.answering = this.solver;
    for (const constraint of system.constraints) this.solver.assert(constraint);
    for (const fact of facts) this.assume(fact);
    for (const constraint of this.initial.constraintsAt(0)) this.initialSolver.assert(constraint);
    this.stepping = system.terms.variable('stepping', 1);
  }

  assume(fact: Term): void {
    this.solver.restrict([fact]);
  }

  /** Excludes a cube from the frames up to `level`. */
  exclude(cube: Cube, level: number): void {
    const { terms } = this.system;
    this.solver.restrict([terms.not(this.switchOf(level)), ...cube.map((literal) => terms.not(literal))]);
  }

  /** A lemma on the data path: no step leads from `current` to `next`; without `next`, no state is in `current`. */
  forbid(current: Cube, next: Cube | undefined, isInitial: boolean): void {
    const { terms } = this.system;
    for (const [solver, unrolling] of [
      [this.initialSolver, this.initial] as const,
      ...(isInitial ? [] : [[this.solver, this.unrolling] as const]),
    ]) {
      const after = next ? [this.stepping, ...next.map((each) => unrolling.at(each, 1))] : [];
      solver.restrict([...current.map((each) => unrolling.at(each, 0)), ...after].map((copy) => terms.not(copy)));
    }
  }

  /** Whether `condition` can hold in a frame. */
  allows(level: number, condition: Term): Work<boolean> {
    return this.ask(level, [condition], 0);
  }

  /** Whether a state of a frame, outside the cube if so asked, can step into it. */
  leadsInto(level: number, cube: Cube, fromOutside = true): Work<boolean> {
    const clause = fromOutside && level > 0 ? cube.map((literal) => this.system.terms.not(literal)) : undefined;
    return this.ask(level, [...cube, ...this.system.constraints], 1, clause);
  }

  /** After a yes from a frame above 0: the abstract state that the model leaves from. */
  predecessor(): Cube {
    const { solver, system } = this;
    const relevant = solver.justify([...this.query, ...system.constraints]);
    if (this.dataPath === 'equalities') this.predicates.addAtomsAmong(relevant);
    const predicates = this.predicates.about(relevant);
    return [...predicates].sort((a, b) => a.id - b.id).map((each) => literalOf(system.terms, each, solver.holds(each)));
  }

  /** After a no from `leadsInto`: the literals of the cube that it needed. */
  needed(cube: Cube): Cube {
    const core = new Set(this.answering.core());
    return cube.filter((_, index) => core.has(this.query[index]));
  }

  /** A part of the cube that excludes the initial states; undefined where the cube has one. */
  *apartFromInitial(cube: Cube): Work<Cube | undefined> {
    const { terms, constraints, initialConstraints } = this.system;
    const copies = cube.map((literal) => this.initial.at(literal, 0));
    if (copies.includes(terms.false)) return [cube[copies.indexOf(terms.false)]];
    if (constraints.length + initialConstraints.length === 0 && copies.every((copy) => copy === terms.true))
      return undefined;
    if (yield* this.initialSolver.decideAbstractly(copies)) return undefined;
    const core = new Set(this.initialSolver.core());
    return cube.filter((_, index) => core.has(copies[index]));
  }

  private ask(level: number, conditions: readonly Term[], step: number, clause?: readonly Term[]): Work<boolean> {
    const unrolling = level === 0 ? this.initial : this.unrolling;
    this.answering = level === 0 ? this.initialSolver : this.solver;
    this.query = conditions.map((condition) => unrolling.at(condition, step));
    const assumptions = step === 0 ? this.query : [this.stepping, ...this.query];
    if (level === 0) return this.initialSolver.decideAbstractly(assumptions);
    // Gates give every predicate its true value unasked.
    const watched = this.dataPath === 'equalities' ? this.predicates.compound : [];
    return this.solver.decideAbstractly([this.switchOf(level), ...assumptions], clause, watched);
  }

  private switchOf(level: number): Term {
    const { switches, solver } = this;
    const { terms } = this.system;
    while (switches.length <= level) {
      switches.push(terms.variable('frame', 1));
      if (switches.length > 1) solver.restrict([terms.not(switches.at(-2)!), switches.at(-1)!]);
    }
    return switches[level];
  }
}
