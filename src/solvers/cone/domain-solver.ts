// A CDCL solver for very many small queries on one large formula. Each query has a domain, and variables outside it
// are neither decided nor implied. That is sound when any assignment to the domain extends to the other variables, as
// it does to the gates outside a cone (Su, Yang and Ci, GipSAT).
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { Analyzer, usedFlags } from '../sat/analyze.js';
import { Answer } from '../sat/answer.js';
import { Field, Flag, Ref, type ClauseRef } from '../sat/clause-store.js';
import { Value, type Lit, type Var } from '../sat/literal.js';
import { Propagator } from '../sat/propagator.js';
import { compact, markUnused, markUseless } from '../sat/reduce.js';
import { RestartPolicy } from '../sat/restart.js';
import { vivify } from '../sat/vivify.js';
import { BucketOrder } from './bucket-order.js';

/** Propagations between chances to pause. */
const BURST = 20_000;

const enum Status {
  Outside,
  /** In the domain until it is next cleared. */
  Inside,
  /** In every domain. */
  Resident,
}

export class DomainSolver {
  conflicts = 0;
  readonly state = new Propagator();
  readonly order = new BucketOrder();
  readonly answer = new Answer();
  private readonly analyzer = new Analyzer(this.state, this.order);
  private readonly restarts = new RestartPolicy();

  private statuses = new Uint8Array(0);
  private phases = new Uint8Array(0);

  private readonly residents: Var[] = [];
  private members = new Int32Array(0);
  private memberCount = 0;
  /** Whether every open variable of the domain waits in the order. Many queries end before they need one. */
  private isOrderFilled = false;

  private isRefuted = false;
  private conflictsBefore = 0;
  private readonly buffer: Lit[] = [];
  /** For the caller to fill before `begin`. */
  readonly assumptions: Lit[] = [];
  /** Assumed in a query with an extra clause. That clause, and all that is learned from it, holds its negation. */
  private guard: Lit = -1;
  private temporary: ClauseRef[] = [];

  /** The numbers of the clauses to drop at the next compaction. */
  private readonly withdrawn = new Set<number>();
  private withdrawable = 0;
  private reductions = 0;
  private vivifiedAt = 0;
  private nextReduction = parameters.sat.firstReduction;

  /** It starts outside the domain. */
  newVariable(): Var {
    this.endQuery();
    const { state } = this;
    if (state.variables === this.statuses.length) this.reserve(Math.ceil(1.6 * state.variables) + 64);
    const variable = state.variables++;
    state.values[2 * variable] = state.values[2 * variable + 1] = Value.Dormant;
    this.phases[variable] = 1;
    return variable;
  }

  prefer(lit: Lit): void {
    this.phases[lit >> 1] = lit & 1;
  }

  prefers(lit: Lit): boolean {
    return this.phases[lit >> 1] === (lit & 1);
  }

  addClause(lits: readonly Lit[]): void {
    this.endQuery();
    this.insert(lits, 0, 0);
  }

  /** `number` is positive, and names the clause for `withdraw`. */
  addWithdrawable(lits: readonly Lit[], number: number): void {
    this.endQuery();
    this.withdrawable++;
    this.insert(lits, 0, number);
  }

  /** The clause stays for a while, and so does what was learned from it. So the other clauses should imply it. */
  withdraw(number: number): void {
    this.withdrawable--;
    this.withdrawn.add(number);
  }

  /** Puts a variable into the domain, until that is cleared or for good. False if it was so already. */
  admit(variable: Var, forGood: boolean): boolean {
    const status = forGood ? Status.Resident : Status.Inside;
    if (this.statuses[variable] >= status) return false;
    this.statuses[variable] = status;
    if (forGood) this.residents.push(variable);
    else this.members[this.memberCount++] = variable;
    const { values } = this.state;
    if (values[2 * variable] === Value.Dormant) values[2 * variable] = values[2 * variable + 1] = Value.Open;
    if (this.isOrderFilled) this.order.add(variable);
    return true;
  }

  /** Without the variables that are in every domain. */
  get domain(): Int32Array {
    return this.members.subarray(0, this.memberCount);
  }

  isInDomain(variable: Var): boolean {
    return this.statuses[variable] !== Status.Outside;
  }

  clearDomain(): void {
    this.isOrderFilled = false;
    this.order.clear();
    this.endQuery();
    const { members, statuses } = this;
    const { values } = this.state;
    for (let index = this.memberCount - 1; index >= 0; index--) {
      const variable = members[index];
      if (statuses[variable] !== Status.Inside) continue;
      statuses[variable] = Status.Outside;
      if (values[2 * variable] === Value.Open) values[2 * variable] = values[2 * variable + 1] = Value.Dormant;
    }
    spend(20 * this.memberCount);
    this.memberCount = 0;
  }

  /** Starts a query under `assumptions`. Their variables and those of the extra clause must be in the domain. */
  begin(extraClause?: Lit[]): void {
    this.endQuery();
    if (extraClause) {
      if (this.guard < 0 || this.state.values[this.guard] === Value.False) this.guard = 2 * this.newVariable();
      this.admit(this.guard >> 1, false);
      extraClause.push(this.guard ^ 1);
      this.insert(extraClause, Flag.Temporary, 0);
      this.assumptions.unshift(this.guard);
    }
    this.analyzer.assumptionLevels = this.assumptions.length;
    this.restarts.refocus();
    this.conflictsBefore = this.conflicts;
    this.reductions = 0;
  }

