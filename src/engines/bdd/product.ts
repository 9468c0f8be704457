// The relational product of a set with a partitioned relation, quantifying each variable as early as a schedule allows.
import { parameters } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import { EMPTY, FULL, type Bdd, type BddManager, type BddVariable } from '../../solvers/bdd/manager.js';
import { annealing, hillClimbing, partitioning, type LinearOrder } from './linear-orders.js';
import { varScoreProduct, type ProductShape } from './var-score.js';

/** `varscore` reuses its tree for later sets; `varscore-dynamic` builds one for each. */
export const SCHEDULES = ['varscore', 'varscore-dynamic', 'hill-climbing', 'annealing', 'partitioning'] as const;
export type Schedule = (typeof SCHEDULES)[number];

const LINEAR_ORDERS: Partial<Record<Schedule, LinearOrder>> = {
  'hill-climbing': hillClimbing,
  annealing,
  partitioning,
};

export class Product {
  /** Clusters in order, each with the cube that is quantified as it is conjoined. */
  private readonly chain: Bdd[];
  private readonly cubes: Bdd[];
  private uses = 0;
  private planningSteps = 0;
  private stepsSincePlanning = 0;

  /** The caller holds `conjuncts`. */
  constructor(
    private readonly manager: BddManager,
    private readonly conjuncts: readonly Bdd[],
    private readonly shape: ProductShape,
    private readonly schedule: Schedule,
  ) {
    this.chain = manager.hold([]);
    this.cubes = manager.hold([]);
  }

  dispose(): void {
    this.manager.drop(this.chain);
    this.manager.drop(this.cubes);
  }

  *apply(set: Bdd): Work<Bdd> {
    const { manager, chain, cubes } = this;
    const held = manager.hold([set]);
    const order = LINEAR_ORDERS[this.schedule];
    const { steps } = manager;
    // The first sets are too plain to plan by, so VarScore plans again whenever the work since has outgrown a plan's.
    const isStale = (this.uses & (this.uses - 1)) === 0 && this.stepsSincePlanning > 2 * this.planningSteps;
    const isFirst = this.uses++ === 0;
    if (!order && (isFirst || isStale || this.schedule === 'varscore-dynamic')) {
      chain.length = cubes.length = 0;
      held[0] = yield* varScoreProduct(manager, set, this.conjuncts, this.shape, chain);
      this.planningSteps = manager.steps - steps;
      this.stepsSincePlanning = 0;
    } else {
      if (cubes.length === 0) yield* this.plan(order);
      const planned = manager.steps;
      this.planningSteps += planned - steps;
      for (let index = 0; index < chain.length && held[0] !== EMPTY; index++) {
        held[0] = yield* manager.andExists(held[0], chain[index], cubes[index]);
      }
      this.stepsSincePlanning += manager.steps - planned;
    }
    manager.drop(held);
    return held[0];
  }

  /** Orders, clusters and orders again; VarScore has left its own order in the chain. */
  private *plan(order: LinearOrder | undefined): Work<void> {
    const { manager, chain, shape } = this;
    if (order) yield* this.arrange(this.conjuncts, order);
    if (chain.length === 0) chain.push(FULL);
    yield* this.cluster();
    if (order) yield* this.arrange([...chain], order);

    const lastUse = new Map([...shape.ofSet].map((variable) => [variable, 0]));
    chain.forEach((cluster, index) => manager.support(cluster).forEach((variable) => lastUse.set(variable, index)));
    const dying = chain.map((): BddVariable[] => []);
    for (const [variable, index] of lastUse) if (!shape.kept.has(variable)) dying[index].push(variable);
    for (const variables of dying) this.cubes.push(manager.cube(variables));
  }

  private *arrange(conjuncts: readonly Bdd[], order: LinearOrder): Work<void> {
    const rows = conjuncts.map((conjunct) => [...this.manager.support(conjunct)]);
    const places = yield* order({ rows, fromStart: this.shape.ofSet, toEnd: this.shape.kept });
    places.forEach((row, place) => (this.chain[place] = conjuncts[row]));
  }

  /** Conjoins neighbours while the result stays small. */
  private *cluster(): Work<void> {
    const { manager, chain } = this;
    let last = 0;
    for (let index = 1; index < chain.length; index++) {
      const joined = yield* manager.attempt(chain[last], chain[index], FULL, 10 * parameters.bdd.clusterNodes);
      if (joined !== undefined && manager.size(joined) <= parameters.bdd.clusterNodes) chain[last] = joined;
      else chain[++last] = chain[index];
    }
    chain.length = last + 1;
  }
}
