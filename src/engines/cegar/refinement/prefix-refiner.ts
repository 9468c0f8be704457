import { GaveUp } from '../../../base/memory.js';
import { parameters } from '../../../base/parameters.js';
import { effortSpent, sliceIsOver, within, type Work } from '../../../base/work.js';
import { totalBits } from '../../../ir/blast/blaster.js';
import type { Cdfg } from '../../../ir/cdfg.js';
import { isArray, isBit, type Term } from '../../../ir/terms/term.js';
import { postOrder, substitution } from '../../../ir/terms/traverse.js';
import type { Trace } from '../../../ir/trace.js';
import { initialConditions, type TransitionSystem } from '../../../ir/transition-system.js';
import type { WordSolver } from '../../../solvers/query/word-solver.js';
import { Path } from '../../../solvers/unroll/path.js';
import { isLazyArray } from '../../../solvers/word/abstracting-blaster.js';
import { interpolantBits } from './bit-interpolants.js';
import { CutRun, type Prefix } from './cut-run.js';
import { counterBounds, sampledRelations } from './generalizations.js';
import { integerPredicates } from './integer-predicates.js';
import { atomsOf, idsOf, isPlainBit, predicateOf } from './predicates.js';
import type { OnUnnamedRead } from './reformulation.js';
import { likelyEqualities } from './term-equalities.js';
import { WeakestPreconditions } from './weakest-precondition.js';

export type Source =
  | 'hints'
  | 'branch conditions'
  | 'counter bounds'
  | 'term equalities'
  | 'weakest preconditions'
  | 'sampled relations'
  | 'integer interpolants'
  | 'prophecy'
  | 'interpolants';

export interface RefinerOptions {
  readonly facts: readonly Term[];
  readonly hints: readonly Term[];
  readonly bound: number;
  /** The pool of `term equalities`, where the caller has it already. */
  readonly equalities?: readonly Term[];
  /** Tried in this order, each until it has no more to offer; those in one list together. */
  readonly sources: readonly (readonly Source[])[];
  /** Meet the initial values last, so that a core rests on the design's logic where it can. */
  readonly lazyConstraints?: boolean;
  readonly onUnnamedRead?: OnUnnamedRead;
  newSolver(): WordSolver;
}

export type Refinement =
  | { readonly kind: 'real'; readonly trace: Trace }
  /** Empty where the predicates at hand rule the prefix out already. */
  | { readonly kind: 'spurious'; readonly predicates: ReadonlyMap<Term, Source> };

/** Simulates an abstract counterexample on the design, and finds predicates that rule it out where it is spurious. */
export class PrefixRefiner {
  private readonly preconditions: WeakestPreconditions;
  private equalities?: readonly Term[];
  private relations?: readonly Term[];
  /** Memories that a weakest precondition has read at an address which is no part of the state. */
  private readonly unnamed = new Set<Term>();
  private nearby?: Path;
  private cleanSteps = 0;
  private lastLook = effortSpent();

  constructor(
    private readonly system: TransitionSystem,
    private readonly cdfg: Cdfg,
    private readonly options: RefinerOptions,
  ) {
    this.preconditions = new WeakestPreconditions(system);
  }

  *refine(prefix: Prefix, predicates: readonly Term[]): Work<Refinement> {
    const { system, options } = this;
    const simulated = yield* this.simulate(prefix);
    if ('trace' in simulated) return { kind: 'real', ...simulated };

    const run = new CutRun(system, prefix, predicates, options.facts, options.newSolver());
    const known = new Set(predicates);
    const origins = new Map<Term, Source>();
    for (let stage = 0, round = 0; yield* run.survives();) {
      const before = origins.size;
      for (; origins.size === before; stage++, round = 0) {
        if (stage === options.sources.length)
          throw new GaveUp('no predicate was found that rules out a spurious counterexample');
        for (const source of round < parameters.cegar.maxRounds ? options.sources[stage] : []) {
          const candidates = yield* this.candidates(source, run, prefix, simulated.blamed, known);
          for (const candidate of atomsOf(candidates))
            if (!known.has(candidate) && !origins.has(candidate)) origins.set(candidate, source);
        }
        if (origins.size > before) break;
      }
      round++;
      for (const candidate of [...origins.keys()].slice(before)) run.add(candidate);
      if (sliceIsOver()) yield;
    }
    const cost = (candidate: Term): number => (origins.get(candidate) === 'hints' ? 0 : postOrder([candidate]).length);
    const chosen = origins.size === 0 ? [] : yield* run.sufficient(cost);
    return { kind: 'spurious', predicates: new Map(chosen.map((candidate) => [candidate, origins.get(candidate)!])) };
  }

  /** A real trace, or for each step the predicates in the core. */
  private *simulate({ cubes, target }: Prefix): Work<{ trace: Trace } | { blamed: Term[][] }> {
    const { system, options } = this;
    const path = new Path(system, options.lazyConstraints ? 'anywhere' : 'initial', options.newSolver());
    const copies = cubes.map((cube) => {
      path.extend();
      return cube.map((literal) => path.at(literal));
    });
    const atStart = options.lazyConstraints ? initialConditions(system).map((condition) => path.at(condition, 0)) : [];
    const goal = path.at(target);
    if (yield* path.solver.decide([goal, ...copies.toReversed().flat(), ...atStart])) return { trace: path.trace() };
    const core = new Set(path.solver.core());
    const nearby = yield* within(
      parameters.cegar.nearbyShare * (effortSpent() - this.lastLook) + 1,
      this.searchNearby(target, cubes.length - 1),
    );
    this.lastLook = effortSpent();
    if (nearby) return { trace: nearby };
    return {
      blamed: cubes.map((cube, step) => cube.filter((_, index) => core.has(copies[step][index])).map(predicateOf)),
    };
  }

