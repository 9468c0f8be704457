// Learned clauses slow propagation down, so those of high glue that have lain unused are dropped. All at the root.
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { Glue } from './analyze.js';
import { Field, Flag, type ClauseRef } from './clause-store.js';
import { Value } from './literal.js';
import type { Propagator } from './propagator.js';

/** Marks clauses as deleted. `compact` must follow. */
export function markUseless(state: Propagator): void {
  const { arena } = state;
  const candidates: ClauseRef[] = [];
  for (let clause = 1; clause < state.arenaEnd; clause = state.next(clause)) {
    const flags = arena[clause + Field.Flags];
    if (!(flags & Flag.Learned) || flags & Flag.Deleted) continue;
    if (flags & Flag.Used) arena[clause + Field.Flags] -= Flag.UsedOnce;
    else if (flags >> Flag.GlueShift > Glue.Core || arena[clause + Field.Size] > 8) candidates.push(clause);
  }
  const glue = (clause: ClauseRef): number => arena[clause + Field.Flags] >> Flag.GlueShift;
  candidates.sort((a, b) => glue(b) - glue(a) || arena[b + Field.Size] - arena[a + Field.Size]);
  for (let index = 0; index < parameters.sat.droppedShare * candidates.length; index++) {
    arena[candidates[index] + Field.Flags] |= Flag.Deleted;
  }
}

/** The same between short queries. Glue says little there, since most literals come from assumptions that will not recur. */
export function markUnused(state: Propagator): void {
  const { arena } = state;
  for (let clause = 1; clause < state.arenaEnd; clause = state.next(clause)) {
    const flags = arena[clause + Field.Flags];
    if (!(flags & Flag.Learned)) continue;
    if (flags & Flag.Used) arena[clause + Field.Flags] &= ~Flag.Used;
    else if (arena[clause + Field.Size] > parameters.sat.keptSize) arena[clause + Field.Flags] |= Flag.Deleted;
  }
}

/** Removes deleted and satisfied clauses and, if `strip`, false literals. Returns the temporary clauses' new places. */
export function compact(state: Propagator, strip: boolean): ClauseRef[] {
  const { arena, values } = state;
  const temporary: ClauseRef[] = [];
  let to = 1;
  for (let from = 1, end; from < state.arenaEnd; from = end) {
    end = state.next(from);
    const flags = arena[from + Field.Flags];
    const id = arena[from + Field.Id];
    if (flags & Flag.Deleted) continue;
    let read = from + Field.Lits;
    let write = to + Field.Lits;
    for (; read < end && values[arena[read]] !== Value.True; read++) {
      if (!strip || values[arena[read]] !== Value.False) arena[write++] = arena[read];
    }
    if (read < end) continue;
    arena[to + Field.Size] = write - to - Field.Lits;
    arena[to + Field.Flags] = flags;
    arena[to + Field.Id] = id;
    if (flags & Flag.Temporary) temporary.push(to);
    to = write;
  }
  spend(20 * state.arenaEnd + 20 * state.variables);
  state.arenaEnd = to;
  state.wasted = 0;
  state.rewatch(2 * state.variables);
  return temporary;
}