  /** Undefined after a burst of work, or when the conflicts reach `conflictLimit`. */
  search(conflictLimit: number): boolean | undefined {
    const { state, restarts, assumptions } = this;
    const pause = state.propagations + BURST;
    while (!this.isRefuted) {
      const conflict = state.propagate();
      if (conflict !== Ref.None) {
        if (state.level === 0) this.isRefuted = true;
        else this.learn(conflict);
      } else if (state.level === 0 && this.isCleaningDue) {
        this.clean();
      } else if (state.level < assumptions.length) {
        const assumption = assumptions[state.level];
        if (state.values[assumption] === Value.False)
          return this.fail([assumption, ...this.analyzer.decisionsBehind([assumption >> 1])]);
        state.openLevel();
        if (state.values[assumption] !== Value.True) state.assign(assumption, Ref.None);
      } else if (this.conflicts >= conflictLimit || state.propagations > pause) {
        return undefined;
      } else if (this.conflicts >= this.nextReduction) {
        this.backtrack(0);
      } else if (restarts.isSwitchDue) {
        restarts.switchPhase();
      } else if (restarts.isDue) {
        this.backtrack(assumptions.length);
        restarts.noteRestart();
      } else if (!this.decide()) {
        this.answer.saveModel(state);
        return true;
      }
    }
    return this.fail([]);
  }

  /** Takes back the assignment and the clauses of the last query. */
  endQuery(): void {
    this.backtrack(0);
    while (this.temporary.length > 0) this.state.remove(this.temporary.pop()!);
  }

  private reserve(capacity: number): void {
    for (const part of [this.state, this.order, this.analyzer, this.answer]) part.reserve(capacity);
    this.phases = grown(this.phases, capacity);

    this.members = grown(this.members, capacity);
    this.statuses = grown(this.statuses, capacity);
  }

  /** False where the whole domain has values. */
  private decide(): boolean {
    const { state, order, members, residents } = this;
    const { values } = state;
    if (!this.isOrderFilled) {
      this.isOrderFilled = true;
      // The last to be added is the first to be decided: what the query reads comes before what all queries do.
      for (let index = 0; index < residents.length; index++)
        if (values[2 * residents[index]] === Value.Open) order.add(residents[index]);
      for (let index = 0; index < this.memberCount; index++)
        if (values[2 * members[index]] === Value.Open) order.add(members[index]);
      spend(12 * (residents.length + this.memberCount));
    }
    for (let variable; (variable = order.take()) >= 0;) {
      if (values[2 * variable] !== Value.Open) continue;
      state.openLevel();
      state.assign(2 * variable + this.phases[variable], Ref.None);
      return true;
    }
    return false;
  }

  private backtrack(level: number): void {
    const { state, phases, order, isOrderFilled } = this;
    if (state.level <= level) return;
    const { trail } = state;
    for (let at = state.trailSize - 1, start = state.levelStarts[level]; at >= start; at--) {
      phases[trail[at] >> 1] = trail[at] & 1;
      if (isOrderFilled) order.add(trail[at] >> 1);
    }
    state.unassignAbove(level);
  }

  private insert(lits: readonly Lit[], flags: number, number: number): void {
    const { state, buffer } = this;
    const size = this.analyzer.simplify(lits, buffer);
    if (size === 0) this.isRefuted = true;
    else if (size === 1) state.assign(buffer[0], Ref.None);
    else if (size > 1) this.store(buffer, size, flags, number);
  }

  private store(lits: ArrayLike<Lit>, size: number, flags: number, number: number): ClauseRef {
    const clause = this.state.add(lits, size, flags, number);
    if (flags & Flag.Temporary) this.temporary.push(clause);
    return clause;
  }

  private learn(conflict: ClauseRef): void {
    const { analyzer } = this;
    this.conflicts++;
    analyzer.analyze(conflict);
    const { learned, size, glue } = analyzer;
    this.restarts.noteConflict(glue);
    this.backtrack(analyzer.jumpLevel);
    let flags = Flag.Learned | usedFlags(glue);
    if (this.temporary.length > 0)
      for (let index = 0; index < size; index++) if (learned[index] === (this.guard ^ 1)) flags |= Flag.Temporary;
    this.state.assign(learned[0], size === 1 ? Ref.None : this.store(learned, size, flags, 0));
  }

  private fail(core: Lit[]): false {
    this.answer.saveCore(core);
    return false;
  }

  private get isCleaningDue(): boolean {
    const { state } = this;
    return (
      this.conflicts >= this.nextReduction ||
      2 * state.wasted > state.arenaEnd + 4096 ||
      this.withdrawn.size > 50 + parameters.sat.withdrawnShare * this.withdrawable + state.arenaEnd / 500
    );
  }

  private clean(): void {
    const { state, withdrawn } = this;
    const { firstReduction, shortReduction, vivifyShare } = parameters.sat;
    const isLong = this.conflicts - this.conflictsBefore > firstReduction;
    if (this.conflicts >= this.nextReduction) {
      if (isLong) markUseless(state);
      else markUnused(state);
      const interval = isLong ? 2 * firstReduction * Math.sqrt(++this.reductions) : shortReduction;
      this.nextReduction = this.conflicts + Math.ceil(interval + state.arenaEnd / 500);
    }
    const { arena } = state;
    for (let clause = 1; withdrawn.size > 0 && clause < state.arenaEnd; clause = state.next(clause))
      if (arena[clause + Field.Id] !== 0 && withdrawn.delete(arena[clause + Field.Id]))
        arena[clause + Field.Flags] |= Flag.Deleted;
    withdrawn.clear();
    this.temporary = compact(state, true);
    // Shorter clauses repay their making only within one long query.
    if (isLong)
      vivify(state, this.analyzer, this.order.activities, vivifyShare * (state.propagations - this.vivifiedAt));
    this.vivifiedAt = state.propagations;
  }
}
