// When to tidy the clauses, and with which technique. All of it happens at the fully propagated root.
import { parameters } from '../../base/parameters.js';
import type { Analyzer } from './analyze.js';
import type { ClauseRef } from './clause-store.js';
import type { DecisionOrder } from './decision-order.js';
import { EliminationRound } from './eliminate.js';
import { Eliminated } from './eliminated.js';
import { Value, type Lit } from './literal.js';
import type { ResolutionProof } from './proof.js';
import type { Propagator } from './propagator.js';
import { compact, markUseless } from './reduce.js';
import { vivify } from './vivify.js';

/** Words of reasons that may pile up before the solver returns to the root to drop them. */
const MAX_WASTE = 1 << 22;

export class Maintenance {
  /** The clauses that hold for the current query alone. */
  temporary: ClauseRef[] = [];
  readonly eliminated = new Eliminated();
  /** How many variables are eliminated now. */
  dormant = 0;
  private elimination: { readonly round: EliminationRound; readonly steps: Iterator<void> } | undefined;
  private eliminatedAt = { variables: 0, propagations: 0 };
  private reductions = 0;
  private nextReduction = parameters.sat.firstReduction;
  private vivifiedAt = 0;

  constructor(
    private readonly state: Propagator,
    private readonly analyzer: Analyzer,
    private readonly order: DecisionOrder,

    private readonly proof: ResolutionProof | undefined,
  ) {}

  get isEliminating(): boolean {
    return this.elimination !== undefined;
  }

  /** Whether the search should return to the root for it. */
  isUrgent(conflicts: number): boolean {
    return conflicts >= this.nextReduction || this.state.wasted > MAX_WASTE + 0.75 * this.state.arenaEnd;
  }

  /** Does what is due; false if nothing was. Variables are eliminated only if `frozen` says which must stay. */
  run(conflicts: number, frozen: readonly Lit[] | undefined): boolean {
    const { state, proof, eliminatedAt } = this;
    const isReductionDue = conflicts >= this.nextReduction;
    if (!isReductionDue && 2 * state.wasted < state.arenaEnd + 4096) return false;
    proof?.deriveUnits(state);
    if (isReductionDue) markUseless(state);
    this.temporary = compact(state, !proof);
    if (!isReductionDue) return true;
    this.nextReduction = conflicts + Math.ceil(1000 * Math.sqrt(++this.reductions));
    if (proof) return true;

    const { variables, propagations } = state;
    const isEarned = propagations - eliminatedAt.propagations > parameters.sat.eliminationCost * state.arenaEnd;
    if (frozen && isEarned && variables > 1.2 * eliminatedAt.variables) {
      const round = new EliminationRound(state, this.eliminated, frozen, eliminatedAt.variables);
      this.elimination = { round, steps: round.run() };
      this.eliminatedAt = { variables, propagations };
    } else {
      const budget = Math.min(
        parameters.sat.maxVivification,
        parameters.sat.vivifyShare * (propagations - this.vivifiedAt),
      );
      vivify(state, this.analyzer, this.order.activities, budget);
      this.vivifiedAt = state.propagations;
    }
    return true;
  }

  /** Eliminates for a short while. True when the round is complete. */
  continueElimination(): boolean {
    return this.elimination!.steps.next().done!;
  }

  /** Ends a round, complete or not. Returns the units that it derived, for the solver to add. */
  endElimination(): Lit[] {
    const { round } = this.elimination!;
    this.elimination = undefined;
    round.finish();
    for (const variable of round.removed) this.state.values.fill(Value.Dormant, 2 * variable, 2 * variable + 2);
    this.dormant += round.removed.length;
    this.temporary = compact(this.state, true);
    return round.units;
  }

  /** Revives the eliminated variables among `lits`, and those of their clauses in turn. Returns the clauses to add. */
  restore(lits: readonly Lit[]): (readonly Lit[])[] {
    const { eliminated } = this;
    const clauses = [lits];
    for (const clause of clauses) {
      for (const lit of clause) {
        if (!eliminated.has(lit >> 1)) continue;
        this.state.values.fill(Value.Open, lit & ~1, (lit | 1) + 1);
        this.dormant--;
        this.order.reopen(lit >> 1);
        clauses.push(...eliminated.restore(lit >> 1));
      }
    }
    return clauses.slice(1);
  }
}
