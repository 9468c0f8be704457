// An incremental CDCL solver: assumptions and cores, a clause for one query, resolution proofs.
// It is plain TypeScript: propagation in WebAssembly is no faster, and the calls into it slow IC3's many short queries.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Analyzer, usedFlags } from './analyze.js';
import { Answer } from './answer.js';
import { Flag, Ref, type ClauseRef } from './clause-store.js';
import { DecisionOrder } from './decision-order.js';
import { Value, type Lit, type Var } from './literal.js';
import { Maintenance } from './maintenance.js';
import type { ResolutionProof } from './proof.js';
import { Propagator } from './propagator.js';
import { RestartPolicy } from './restart.js';
import { TargetPhases } from './target-phases.js';

export type { Lit, Var };

/** Propagations between chances to pause. */
const BURST = 20_000;

/** Constraints that are not kept as clauses. */
export interface Extension {
  /** Assigns what they imply, or returns a falsified clause. Called whenever the clauses imply nothing more. */
  propagate(state: Propagator): ClauseRef;
  /** Called after the trail has shrunk. */
  backtrack(state: Propagator): void;
  /** Takes the decisions over. Undefined when every completion of the assignment is a model. */
  pick?(state: Propagator, activities: Float64Array): Lit | undefined;
}

/** Other solvers of the same problem. What they give must hold wherever the caller's question does. */
export interface Peers {
  readonly hasNews: boolean;
  offer(lits: ArrayLike<Lit>, size: number, glue: number): void;
  take(): readonly { readonly lits: readonly Lit[]; readonly glue: number }[];
}

export class SatSolver {
  conflicts = 0;
  /** Not for a solver that records a proof, or takes extra clauses. */
  peers?: Peers;
  private readonly state = new Propagator();
  private readonly order = new DecisionOrder(this.state);
  private readonly analyzer = new Analyzer(this.state, this.order);

  private readonly targets = new TargetPhases(this.state, this.order);
  private readonly restarts = new RestartPolicy();
  readonly answer = new Answer();
  private readonly maintenance: Maintenance;
  private capacity = 0;
  private isRefuted = false;
  private readonly buffer: Lit[] = [];

  private nextImport = 0;
  private queries = 0;
  private isInQuery = false;
  private assumptions: readonly Lit[] = [];
  /** Assumed in a query with an extra clause. That clause, and all that is learned from it, holds its negation. */
  private guard: Lit = -1;

  /** With a proof, queries take no extra clause. */
  constructor(
    readonly proof?: ResolutionProof,
    private readonly extension?: Extension,
  ) {
    this.maintenance = new Maintenance(this.state, this.analyzer, this.order, proof);
  }

  get variables(): number {
    return this.state.variables;
  }

  get propagations(): number {
    return this.state.propagations;
  }

  newVariable(): Var {
    if (this.isInQuery) this.endQuery();
    if (this.state.variables === this.capacity) {
      const capacity = Math.ceil(1.6 * this.capacity) + 64;
      for (const part of [
        this.state,
        this.order,
        this.targets,
        this.analyzer,
        this.answer,
        this.maintenance.eliminated,
      ])
        part.reserve(capacity);
      this.proof?.reserve(capacity);
      this.capacity = capacity;
    }
    const variable = this.state.variables++;
    this.order.add(variable);
    return variable;
  }

  addClause(lits: readonly Lit[]): void {
    if (this.isInQuery) this.endQuery();
    this.restore(lits);
    this.insert(lits, 0);
  }

  /** Undefined when the budget ran out. */
  solve(assumptions: readonly Lit[] = [], conflictBudget = Infinity): boolean | undefined {
    this.beginQuery(assumptions);
    const limit = this.conflicts + conflictBudget;
    for (;;) {
      const result = this.search(limit);
      if (result !== undefined || this.conflicts >= limit) return result;
    }
  }

  *decide(assumptions: readonly Lit[] = [], extraClause?: readonly Lit[]): Work<boolean> {
    this.beginQuery(assumptions, extraClause);
    return yield* this.conclude();
  }

