// Learned clauses slow propagation down, so those of high glue that have lain unused are dropped. All at the root.
import { Glue } from './analyze.js';
import { Clause, Flag, type ClauseRef } from './clause-store.js';
import { Value } from './literal.js';
import type { Propagator } from './propagator.js';

const DROPPED_SHARE = 0.75;

/** Marks clauses as deleted. `compact` must follow. */
export function markUseless(state: Propagator): void {
  const { arena } = state;
  const candidates: ClauseRef[] = [];
  for (let clause = 1; clause < state.arenaEnd; clause = state.next(clause)) {
    const flags = arena[clause + Clause.Flags];
    if (!(flags & Flag.Learned) || flags & Flag.Deleted) continue;
    if (flags & Flag.Used) arena[clause + Clause.Flags] -= Flag.UsedOnce;
    else if (flags >> Flag.GlueShift > Glue.Core || arena[clause + Clause.Size] > 8) candidates.push(clause);
  }
  const glue = (clause: ClauseRef): number => arena[clause + Clause.Flags] >> Flag.GlueShift;
  candidates.sort((a, b) => glue(b) - glue(a) || arena[b + Clause.Size] - arena[a + Clause.Size]);
  for (let index = 0; index < DROPPED_SHARE * candidates.length; index++) {
    arena[candidates[index] + Clause.Flags] |= Flag.Deleted;
  }
}

/** Removes deleted and satisfied clauses and, if `strip`, false literals. Returns the temporary clauses' new places. */
export function compact(state: Propagator, strip: boolean): ClauseRef[] {
  const { arena, values } = state;
  const temporary: ClauseRef[] = [];
  let to = 1;
  for (let from = 1, end; from < state.arenaEnd; from = end) {
    end = state.next(from);
    const flags = arena[from + Clause.Flags];
    const id = arena[from + Clause.Id];
    if (flags & Flag.Deleted) continue;
    let read = from + Clause.Lits;
    let write = to + Clause.Lits;
    for (; read < end && values[arena[read]] !== Value.True; read++) {
      if (!strip || values[arena[read]] !== Value.False) arena[write++] = arena[read];
    }
    if (read < end) continue;
    arena[to + Clause.Size] = write - to - Clause.Lits;
    arena[to + Clause.Flags] = flags;
    arena[to + Clause.Id] = id;
    if (flags & Flag.Temporary) temporary.push(to);
    to = write;
  }
  state.arenaEnd = to;
  state.wasted = 0;
  state.rewatch(2 * state.variables);
  return temporary;
}
