import { parameters } from '../../base/parameters.js';
import { within, type Work } from '../../base/work.js';
import type { BooleanRelation } from '../../export/abstract-smv.js';
import type { Edge } from '../../ir/aig/aig.js';
import { totalBits } from '../../ir/blast/blaster.js';
import type { Cdfg } from '../../ir/cdfg.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import type { WordSolver } from '../../solvers/query/word-solver.js';
import { isLazyArray } from '../../solvers/word/abstracting-blaster.js';
import { Reachability } from '../bdd/reachability.js';
import { AbstractModel } from './abstract-model.js';
import { asClauses } from './clauses.js';
import { clustersOf, type Clustering } from './clusters.js';
import { Enumerator } from './enumeration.js';
import { interpolateRelation } from './interpolated-relation.js';
import { removeRedundant } from './redundancy.js';
import { ConcreteSteps, type Conflict } from './refinement/concrete-steps.js';
import { atomsOf, bitsOf, isPlainBit, literalOf, predicateOf } from './refinement/predicates.js';
import { Skeleton } from './syntactic-rules.js';
import { tradedAsControl, tradedByCost } from './trading.js';

/** A cluster with more cubes is left out, which only makes the abstraction coarser. */
const MAX_CUBES = { lazy: 128, semantic: 128, control: 128, cone: 2048, eager: Infinity };

export interface AbstractionOptions {
  readonly clustering: Clustering;
  readonly isHybrid: boolean;
  readonly facts: readonly Term[];
  newSolver(): WordSolver;
}

/** The abstract states along a path, each as the literals that hold in it. */
export type AbstractPath = Term[][];

/** An abstraction of a system for one target, which grows more precise as it is told of spurious behaviour. */
export class Abstraction {
  readonly model = new AbstractModel();
  private readonly visible = new Set<Term>();
  private readonly enumerator: Enumerator;
  private readonly steps: ConcreteSteps;
  /** Predicates that are not removed: the target's own, and those that were needed again after they had been. */
  private readonly pinned: Set<Term>;
  private readonly counts = { spuriousTransitions: 0, redundantPredicates: 0 };
  private predicatesAtLastRemoval = 0;
  private search?: { reachability: Reachability; target: Edge; added: Set<Edge>[] };

  constructor(
    private readonly system: TransitionSystem,
    private readonly cdfg: Cdfg,
    private readonly target: Term,
    private readonly options: AbstractionOptions,
  ) {
    this.enumerator = new Enumerator(system, this.model);
    this.steps = new ConcreteSteps(system, options.facts, options.newSolver);
    this.pinned = new Set(atomsOf([target]));
    this.add([...this.pinned]);
  }

  get predicates(): Term[] {
    return this.model.predicates;
  }

  get statistics(): Record<string, number> {
    const visibleBits = totalBits([...this.visible]);
    return {
      predicates: this.model.bits.size - visibleBits,
      ...(this.keepsVariables ? { visibleBits } : {}),
      ...this.counts,
    };
  }

  /** The abstract system as it now stands. */
  relation(): BooleanRelation {
    const { model } = this;
    const { transition, consistency, target } = this.syntacticPart();
    return {
      aig: model.aig,
      initial: model.initial,
      transition: [...model.transition, ...transition],
      consistency: [...model.consistency, ...consistency],
      target,
    };
  }

  add(predicates: readonly Term[]): void {
    const { model, cdfg, visible, options } = this;
    this.search = undefined;
    for (const predicate of predicates) model.add(predicate);
    if (!this.keepsVariables) return;
    const traded = (options.isHybrid ? tradedByCost : tradedAsControl)(model.predicates, cdfg, visible).filter(
      (each) => !isLazyArray(each),
    );
    for (const variable of traded) {
      visible.add(variable);
      for (const bit of bitsOf(this.system.terms, variable)) model.add(bit);
    }
    const isExact = (predicate: Term): boolean =>
      !isPlainBit(predicate) && cdfg.supportOf(predicate).every((variable) => visible.has(variable));
    for (const predicate of model.predicates.filter((each) => isExact(each) && !this.pinned.has(each)))
      model.forget(predicate);
  }

  /** Model checks the abstraction with BDDs. */
  *check(bound: number, onClean: (depth: number) => void): Work<AbstractPath | 'unreachable' | 'bounded'> {
    const { model, system } = this;
    const { reachability, target, added } = (this.search ??= yield* this.build());
    const fresh = (edges: readonly Edge[], part: number): Edge[] =>
      edges.filter((edge) => !added[part].has(edge) && added[part].add(edge));
    for (const edge of fresh(model.initial, 0)) reachability.addInitial(edge);
    for (const edge of fresh(model.transition, 1)) reachability.addTransition(edge);
    for (const edge of fresh(model.consistency, 2)) reachability.addConstraint(edge);
    const path = yield* reachability.search(target, { bound, onClean });
    const { predicates } = model;
    return typeof path === 'string'
      ? path
      : path.map((state) => state.map((value, index) => literalOf(system.terms, predicates[index], value)));
  }