  beginQuery(assumptions: readonly Lit[], extraClause?: readonly Lit[]): void {
    this.endQuery();
    this.assumptions = assumptions;
    this.restore(assumptions);
    if (extraClause) {
      this.restore(extraClause);
      if (this.proof) throw new Error('a solver that records a proof takes no extra clause');
      if (this.guard < 0 || this.state.values[this.guard] === Value.False) this.guard = 2 * this.newVariable();
      this.insert([...extraClause, this.guard ^ 1], Flag.Temporary);
      this.assumptions = [this.guard, ...assumptions];
    }
    this.analyzer.assumptionLevels = this.assumptions.length;
    this.order.rewind();
    this.targets.beginQuery();
    this.isInQuery = true;
  }

  /** Has the query that was begun decide these variables first, in this order, until conflicts say otherwise. */
  favour(variables: readonly Var[]): void {
    this.order.favour(variables);
  }

  /** The literal is tried before its negation, until the search gives the variable another value. */
  prefer(lit: Lit): void {
    this.order.prefer(lit);
  }

  /** The value that the literal is known to have under no assumption, if any. */
  fixedValue(lit: Lit): boolean | undefined {
    const { values, levels } = this.state;
    return values[lit] & (Value.True | Value.False) && levels[lit >> 1] === 0 ? values[lit] === Value.True : undefined;
  }

  prefers(lit: Lit): boolean {
    const value = this.state.values[lit];
    return value === Value.True || (value !== Value.False && this.order.prefers(lit));
  }

  /** Searches on in the query that was begun. */
  conclude(): Work<boolean> {
    return this.attempt(Infinity) as Work<boolean>;
  }

  *attempt(conflictBudget: number): Work<boolean | undefined> {
    const { queries } = this;
    const limit = this.conflicts + conflictBudget;
    for (;;) {
      // A pause comes before the search, so that nothing can come between an answer and its reader.
      if (sliceIsOver()) yield;
      if (queries !== this.queries) throw new Error('the solver was changed while a query was paused');
      const result = this.search(limit);
      if (result !== undefined || this.conflicts >= limit) return result;
    }
  }

  /** Takes back all that belongs to the current query, finished or not. The last answer stays. */
  endQuery(): void {
    if (!this.isInQuery) return;
    this.isInQuery = false;
    this.queries++;
    this.backtrack(0);
    if (this.maintenance.isEliminating) this.endElimination();
    while (this.maintenance.temporary.length > 0) this.state.remove(this.maintenance.temporary.pop()!);
  }

  /** In the last model. A variable that it did not assign is false. */
  modelValue(lit: Lit): boolean {
    return this.answer.value(lit);
  }

  isInModel(variable: Var): boolean {
    return this.answer.isInModel(variable);
  }

  /** Assumptions that suffice for the last refutation. */
  core(): Lit[] {
    return this.answer.core.filter((lit) => lit !== this.guard);
  }

  isInCore(lit: Lit): boolean {
    return this.answer.isInCore(lit);
  }

  activity(variable: Var): number {
    return this.order.activities[variable];
  }

  private insert(lits: readonly Lit[], flags: number): void {
    if (this.isRefuted) return;
    const { state, buffer, proof } = this;
    const { values } = state;
    const size = this.analyzer.simplify(lits, buffer);
    if (size < 0) return;

    const id = proof?.addOriginal(state, lits, [...new Set(lits.filter((lit) => values[lit] === Value.False))]) ?? 0;
    if (size === 0) this.refute(id);
    else this.store(buffer, size, flags, id);
  }

  /** Stores a clause, or assigns it if it is a unit. */
  private store(lits: ArrayLike<Lit>, size: number, flags: number, id: number): ClauseRef {
    if (size === 1) {
      this.state.assign(lits[0], Ref.None);
      this.proof?.setUnit(lits[0] >> 1, id);
      return Ref.None;
    }
    const clause = this.state.add(lits, size, flags, id);
    if (flags & Flag.Temporary) this.maintenance.temporary.push(clause);
    return clause;
  }

  private refute(step: number): void {
    this.isRefuted = true;
    if (this.proof) this.proof.conclusion = step;
  }

