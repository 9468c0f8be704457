// Word-level predicate abstraction with refinement (Jain, Kroening, Sharygina and Clarke), and its hybrid with visible
// variables (Wang, Kim and Gupta).
import { GaveUp } from '../../base/memory.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Cdfg } from '../../ir/cdfg.js';
import { createSolver } from '../../solvers/create-solver.js';
import type { WordSolver } from '../../solvers/query/word-solver.js';
import type { Goal, Task } from '../task/engine.js';
import { Abstraction } from './abstraction.js';
import { CLUSTERINGS, type Clustering } from './clusters.js';
import { PrefixRefiner, type Source } from './refinement/prefix-refiner.js';
import { RefinementLog } from './refinement/refinement-log.js';
import { withMemories, type OnUnnamedRead } from './refinement/reformulation.js';

export const predicate = withMemories((task, onUnnamedRead) =>
  abstractAndRefine(task, task.goals[0], false, { onUnnamedRead }),
);
export const hybrid = withMemories((task, onUnnamedRead) =>
  abstractAndRefine(task, task.goals[0], true, { onUnnamedRead }),
);

/** `onStart` gets the abstraction, which is sound at every moment of its refinement. */
export function* abstractAndRefine(
  task: Task,
  goal: Goal,
  isHybrid: boolean,
  { onStart, onUnnamedRead }: { onStart?(abstraction: Abstraction): void; onUnnamedRead?: OnUnnamedRead },
): Work<void> {
  const { system, settings, hints, bound } = task;
  const { target } = goal;
  const facts = [...task.facts];
  const clustering = (settings.clusters ?? CLUSTERINGS[0]) as Clustering;
  const newSolver = (): WordSolver => createSolver(system.terms, settings.solver);
  const cdfg = new Cdfg(system, [target]);
  const abstraction = new Abstraction(system, cdfg, target, { clustering, isHybrid, facts, newSolver });
  onStart?.(abstraction);
  const first: Source[][] = clustering === 'control' ? [['hints', 'branch conditions']] : [['hints']];
  const sources: Source[][] = [
    ...first,
    ['counter bounds'],
    ['weakest preconditions'],
    ['prophecy'],
    ['term equalities', 'integer interpolants'],
    ['sampled relations'],
    ['interpolants'],
  ];
  const refiner = new PrefixRefiner(system, cdfg, {
    facts,
    hints,
    bound,
    sources,
    newSolver,
    lazyConstraints: isHybrid,
    onUnnamedRead,
  });
  const log = new RefinementLog();
  const statistics = (): Record<string, number> => ({ ...abstraction.statistics, refinements: log.count });

  for (;;) {
    const cubes = yield* abstraction.check(bound, (depth) => task.report(goal, { kind: 'clean', depth }));
    if (cubes === 'bounded') return;
    if (cubes === 'unreachable') {
      const proof = { lemmas: [{ invariant: abstraction.invariant(), depth: 1 }] };
      return task.report(goal, { kind: 'proof', proof, story: log.story }, statistics());
    }
    if (settings.relation === 'interpolants' && (yield* abstraction.interpolateRelation(cubes))) continue;
    if (yield* abstraction.removeSpuriousTransitions(cubes)) continue;

    const refinement = yield* refiner.refine({ cubes, target }, abstraction.predicates);
    if (refinement.kind === 'real') return task.report(goal, { kind: 'trace', trace: refinement.trace }, statistics());
    if (refinement.predicates.size === 0) throw new GaveUp('refinement made no progress');
    log.record(cubes.length - 1, refinement.predicates);
    if (settings['redundant-predicates'] !== 'keep') yield* abstraction.removeRedundantPredicates();
    abstraction.add([...refinement.predicates.keys()]);
    if (sliceIsOver()) yield;
  }
}
