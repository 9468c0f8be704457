// Breadth-first reachability with BDDs, over a relation that is given as conjuncts on an AIG and may grow between
// searches. States are pairs of AIG inputs; every other input is arbitrary, anew in each step.
import { FALSE, negate, type Aig, type Edge } from '../../ir/aig/aig.js';
import { BddManager, EMPTY, FULL, type Bdd, type BddVariable } from '../../solvers/bdd/manager.js';
import type { Work } from '../../base/work.js';
import { BddBuilder } from '../../solvers/bdd/bdd-builder.js';
import { Product, type Schedule } from './product.js';

/** For each step, the value of each state, in the order in which they were added. */
export type StatePath = boolean[][];

export interface SearchOptions {
  /** No path with a later last step is sought. */
  readonly bound?: number;
  /** Hears each step in which the target cannot hold. */
  readonly onClean?: (depth: number) => void;
}

/** Edges that wait to be converted, and the BDDs of those that were. */
interface Conjunction {
  waiting: Edge[];
  readonly bdds: Bdd[];
}

export class Reachability {
  readonly manager = new BddManager();
  private readonly builder: BddBuilder;
  private readonly states: Edge[] = [];
  private readonly initial = this.conjunction();
  private readonly transition = this.conjunction();
  private readonly constraint = this.conjunction();
  private readonly target = this.conjunction();
  /** The states first met in each step of the last search. */
  private readonly rings = this.manager.hold<Bdd[]>([]);
  private readonly sets = this.manager.hold([EMPTY]);
  private products: Product[] = [];

  constructor(
    private readonly aig: Aig,
    private readonly schedule: Schedule = 'varscore',
  ) {
    this.builder = new BddBuilder(aig, this.manager);
  }

  /** Two inputs that no earlier search has met. */
  addState(current: Edge, next: Edge): void {
    this.states.push(current);
    this.builder.pair(current, next);
  }

  /** Over current values; its other inputs are quantified apart from those of step 0. */
  addInitial(edge: Edge): void {
    this.initial.waiting.push(edge);
  }

  /** Over current and next values. */
  addTransition(edge: Edge): void {
    this.transition.waiting.push(edge);
  }

  /** Over current values. Holds in every step of a path, the last included. */
  addConstraint(edge: Edge): void {
    this.constraint.waiting.push(edge);
  }

  /** The number of steps in which the last search met new states. */
  get depth(): number {
    return this.rings.length;
  }

  /** A shortest path to `target`, 'unreachable', or 'bounded' where the bound ended the search. */
  *search(
    target: Edge,
    { bound = Infinity, onClean }: SearchOptions = {},
  ): Work<StatePath | 'unreachable' | 'bounded'> {
    const { manager, rings, sets } = this;
    this.target.waiting = [target];
    this.target.bdds.length = rings.length = 0;
    for (const product of this.products.splice(0)) product.dispose();
    for (const part of [this.transition, this.constraint, this.target, this.initial]) {
      yield* this.builder.build(part.waiting, part.bdds);
      part.waiting = [];
    }
    const current = new Set(this.states.map((state) => this.builder.variableOf(state)));
    const next = new Set([...current].map((variable) => variable + 1));
    const relation = [...this.transition.bdds, ...this.constraint.bdds];
    const image = this.product(relation, current, next);
    const hits = this.product([...this.target.bdds, ...this.constraint.bdds], current, current);

    sets[0] = yield* this.product(this.initial.bdds, new Set(), current).apply(FULL);
    for (let frontier = sets[0]; frontier !== EMPTY;) {
      if (rings.length > bound) return 'bounded';
      rings.push(frontier);
      const hit = yield* hits.apply(frontier);
      if (hit !== EMPTY) return yield* this.pathTo(hit, relation, current, next);
      onClean?.(rings.length - 1);
      // Any set between the frontier and all that is reached has the same new successors.
      const source = rings.length < 1000 && manager.size(sets[0]) < manager.size(frontier) ? sets[0] : frontier;
      const successors = manager.rename(yield* image.apply(source), (variable) => variable - 1);
      frontier = yield* manager.and(successors, sets[0] ^ 1);
      sets[0] = yield* manager.or(sets[0], frontier);
    }
    return 'unreachable';
  }

  /** The states that the last search reached, built from the bottom up; `state` counts in the order of `addState`. */
  foldReached<Value>(
    empty: Value,
    not: (value: Value) => Value,
    branch: (state: number, whenTrue: Value, whenFalse: Value) => Value,
  ): Value {
    const indexOf = new Map(this.states.map((state, index) => [this.builder.variableOf(state), index]));
    return this.manager.fold(this.sets[0], empty, not, (variable, low, high) =>
      branch(indexOf.get(variable)!, high, low),
    );
  }

  /** The same, as an edge over current values. */
  reached(): Edge {
    return this.foldReached(FALSE, negate, (state, high, low) => this.aig.ite(this.states[state], high, low));
  }

  private conjunction(): Conjunction {
    return { waiting: [], bdds: this.manager.hold([]) };
  }

  private product(conjuncts: readonly Bdd[], ofSet: Set<BddVariable>, kept: Set<BddVariable>): Product {
    const product = new Product(this.manager, conjuncts, { ofSet, kept }, this.schedule);
    this.products.push(product);
    return product;
  }

  private *pathTo(hit: Bdd, relation: Bdd[], current: Set<BddVariable>, next: Set<BddVariable>): Work<StatePath> {
    const { manager, rings } = this;
    const preimage = this.product(relation, new Set([...current, ...next]), current);
    const path = [manager.pick(hit)];
    for (let step = rings.length - 2; step >= 0; step--) {
      const ones = path[path.length - 1];
      const successor = manager.cube(next, (variable) => ones.has(variable - 1));
      path.push(manager.pick(yield* preimage.apply(yield* manager.and(rings[step], successor))));
    }
    return path.reverse().map((ones) => [...current].map((variable) => ones.has(variable)));
  }
}