  /** Undefined after a burst of work, or when the conflicts reach `conflictLimit`. */
  private search(conflictLimit: number): boolean | undefined {
    const { state, restarts, assumptions, extension, maintenance } = this;
    const pause = state.propagations + BURST;
    while (!this.isRefuted) {
      if (maintenance.isEliminating) {
        if (!maintenance.continueElimination()) return undefined;
        this.endElimination();
        continue;
      }
      const conflict = extension ? this.propagateWith(extension) : state.propagate();
      if (conflict !== Ref.None) {
        if (state.level === 0) this.refute(this.proof?.derive(state, conflict, [], 0) ?? 0);
        else this.learn(conflict);
        continue;
      }
      if (state.level === 0 && maintenance.run(this.conflicts, extension ? undefined : assumptions)) continue;
      if (state.level < assumptions.length) {
        const assumption = assumptions[state.level];
        if (state.values[assumption] === Value.False) return this.failAssumption(assumption);
        state.openLevel();
        if (state.values[assumption] !== Value.True) state.assign(assumption, Ref.None);
      } else if (state.trailSize + maintenance.dormant === state.variables) {
        return this.succeed();
      } else if (this.conflicts >= conflictLimit || state.propagations > pause) {
        return undefined;
      } else if (maintenance.isUrgent(this.conflicts)) {
        this.backtrack(0);
      } else if (restarts.isSwitchDue) {
        this.backtrack(assumptions.length);
        restarts.switchPhase();
        this.order.useHeap(restarts.isStable);
      } else if (restarts.isDue) {
        this.backtrack(assumptions.length);
        restarts.noteRestart();
        if (restarts.isStable) this.targets.rephaseIfDue();
        if (this.conflicts >= this.nextImport && this.peers?.hasNews) this.importFrom(this.peers);
      } else {
        const decision = extension?.pick ? extension.pick(state, this.order.activities) : this.order.pick();
        if (decision === undefined) return this.succeed();
        state.openLevel();
        state.assign(restarts.isStable && !extension?.pick ? this.targets.decide(decision) : decision, Ref.None);
      }
    }
    this.answer.saveCore([]);
    return false;
  }

  private importFrom(peers: Peers): void {
    const { values } = this.state;
    this.backtrack(0);
    this.nextImport = this.conflicts + parameters.sat.importInterval;
    for (const { lits, glue } of peers.take())
      if (lits.every((lit) => values[lit] !== Value.Dormant)) this.insert(lits, Flag.Learned | usedFlags(glue));
  }

  private propagateWith(extension: Extension): ClauseRef {
    const { state } = this;
    for (;;) {
      const conflict = state.propagate() || extension.propagate(state);
      if (conflict !== Ref.None || state.head === state.trailSize) return conflict;
    }
  }

  private succeed(): true {
    this.answer.saveModel(this.state);
    this.maintenance.eliminated.extend(this.answer);
    return true;
  }

  private learn(conflict: ClauseRef): void {
    const { analyzer, state } = this;
    this.conflicts++;
    analyzer.analyze(conflict);
    const { learned, size, glue } = analyzer;
    const id = this.proof?.derive(state, conflict, learned, size) ?? 0;
    this.restarts.noteConflict(glue);
    this.peers?.offer(learned, size, glue);
    if (this.restarts.isStable) this.targets.noteConflict();
    this.backtrack(analyzer.jumpLevel);
    let flags = Flag.Learned | usedFlags(glue);
    if (this.maintenance.temporary.length > 0) {
      for (let index = 0; index < size; index++) if (learned[index] === (this.guard ^ 1)) flags |= Flag.Temporary;
    }
    const clause = this.store(learned, size, flags, id);
    if (clause !== Ref.None) state.assign(learned[0], clause);
  }

  private failAssumption(failed: Lit): false {
    const { state, proof } = this;
    const core = this.analyzer.decisionsBehind([failed >> 1]);
    core.push(failed);
    this.answer.saveCore(core);
    if (proof) {
      const reason = state.reasons[failed >> 1];
      if (state.levels[failed >> 1] === 0) proof.conclusion = proof.unitOf(state, failed >> 1);
      else proof.conclusion = reason === Ref.None ? -1 : proof.derive(state, reason, core, core.length);
    }
    return false;
  }

  private backtrack(level: number): void {
    if (this.state.level <= level) return;
    this.order.release(this.state.levelStarts[level]);
    this.state.unassignAbove(level);
    this.extension?.backtrack(this.state);
  }

  private endElimination(): void {
    for (const unit of this.maintenance.endElimination()) this.insert([unit], 0);
  }

  private restore(lits: readonly Lit[]): void {
    if (this.maintenance.eliminated.isEmpty) return;
    for (const clause of this.maintenance.restore(lits)) this.insert(clause, 0);
  }
}