  /** A real failure often lies beside or a little beyond a spurious one, and is cheaper to meet than to refine towards. */
  private *searchNearby(target: Term, depth: number): Work<Trace | undefined> {
    const { system, options } = this;
    const path = (this.nearby ??= new Path(system, 'initial', options.newSolver()));
    for (; this.cleanSteps <= Math.min(2 * depth + parameters.cegar.nearbySteps, options.bound); this.cleanSteps++) {
      if (path.lastStep < this.cleanSteps) path.extend();
      if (yield* path.allows(target)) return path.trace();
      if (sliceIsOver()) yield;
    }
    return undefined;
  }

  private *candidates(
    source: Source,
    run: CutRun,
    prefix: Prefix,
    blamed: readonly Term[][],
    known: ReadonlySet<Term>,
  ): Work<readonly Term[]> {
    const { system, cdfg } = this;
    const cheatedOn = (pool: readonly Term[]): Term[] =>
      atomsOf(pool).filter((each) => !run.has(each) && cdfg.isOnStateAlone(each) && run.cheatsOn(each));
    switch (source) {
      case 'hints':
        return cheatedOn(this.options.hints);
      case 'branch conditions':
        return cheatedOn(cdfg.branchConditions);
      case 'counter bounds':
        return cheatedOn(counterBounds(system, cdfg, known));
      case 'sampled relations':
        return cheatedOn((this.relations ??= yield* sampledRelations(system, prefix.target)));
      case 'prophecy':
        for (const memory of this.unnamed) this.options.onUnnamedRead?.(memory);
        return [];
      case 'term equalities':
        return cheatedOn((this.equalities ??= this.options.equalities ?? (yield* likelyEqualities(system, cdfg))));
      case 'weakest preconditions':
        return yield* this.weakestPreconditions(run, prefix, blamed, known);
      case 'integer interpolants':
        return integerPredicates(system, run, prefix.target);
      case 'interpolants':
        return yield* interpolantBits(system, prefix);
    }
  }

  /** Takes the target, and each blamed predicate, back from its step to the start. */
  private *weakestPreconditions(
    run: CutRun,
    { target }: Prefix,
    blamed: readonly Term[][],
    known: ReadonlySet<Term>,
  ): Work<Term[]> {
    const { cdfg, preconditions } = this;
    const crowd = new Map<string, number>();
    const hasRoom = (atom: Term): boolean => {
      const support = cdfg.supportOf(atom);
      const key = idsOf(support);
      crowd.set(key, (crowd.get(key) ?? 0) + 1);
      return crowd.get(key)! <= Math.min(parameters.cegar.maxOnSameVariables, totalBits(support));
    };
    for (const predicate of known) if (!isPlainBit(predicate)) hasRoom(predicate);
    const found = new Set<Term>();
    let conditions = [target, ...this.system.constraints];
    for (let step = run.lastStep; step >= 0; step--) {
      const takes = (condition: Term): boolean => run.valueAt(condition, step) === 1n;
      const atoms = preconditions.simplifiedAtoms(conditions, {
        takes,
        known: (condition) => (known.has(condition) ? takes(condition) : undefined),
      });
      const useful = [...atoms.flatMap((atom) => this.stateParts(atom)), ...blamed[step]].filter(
        (atom) =>
          known.has(atom) ||
          found.has(atom) ||
          (postOrder([atom]).length <= parameters.cegar.maxPredicateSize &&
            (isPlainBit(atom) || hasRoom(atom)) &&
            found.add(atom)),
      );
      conditions = [...new Set(useful)].map((atom) => preconditions.of(atom)).concat(this.system.constraints);
      if (sliceIsOver()) yield;
    }
    return [...found];
  }

  /**
   * An atom that mentions an input is no predicate of the state, but conditions inside it may be. So may the atom itself,
   * with an address that never changes in place of the one that is an input.
   */
  private stateParts(atom: Term): Term[] {
    const { cdfg, system } = this;
    if (cdfg.isOnStateAlone(atom)) return [atom];
    const flags = cdfg.supportOf(atom).filter((variable) => isBit(variable) && cdfg.isRegister(variable));
    const read = postOrder([atom]).find(
      ({ operator, operands }) => operator === 'read' && isLazyArray(operands[0]) && !cdfg.isOnStateAlone(operands[1]),
    );
    if (!read) return flags;
    const [memory, address] = read.operands;
    this.unnamed.add(memory);
    const named = system.states
      .filter(({ variable, next }) => next === variable && !isArray(variable) && variable.width === address.width)
      .map(({ variable }) => substitution(system.terms, [[address, variable]])(atom));
    return [...flags, ...atomsOf(named).filter((each) => cdfg.isOnStateAlone(each))];
  }
}