  /** After a check that found the target unreachable: the reachable abstract states. */
  invariant(): Term {
    const { terms } = this.system;
    const { predicates } = this.model;
    const reached = this.search!.reachability.foldReached(
      terms.false,
      (term) => terms.not(term),
      (state, high, low) => terms.ite(predicates[state], high, low),
    );
    return asClauses(terms, reached, predicates);
  }

  /** Simulates each state and transition of a path on the design; true where some were spurious, and are now gone. */
  *removeSpuriousTransitions(path: AbstractPath): Work<boolean> {
    const { model, steps } = this;
    const before = this.counts.spuriousTransitions;
    for (const { current } of yield* steps.initialConflicts(path[0])) this.learn(model.initial, { current, next: [] });
    for (let step = 1; step < path.length; step++) {
      for (const conflict of yield* steps.transitionConflicts(path[step - 1], path[step])) {
        this.learn(model.transition, conflict);
        if (this.options.clustering !== 'semantic') continue;
        const cluster = { current: conflict.current.map(predicateOf), next: conflict.next.map(predicateOf) };
        if (cluster.next.length > 0) yield* this.enumerator.abstract(cluster, MAX_CUBES.semantic);
      }
    }
    yield* this.removeSpuriousEnd(path);
    return this.counts.spuriousTransitions > before;
  }

  /** True where interpolants have removed every path as long as this one. */
  *interpolateRelation(path: AbstractPath): Work<boolean> {
    const isRefuted = yield* interpolateRelation(this.system, this.model, this.target, path.length - 1);
    if (!isRefuted) return false;
    this.counts.spuriousTransitions++;
    yield* this.removeSpuriousEnd(path);
    return true;
  }

  *removeRedundantPredicates(milliseconds = parameters.cegar.removalEffort): Work<void> {
    const { model, pinned } = this;
    // What the syntactic rules say of a predicate is not stored in the model, so there none can be shown redundant.
    if (this.keepsVariables || model.bits.size < this.predicatesAtLastRemoval + parameters.cegar.removalInterval)
      return;
    const before = model.predicates;
    // Replacement functions come from the consistent states, which not every clustering enumerates by themselves.
    for (const cluster of clustersOf('lazy', before, this.cdfg))
      yield* this.enumerator.abstract(cluster, MAX_CUBES.lazy);
    yield* within(
      milliseconds,
      removeRedundant(model, before.filter((predicate) => !pinned.has(predicate) && !isPlainBit(predicate)).reverse()),
    );
    for (const predicate of before.filter((each) => !model.bits.has(each))) {
      pinned.add(predicate);
      this.counts.redundantPredicates++;
      this.enumerator.forget();
      this.search = undefined;
    }
    this.predicatesAtLastRemoval = model.bits.size;
  }

  private get keepsVariables(): boolean {
    return this.options.isHybrid || this.options.clustering === 'control';
  }

  private *removeSpuriousEnd(path: AbstractPath): Work<void> {
    for (const conflict of yield* this.steps.stateConflicts(path[path.length - 1]))
      this.learn(this.model.consistency, conflict);
  }

  private learn(conjuncts: Edge[], { current, next }: Conflict): void {
    this.counts.spuriousTransitions++;
    conjuncts.push(this.model.clauseAgainst(current, next));
  }

  private *build(): Work<NonNullable<Abstraction['search']>> {
    const { model } = this;
    const { clustering } = this.options;
    for (const cluster of clustersOf(clustering, model.predicates, this.cdfg))
      yield* this.enumerator.abstract(cluster, MAX_CUBES[clustering]);
    const reachability = new Reachability(model.aig);
    for (const { current, next } of model.bits.values()) reachability.addState(current, next);
    const { transition, consistency, target } = this.syntacticPart();
    for (const edge of transition) reachability.addTransition(edge);
    for (const edge of consistency) reachability.addConstraint(edge);
    return { reachability, target, added: [new Set(), new Set(), new Set()] };
  }

  /** What is read off the design's logic, and so is made anew whenever the predicates change. */
  private syntacticPart(): Pick<BooleanRelation, 'transition' | 'consistency' | 'target'> {
    const { model, system, cdfg, visible } = this;
    const { isHybrid } = this.options;
    const skeleton = new Skeleton(system, model, cdfg, visible);
    const transition: Edge[] = [];
    const consistency: Edge[] = [];
    if (this.keepsVariables) {
      for (const predicate of model.predicates) {
        const hidden = cdfg.supportOf(predicate).filter((variable) => !visible.has(variable));
        if (isHybrid || hidden.length === 0) transition.push(skeleton.transitionOf(predicate));
        const isCorrelated =
          hidden.length < cdfg.supportOf(predicate).length &&
          totalBits(hidden) <= (isHybrid ? 0 : parameters.cegar.maxCorrelatedBits);
        if (isCorrelated && !isPlainBit(predicate) && !cdfg.supportOf(predicate).some(isArray))
          consistency.push(skeleton.definitionOf(predicate));
      }
      for (const constraint of system.constraints) consistency.push(skeleton.bit(constraint));
    }
    return { transition, consistency, target: skeleton.bit(this.target) };
  }
}
