// Propagation by two watched cuts (Jain's thesis, chapter 4). Each formula watches its first and its last vertical path
// without a false literal, and so two literals of each of its clauses, of which there may be exponentially many. With
// no such path there is a conflict; what lies on both is implied. Either way a horizontal path is the reason.
import { Ref, type ClauseRef } from '../sat/clause-store.js';
import { Value, type Lit } from '../sat/literal.js';
import type { Propagator } from '../sat/propagator.js';
import type { Extension } from '../sat/solver.js';
import { addFalsePath, isLiteral, isViable, type Formula } from './formula.js';

interface Component {
  readonly formula: Formula;
  watched: Lit[];
  /** The literals on whose lists it is, rightly or still. */
  readonly listed: Lit[];
}

export class WatchedCuts implements Extension {
  private readonly watchers: (Component[] | undefined)[] = [];
  private readonly fresh: Component[] = [];
  private head = 0;
  private conflict: ClauseRef = Ref.None;
  private cuts: Lit[] = [];
  private areDisjoint = true;

  /** To be called between queries. */
  add(formula: Formula): void {
    this.fresh.push({ formula, watched: [], listed: [] });
  }

  propagate(state: Propagator): ClauseRef {
    this.conflict = Ref.None;
    while (this.fresh.length > 0 && this.conflict === Ref.None) this.examine(state, this.fresh.pop()!);
    // Clauses are cheaper, so they go first whenever there is something new for them.
    while (this.head < state.trailSize && state.head === state.trailSize && this.conflict === Ref.None) {
      const falsified = state.trail[this.head++] ^ 1;
      const watchers = this.watchers[falsified];
      if (!watchers) continue;
      let kept = 0;
      for (const component of watchers) {
        if (this.conflict === Ref.None && component.watched.includes(falsified)) this.examine(state, component);
        if (component.watched.includes(falsified)) watchers[kept++] = component;
        else component.listed.splice(component.listed.indexOf(falsified), 1);
      }
      watchers.length = kept;
    }
    return this.conflict;
  }

  backtrack(state: Propagator): void {
    this.head = Math.min(this.head, state.trailSize);
  }

  private examine(state: Propagator, component: Component): void {
    const { formula, listed } = component;
    // The solver pauses by this count, and one look at a formula costs as much as many propagations.
    state.propagations += listed.length;
    if (!isViable(formula, state.values)) {
      const path: Lit[] = [];
      addFalsePath(formula, state.values, path);
      this.conflict = state.addReason(path);
      return;
    }
    this.cuts = [];
    this.areDisjoint = true;
    const reasons: Lit[][] = [];
    this.followBoth(formula, state.values, [], reasons);
    // Until the cuts are disjoint again the old ones stay watched, for they are needed once the solver backtracks.
    if (this.areDisjoint) component.watched = this.cuts;
    else for (const lit of this.cuts) if (!component.watched.includes(lit)) component.watched.push(lit);
    for (const lit of this.cuts) {
      if (listed.includes(lit)) continue;
      listed.push(lit);
      while (this.watchers.length <= lit) this.watchers.push(undefined);
      (this.watchers[lit] ??= []).push(component);
    }
    for (const reason of reasons) {
      if (state.values[reason[0]] === Value.Open) state.assign(reason[0], state.addReason(reason));
      else if (state.values[reason[0]] === Value.False) return void (this.conflict = state.addReason(reason));
    }
  }

  /** Follows the two cuts while they coincide. `passed` holds the branches that false literals have closed. */
  private followBoth(formula: Formula, values: Uint8Array, passed: Formula[], reasons: Lit[][]): void {
    if (isLiteral(formula)) {
      this.cuts.push(formula);
      this.areDisjoint = false;
      if (values[formula] === Value.True) return;
      const reason = [formula];
      for (const branch of passed) addFalsePath(branch, values, reason);
      reasons.push(reason);
    } else if (formula.isAnd) {
      for (const branch of formula.branches) this.followBoth(branch, values, passed, reasons);
    } else {
      const { branches } = formula;
      const first = branches.findIndex((branch) => isViable(branch, values));
      const last = branches.findLastIndex((branch) => isViable(branch, values));
      if (first === last)
        return this.followBoth(branches[first], values, passed.concat(branches.toSpliced(first, 1)), reasons);
      this.follow(branches[first], values);
      this.follow(branches[last], values);
    }
  }

  private follow(formula: Formula, values: Uint8Array): void {
    if (isLiteral(formula)) this.cuts.push(formula);
    else if (formula.isAnd) for (const branch of formula.branches) this.follow(branch, values);
    else
      this.follow(
        formula.branches.find((branch) => isViable(branch, values))!,
        values,
      );
  }
}
