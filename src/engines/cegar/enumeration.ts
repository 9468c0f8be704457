import type { Work } from '../../base/work.js';
import { Aig, type Edge } from '../../ir/aig/aig.js';
import type { Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { allSat, type ProjectedCube } from '../../solvers/all-sat/all-sat.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { Unrolling } from '../../solvers/unroll/unrolling.js';
import { AbstractingBlaster } from '../../solvers/word/abstracting-blaster.js';
import { BuiltinSolver } from '../../solvers/word/builtin-solver.js';
import { Linearity } from '../../solvers/word/linearity.js';
import { isCostlyProduct } from '../../solvers/word/precision.js';
import type { AbstractModel } from './abstract-model.js';
import { type Cluster } from './clusters.js';
import { idsOf, literalOf } from './refinement/predicates.js';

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
    const { unrolling, model } = this;
    const key = `${idsOf(current)} ${idsOf(next)}`;
    if (this.done.has(key)) return;
    this.done.add(key);
    const constraints = [...unrolling.constraintsAt(0), ...(next.length > 0 ? unrolling.constraintsAt(1) : [])];
    const copies = [...current, ...next.map((predicate) => unrolling.at(predicate, 1))];
    const linearity = new Linearity();
    linearity.note([...constraints, ...copies]);
    const cubes = yield* linearity.isPromising
      ? this.onWords(constraints, copies, limit)
      : this.onGates(constraints, copies, limit);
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

  private onGates(
    constraints: readonly Term[],
    copies: readonly Term[],
    limit: number,
  ): Work<ProjectedCube[] | undefined> {
    const { blaster } = this;
    const asserted = constraints.map((constraint) => blaster.bit(constraint));
    const solver = new AigSolver(blaster.aig);
    for (const edge of asserted) solver.assert(edge);
    return allSat(
      solver,
      copies.map((copy) => blaster.bit(copy)),
      { asserted, limit },
    );
  }

  /** One model at a time, where the words are too wide for gates. */
  private *onWords(
    constraints: readonly Term[],
    copies: readonly Term[],
    limit: number,
  ): Work<ProjectedCube[] | undefined> {
    const { terms } = this.system;
    const solver = new BuiltinSolver(terms);
    for (const constraint of constraints) solver.assert(constraint);
    const cubes: ProjectedCube[] = [];
    while (yield* solver.decide([])) {
      const cube = copies.map((copy) => solver.value(copy) === 1n);
      if (cubes.push(cube) > limit) return undefined;
      solver.assert(terms.orAll(copies.map((copy, index) => literalOf(terms, copy, !cube[index]))));
    }
    return cubes;
  }
}
