// IC3 over predicates and term equalities, with implicit abstraction (Cimatti, Griggio, Mover and Tonetta) and an
// uninterpreted data path that lemmas refine (Goel and Sakallah).
import { GaveUp } from '../../../base/memory.js';
import { parameters } from '../../../base/parameters.js';
import type { Work } from '../../../base/work.js';
import { totalBits } from '../../../ir/blast/blaster.js';
import { Cdfg } from '../../../ir/cdfg.js';
import { isVariable, type Term } from '../../../ir/terms/term.js';
import { createSolver } from '../../../solvers/create-solver.js';
import { isWide } from '../../../solvers/equality/skeleton.js';
import type { WordSolver } from '../../../solvers/query/word-solver.js';
import { BoundedSearch } from '../../bmc/words.js';
import { ConcreteSteps, type Conflict } from '../../cegar/refinement/concrete-steps.js';
import type { Prefix } from '../../cegar/refinement/cut-run.js';
import { atomsOf } from '../../cegar/refinement/predicates.js';
import { PrefixRefiner, type Source } from '../../cegar/refinement/prefix-refiner.js';
import { RefinementLog } from '../../cegar/refinement/refinement-log.js';
import { withMemories, type OnUnnamedRead } from '../../cegar/refinement/reformulation.js';
import { likelyEqualities } from '../../cegar/refinement/term-equalities.js';
import type { Goal, Outcome, Task } from '../../task/engine.js';
import { AbstractSteps, type DataPath } from './abstract-steps.js';
import { PredicateSet } from './predicate-set.js';
import { AbstractSearch } from './search.js';

const SOURCES: Source[][] = [
  ['hints', 'term equalities'],
  ['counter bounds'],
  ['term equalities', 'weakest preconditions'],
  ['prophecy'],
  ['integer interpolants'],
  ['sampled relations'],
  ['interpolants'],
];

export const ic3Predicate = withMemories(prove);

function* prove(task: Task, onUnnamedRead?: OnUnnamedRead): Work<void> {
  const [goal] = task.goals;
  const start = new BoundedSearch(task);
  start.advance();
  if (yield* start.search([goal])) return;
  const cdfg = new Cdfg(task.system, [goal.target]);
  yield* new Prover(task, goal, cdfg, yield* likelyEqualities(task.system, cdfg), onUnnamedRead).run();
}

class Prover {
  private readonly facts: Term[];
  private readonly predicates: PredicateSet;
  private readonly search: AbstractSearch;
  private readonly refiner: PrefixRefiner;
  private readonly concrete: ConcreteSteps;
  private readonly log = new RefinementLog();
  private steps: AbstractSteps;
  private lemmaRounds = 0;

  constructor(
    private readonly task: Task,
    private readonly goal: Goal,
    cdfg: Cdfg,
    equalities: readonly Term[],
    onUnnamedRead?: OnUnnamedRead,
  ) {
    const { system, settings, hints, bound } = task;
    const facts = (this.facts = [...task.facts]);
    const newSolver = (): WordSolver => createSolver(system.terms, settings.solver);
    this.predicates = new PredicateSet(system.terms, cdfg);
    this.predicates.add(atomsOf([goal.target]).filter((atom) => cdfg.isOnStateAlone(atom)));
    // Equations between registers are few and nearly always wanted, so they are not left for refinement to find.
    // Narrow registers are often equal by chance, and lemmas that speak of such chances seldom last.
    const betweenRegisters = atomsOf(equalities).filter(({ operands }) =>
      operands.every((each) => isVariable(each) && each.width > parameters.widths.bitwise),
    );
    this.predicates.add(betweenRegisters.slice(0, system.states.length));
    const hasWideWords = system.states.some(({ variable }) => isWide(variable));
    this.steps = this.stepsOn(hasWideWords && settings['data-path'] !== 'gates' ? 'equalities' : 'gates');
    this.search = new AbstractSearch(this.steps, goal.target);
    this.refiner = new PrefixRefiner(system, cdfg, {
      facts,
      hints,
      bound,
      sources: SOURCES,
      equalities,
      newSolver,
      onUnnamedRead,
    });
    this.concrete = new ConcreteSteps(system, facts, newSolver);
  }

