// IC3 over predicates and term equalities, with implicit abstraction (Cimatti, Griggio, Mover and Tonetta) and an
// uninterpreted data path that lemmas refine (Goel and Sakallah).
import { ConcreteSteps } from '../../abstraction/concrete-steps.js';
import { atomsOf } from '../../abstraction/predicates.js';
import type { Prefix } from '../../abstraction/refinement/cut-run.js';
import { PrefixRefiner, type Source } from '../../abstraction/refinement/prefix-refiner.js';
import { RefinementLog } from '../../abstraction/refinement/refinement-log.js';
import { likelyEqualities } from '../../abstraction/refinement/term-equalities.js';
import { Cdfg } from '../../model/cdfg.js';
import { isWide } from '../../solvers/equality/skeleton.js';
import { GaveUp } from '../../solvers/memory.js';
import { createSolver } from '../../solvers/word/create-solver.js';
import type { WordSolver } from '../../solvers/word/word-solver.js';
import type { Work } from '../../solvers/work.js';
import { isVariable } from '../../terms/term.js';
import { BoundedSearch } from '../bmc.js';
import { eachGoal } from '../each-goal.js';
import { AbstractSteps } from './abstract-steps.js';
import { PredicateSet } from './predicate-set.js';
import { AbstractSearch } from './search.js';

const SOURCES: Source[][] = [
  ['hints', 'term equalities'],
  ['term equalities', 'weakest preconditions'],
  ['integer interpolants'],
  ['interpolants'],
];

/** A data path that needs more lemmas than this is better seen as gates. */
const MOST_LEMMA_ROUNDS = 8;

export const ic3Predicate = eachGoal(function* (task, goal) {
  const { system, settings, hints } = task;
  const { terms } = system;
  const { target } = goal;
  const facts = [...task.facts];
  const newSolver = (): WordSolver => createSolver(terms, settings.solver);
  const cdfg = new Cdfg(system, [target]);
  const wanted = settings['data-path'] ?? 'auto';
  const hasWideWords = system.states.some(({ variable }) => isWide(variable));
  const predicates = new PredicateSet(terms, cdfg);
  predicates.add(atomsOf([target]).filter((atom) => cdfg.isOnStateAlone(atom)));
  const equalities = yield* likelyEqualities(system, cdfg);
  // Equations between registers are few and nearly always wanted, so they are not left for refinement to find.
  predicates.add(
    atomsOf(equalities)
      .filter((atom) => atom.operands.every(isVariable))
      .slice(0, system.states.length),
  );
  let steps = new AbstractSteps(system, facts, predicates, hasWideWords && wanted !== 'gates' ? 'equalities' : 'gates');
  const search = new AbstractSearch(steps, target);
  const refiner = new PrefixRefiner(system, cdfg, {
    facts,
    hints,
    bound: task.bound,
    sources: SOURCES,
    equalities,
    newSolver,
  });
  const log = new RefinementLog();
  const statistics = (): Record<string, number> => ({
    predicates: predicates.all.size,
    refinements: log.count,
    frames: search.depth,
    dataPathLemmas: lemmaRounds,
  });
  const concrete = new ConcreteSteps(system, facts, newSolver);
  let lemmaRounds = 0;
  const useGates = (): void => {
    if (steps.dataPath === 'gates' || wanted === 'equalities') throw new GaveUp('refinement made no progress');
    search.moveTo((steps = new AbstractSteps(system, facts, predicates, 'gates')));
  };

  const start = new BoundedSearch(task);
  start.advance();
  if (yield* start.search(goal)) return;

  while (search.depth <= task.bound) {
    const known = predicates.all.size;
    const cubes = yield* search.strengthen();
    // The first cubes of a path know nothing of the predicates that turned up on the way.
    if (cubes && (predicates.all.size > known || predicates.addFields())) continue;
    if (cubes) {
      const prefix = { cubes, target };
      // Single steps are cheaper to check than the whole prefix, and without gates they are likelier to be wrong.
      if (steps.dataPath === 'equalities' && (yield* learnDataPathLemmas(concrete, steps, prefix))) {
        if (++lemmaRounds > MOST_LEMMA_ROUNDS) useGates();
        continue;
      }
      const refinement = yield* refiner.refine(prefix, [...predicates.all]);
      if (refinement.kind === 'real')
        return task.report(goal, { kind: 'trace', trace: refinement.trace }, statistics());
      log.record(cubes.length - 1, refinement.predicates);
      if (refinement.predicates.size > 0) predicates.add(refinement.predicates.keys());
      else if (steps.dataPath === 'equalities' || !(yield* learnDataPathLemmas(concrete, steps, prefix))) useGates();
      continue;
    }
    task.report(goal, { kind: 'clean', depth: search.depth });
    const excluded = yield* search.propagate();
    if (excluded) {
      const invariant = terms.andAll(excluded.map((cube) => terms.orAll(cube.map((literal) => terms.not(literal)))));
      return task.report(
        goal,
        { kind: 'proof', proof: { lemmas: [{ invariant, depth: 1 }] }, story: log.story },
        statistics(),
      );
    }
  }
});

/** Rules out the steps of a prefix that rest on a wrong result of the data path; false where there is none. */
function* learnDataPathLemmas(concrete: ConcreteSteps, steps: AbstractSteps, { cubes, target }: Prefix): Work<boolean> {
  const initial = [
    ...(yield* concrete.initialConflicts(cubes[0])),
    ...(cubes.length > 1 ? yield* concrete.firstStepConflicts(cubes[0], cubes[1]) : []),
  ];
  const others = yield* concrete.stateConflicts([...cubes.at(-1)!, target]);
  for (let step = 1; step < cubes.length; step++)
    others.push(...(yield* concrete.transitionConflicts(cubes[step - 1], cubes[step])));
  for (const { current, next } of initial) steps.forbid(current, next, true);
  for (const { current, next } of others) steps.forbid(current, next, false);
  return initial.length + others.length > 0;
}
