// Vivification: assume a learned clause's literals false, one by one. A conflict, or a literal that turns true, shows
// a shorter clause. The clauses of low glue stay long in the solver, so shortening them repays the propagation.
import { Glue, usedFlags, type Analyzer } from './analyze.js';
import { Field, Flag, Ref, type ClauseRef } from './clause-store.js';
import { Value, type Lit } from './literal.js';
import type { Propagator } from './propagator.js';

/** Works at the root, for about `budget` propagations. Stops at a new unit, which it leaves to be propagated. */
export function vivify(state: Propagator, analyzer: Analyzer, activities: Float64Array, budget: number): void {
  const limit = state.propagations + budget;
  const candidates: ClauseRef[] = [];
  for (let clause = 1; clause < state.arenaEnd; clause = state.next(clause)) {
    const flags = state.arena[clause + Field.Flags];
    const isFresh = (flags & (Flag.Learned | Flag.Deleted | Flag.Temporary | Flag.Vivified)) === Flag.Learned;
    const isValued = flags & Flag.Used && flags >> Flag.GlueShift <= Glue.Middle;
    if (isFresh && isValued && state.arena[clause + Field.Size] > 2) candidates.push(clause);
  }
  while (candidates.length > 0 && state.propagations < limit) {
    const clause = candidates.pop()!;
    const lits = Array.from(state.arena.subarray(clause + Field.Lits, state.next(clause)));
    const glue = (state.arena[clause + Field.Flags] |= Flag.Vivified) >> Flag.GlueShift;
    if (lits.some((lit) => state.values[lit] & (Value.True | Value.Dormant))) continue;
    lits.sort((a, b) => activities[b >> 1] - activities[a >> 1]);
    const shorter = impliedPart(state, analyzer, lits);
    if (state.level > 0) state.unassignAbove(0);
    if (shorter.length === lits.length) continue;
    if (shorter.length === 1) return state.assign(shorter[0], Ref.None);
    state.remove(clause);
    state.add(shorter, shorter.length, Flag.Learned | Flag.Vivified | usedFlags(Math.min(glue, shorter.length - 1)), 0);
  }
}

function impliedPart(state: Propagator, analyzer: Analyzer, lits: Lit[]): Lit[] {
  const negated = (decisions: Lit[]): Lit[] => decisions.map((decision) => decision ^ 1);
  for (const lit of lits) {
    if (state.values[lit] === Value.False) continue;
    if (state.values[lit] === Value.True) return [lit, ...negated(analyzer.decisionsBehind([lit >> 1]))];
    state.openLevel();
    state.assign(lit ^ 1, Ref.None);
    const conflict = state.propagate();
    if (conflict === Ref.None) continue;
    const falsified = state.arena.subarray(conflict + Field.Lits, state.next(conflict));
    return negated(analyzer.decisionsBehind(Array.from(falsified, (each) => each >> 1)));
  }
  return lits;
}
