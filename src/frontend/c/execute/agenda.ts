// The states that wait to be run. The earliest in the text goes first, so all paths to a place meet there and merge.
//
// Where signals are arrays, paths stay apart as long as their cycle variables hold different constants, and within a
// loop the earliest cycle goes first. Each place is then run once a cycle, however the loops are nested: this is the
// virtual program counter of Clarke, Kroening and Yorav, kept outside the formula.
import { groupBy } from '../../../base/maps.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { Routine, Variable } from '../program/code.js';
import { Flow, type CycleVariables } from '../program/flow.js';
import { comparePositions, outermostLoop, stackOf, type Context, type Position } from './contexts.js';
import { inheriting, joined, type Guard } from './guards.js';
import type { Store } from './store.js';
import type { World } from './world.js';

/** How far a loop or a recursion has been unwound. */
export interface Lap {
  readonly count: number;
  /** The laps that run-time values decided. */
  readonly open: number;
  /** As they were at the last lap. */
  readonly guard: Term;
  readonly key?: string;
  /** How many terms there were at the start. */
  readonly terms: number;
}

/** Some paths that have come to the same place. */
export interface State extends Position {
  context: Context;
  position: number;
  guard: Guard;
  store: Store;
  laps: Map<object, Lap>;
  /** The values of bits that assumptions have fixed on all of the paths. */
  flags?: ReadonlyMap<Term, Term>;
  /** In this step, some of the paths have notified an event or unlocked a channel. */
  hasReleased?: boolean;
  /** The values of the cycle variables, the latest cycle that they have had in the outermost loop, and that loop. */
  timing?: { readonly key: string; readonly cycle: number; readonly loop?: Position };
}

/** With more states than this waiting, keeping them apart costs more than it saves. */
const MAX_APART = 20_000;

export class Agenda {
  private readonly heap: State[] = [];
  private readonly terms: Terms;
  private readonly byOwner: ReadonlyMap<string | undefined, Variable[]>;
  private hasOverflowed = false;

  constructor(
    private readonly world: World,
    private readonly cycleVariables?: CycleVariables,
  ) {
    this.terms = world.terms;
    this.byOwner = groupBy(cycleVariables?.all ?? [], ({ isStatic, owner }) => (isStatic ? undefined : owner));
  }

  /** Whether a running state may go on, as opposed to waiting for others or merging with them. */
  leads(state: State): boolean {
    if (this.heap.length === 0) return true;
    this.time(state);
    return compare(state, this.heap[0]) < 0;
  }

  add(state: State): void {
    const { heap } = this;
    this.time(state);
    let index = heap.push(state) - 1;
    for (; index > 0 && compare(state, heap[(index - 1) >> 1]) < 0; index = (index - 1) >> 1)
      heap[index] = heap[(index - 1) >> 1];
    heap[index] = state;
    this.hasOverflowed ||= heap.length > MAX_APART;
  }

  next(): State | undefined {
    if (this.heap.length === 0) return undefined;
    const meeting = [this.take()];
    while (this.heap.length > 0 && compare(meeting[0], this.heap[0]) === 0) meeting.push(this.take());
    return merged(this.terms, meeting);
  }

  /** Drops a state that no path can be in. The other side of its last branch then stands for both. */
  dropImpossible({ guard }: State): void {
    const sibling = this.heap.find((other) => other.guard.parent === guard.parent);
    if (sibling) sibling.guard = inheriting(sibling.guard, guard);
  }

  /** Brings a state's `timing` up to date. */
  time(state: State): void {
    if (!this.cycleVariables) return;
    const loop = outermostLoop(state);
    const earlier = state.timing;
    let cycle = loop && earlier?.loop && comparePositions(loop, earlier.loop) === 0 ? earlier.cycle : 0;
    let key = '';
    const latest = BigInt(this.world.options.bound! + 2);
    const note = (variable: Variable, context?: Context): void => {
      const value = state.store.get(this.world.objectOf(variable, context?.frame).banks[0]) as Term | undefined;
      const isSmall = value !== undefined && isConstant(value) && value.value <= latest;
      key += isSmall ? `${value.value} ` : '? ';
      if (isSmall && loop && this.cycleVariables!.timers.has(variable)) cycle = Math.max(cycle, Number(value.value));
    };
    if (!this.hasOverflowed) {
      for (const variable of this.byOwner.get(undefined) ?? []) note(variable);
      for (const { context, position } of stackOf(state))
        for (const variable of this.liveIn(context.routine, position)) note(variable, context);
    }
    state.timing = { key, cycle, loop };
  }

  private liveIn(routine: Routine, position: number): Variable[] {
    return (this.byOwner.get(routine.name) ?? []).filter((variable) => Flow.of(routine).isLive(variable, position));
  }

  private take(): State {
    const { heap } = this;
    const [first, last] = [heap[0], heap.pop()!];
    if (heap.length === 0) return first;
    let index = 0;
    for (let child = 1; child < heap.length; index = child, child = 2 * child + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
      if (compare(last, heap[child]) <= 0) break;
      heap[index] = heap[child];
    }
    heap[index] = last;
    return first;
  }
}

function compare(left: State, right: State): number {
  const [mine, theirs] = [left.timing, right.timing];
  if (!mine || !theirs) return comparePositions(left, right);
  return (
    comparePositions(mine.loop ?? left, theirs.loop ?? right) ||
    mine.cycle - theirs.cycle ||
    comparePositions(left, right) ||
    (mine.key < theirs.key ? -1 : Number(mine.key > theirs.key))
  );
}

/** One state for several that are at the same place. */
export function merged(terms: Terms, states: readonly State[]): State {
  if (states.length === 1) return states[0];
  return joined(terms, states, (condition, first, second) => {
    first.store.merge(terms, condition, second.store);
    if (first.flags !== second.flags) first.flags = undefined;
    first.hasReleased ||= second.hasReleased;
    for (const [key, lap] of second.laps) {
      const own = first.laps.get(key) ?? lap;
      first.laps.set(
        key,
        own === lap ? lap : { ...own, count: Math.max(own.count, lap.count), open: Math.max(own.open, lap.open) },
      );
    }
    return first;
  });
}