  *run(): Work<void> {
    const { task, goal, search, predicates } = this;
    const { terms, states } = task.system;
    const stateBits = totalBits(states.map(({ variable }) => variable));
    for (let restarts = 0; search.depth <= task.bound && task.isOpen(goal);) {
      if (this.steps.dataPath === 'gates') this.takeFacts();
      const known = predicates.all.size;
      // With more predicates than the state has bits, names save nothing, and may never close.
      if (known > stateBits) this.moveToGates();
      const cubes = yield* search.strengthen();
      if (cubes) {
        // The first cubes of a path know nothing of the predicates that turned up on the way.
        const isStale = predicates.all.size > known || predicates.addFields();
        if (isStale && ++restarts < parameters.ic3Predicate.restartsBeforeReplay) continue;
        restarts = 0;
        if ((yield* this.refine({ cubes, target: goal.target })) || isStale) continue;
        if (this.steps.dataPath === 'gates') throw new GaveUp('refinement made no progress');
        if (this.moveToGates()) continue;
        return;
      }
      task.report(goal, { kind: 'clean', depth: search.depth });
      restarts = 0;
      const excluded = yield* search.propagate();
      if (!excluded) continue;
      const invariant = terms.andAll(excluded.map((cube) => terms.orAll(cube.map((literal) => terms.not(literal)))));
      this.report({ kind: 'proof', proof: { lemmas: [{ invariant, depth: 1 }] }, story: this.log.story });
    }
  }

  /** What other engines have proved meanwhile only takes unreachable states away, so the frames stay valid. */
  private takeFacts(): void {
    for (const fact of this.task.facts.slice(this.facts.length)) {
      this.facts.push(fact);
      this.steps.assume(fact);
    }
  }

  /** Reports a real prefix, and rules a spurious one out; false where that takes a more precise data path. */
  private *refine(prefix: Prefix): Work<boolean> {
    const hasGates = this.steps.dataPath === 'gates';
    // Single steps are cheaper to check than the whole prefix, and without gates they are likelier to be wrong.
    if (!hasGates && (yield* this.learnLemmas(prefix)))
      return this.lemmaRounds <= parameters.ic3Predicate.maxLemmaRounds;
    const refinement = yield* this.refiner.refine(prefix, [...this.predicates.all]);
    if (refinement.kind === 'real') {
      this.report({ kind: 'trace', trace: refinement.trace });
      return true;
    }
    this.log.record(prefix.cubes.length - 1, refinement.predicates);
    this.predicates.add(refinement.predicates.keys());
    return refinement.predicates.size > 0 || (hasGates && (yield* this.learnLemmas(prefix)));
  }

  /** Rules out the steps of a prefix that rest on a wrong result of the data path; false where there is none. */
  private *learnLemmas({ cubes, target }: Prefix): Work<boolean> {
    const { concrete, steps } = this;
    let count = 0;
    const forbid = (conflicts: readonly Conflict[], { isInitial = false, isStep = false }): void => {
      for (const { current, next } of conflicts) steps.forbid(current, isStep ? next : undefined, isInitial);
      count += conflicts.length;
    };
    forbid(yield* concrete.initialConflicts(cubes[0]), { isInitial: true });
    if (cubes.length > 1)
      forbid(yield* concrete.firstStepConflicts(cubes[0], cubes[1]), { isInitial: true, isStep: true });
    forbid(yield* concrete.stateConflicts([...cubes.at(-1)!, target]), {});
    for (let step = 1; step < cubes.length; step++)
      forbid(yield* concrete.transitionConflicts(cubes[step - 1], cubes[step]), { isStep: true });
    if (count === 0) return false;
    this.lemmaRounds++;
    return true;
  }

  /** False where it is there already, or was asked to stay on equalities. */
  private moveToGates(): boolean {
    if (this.steps.dataPath === 'gates' || this.task.settings['data-path'] === 'equalities') return false;
    this.steps = this.stepsOn('gates');
    this.search.moveTo(this.steps);
    return true;
  }

  private stepsOn(dataPath: DataPath): AbstractSteps {
    return new AbstractSteps(this.task.system, this.facts, this.predicates, dataPath);
  }

  private report(outcome: Outcome): void {
    const { predicates, log, search, lemmaRounds } = this;
    const statistics = { predicates: predicates.all.size, refinements: log.count, frames: search.depth, lemmaRounds };
    this.task.report(this.goal, outcome, statistics);
  }
}
