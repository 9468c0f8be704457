import type { TransitionSystem } from '../../ir/transition-system.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { Aig, type Edge } from '../../ir/aig/aig.js';
import { allSat } from '../../solvers/all-sat/all-sat.js';
import { AbstractingBlaster } from '../../solvers/word/abstracting-blaster.js';
import { isCostlyProduct } from '../../solvers/word/precision.js';
import type { Work } from '../../base/work.js';
import { Unrolling } from '../../solvers/unroll/unrolling.js';
import type { Term } from '../../ir/terms/term.js';
import type { AbstractModel } from './abstract-model.js';
import { idsOf, type Cluster } from './clusters.js';
import { literalOf } from './predicates.js';

/** Computes abstract relations by enumerating the values that a cluster's predicates can take together. */
export class Enumerator {
  private readonly unrolling: Unrolling;
  private readonly blaster: AbstractingBlaster;
  private readonly done = new Set<string>();

  constructor(
    private readonly system: TransitionSystem,
    private readonly model: AbstractModel,
  ) {
    this.unrolling = new Unrolling(system, 'anywhere');
    // Costly products and large memories are free here. That only adds transitions, which refinement can remove.
    this.blaster = new AbstractingBlaster(new Aig(), system.terms, (term) => isCostlyProduct(system.terms, term));
  }

  /** Conjoins a cluster's relation with the model's, unless it has more than `limit` cubes. */
  *abstract({ current, next }: Cluster, limit: number): Work<void> {
    const { unrolling, blaster, model } = this;
    const key = `${idsOf(current)} ${idsOf(next)}`;
    if (this.done.has(key)) return;
    this.done.add(key);
    const constraints = [...unrolling.constraintsAt(0), ...(next.length > 0 ? unrolling.constraintsAt(1) : [])];
    const asserted = constraints.map((constraint) => blaster.bit(constraint));
    const solver = new AigSolver(blaster.aig);
    for (const edge of asserted) solver.assert(edge);
    const copies = [...current, ...next.map((predicate) => unrolling.at(predicate, 1))];
    const cubes = yield* allSat(
      solver,
      copies.map((copy) => blaster.bit(copy)),
      { asserted, limit },
    );
    if (!cubes) return;
    const predicates: readonly Term[] = [...current, ...next];
    const edgeAt = (value: boolean | undefined, index: number): Edge[] =>
      value === undefined
        ? []
        : [
            model.edgeOf(
              literalOf(this.system.terms, predicates[index], value),
              index < current.length ? 'current' : 'next',
            ),
          ];
    const relation = model.aig.orAll(cubes.map((cube) => model.aig.andAll(cube.flatMap(edgeAt))));
    (next.length > 0 ? model.transition : model.consistency).push(relation);
  }

  /** For after a predicate has been removed, since it may come back. */
  forget(): void {
    this.done.clear();
  }
}
