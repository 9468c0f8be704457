// When a predicate can go without changing what the abstract model proves (Clarke, Grumberg, Talupur and Wang).
import type { Work } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import type { Term } from '../../ir/terms/term.js';
import { ConeSolver } from '../../solvers/cone/cone-solver.js';
import { cofactors, type AbstractModel } from './abstract-model.js';

/**
 * `equivalence`: the other predicates always decide it. `safety`: where they do not, no initial state and no step
 * tells its two values apart on arrival. `bisimulation`: where they do not, both values have the same successors.
 */
export type Redundancy = 'equivalence' | 'safety' | 'bisimulation';

export class RedundancyTest {
  private readonly solver: ConeSolver;

  constructor(private readonly model: AbstractModel) {
    this.solver = new ConeSolver(model.aig);
  }

  *holds(condition: Redundancy, predicate: Term): Work<boolean> {
    const { model, solver } = this;
    const { aig } = model;
    const { current, next } = model.bits.get(predicate)!;
    // Neither replacement function holds: the other predicates are consistent with both values.
    const undecided = aig.and(...cofactors(aig, aig.andAll(model.consistency), current));
    const dependsOn = (conjuncts: readonly Edge[], input: Edge): Edge =>
      aig.xor(...cofactors(aig, aig.andAll(conjuncts), input));
    switch (condition) {
      case 'equivalence':
        return !(yield* solver.decide([undecided]));
      case 'bisimulation':
        return !(yield* solver.decide([undecided, dependsOn(model.transition, current)]));
      case 'safety':
        if (yield* solver.decide([undecided, dependsOn(model.initial, current)])) return false;
        return !(yield* solver.decide([...model.primed([undecided]), dependsOn(model.transition, next)]));
    }
  }
}

/** Eliminates those of `candidates` that are redundant, and returns them. */
export function* removeRedundant(model: AbstractModel, candidates: readonly Term[]): Work<Term[]> {
  const test = new RedundancyTest(model);
  const removed: Term[] = [];
  for (const predicate of candidates) {
    for (const condition of ['equivalence', 'safety', 'bisimulation'] as const) {
      if (!(yield* test.holds(condition, predicate))) continue;
      model.eliminate(predicate);
      removed.push(predicate);
      break;
    }
  }
  return removed;
}
