// Clauses and watch lists, each kind in one typed array: the garbage collector sees none of them.
import { grown } from '../../base/memory.js';
import { spend } from '../../base/work.js';
import type { Lit } from './literal.js';

/** Where a clause starts in the arena. */
export type ClauseRef = number;

export const enum Ref {
  None = 0,
}

/** The words of a clause. Its first two literals are the watched ones. */
export const enum Field {
  Size = 0,
  Flags = 1,
  /** Its number in the resolution proof. */
  Id = 2,
  Lits = 3,
}

export const enum Flag {
  Learned = 1,
  Deleted = 2,
  /** Holds for the current query alone. */
  Temporary = 4,
  Vivified = 8,
  /** Two bits that count down the reductions which the clause survives unused. */
  UsedOnce = 16,
  Used = 48,
  GlueShift = 6,
}

/** The words that describe one literal's watch list. */
export const enum List {
  Start = 0,
  End = 1,
  Limit = 2,
  Words = 4,
}

export class ClauseStore {
  arena = new Int32Array(256);
  /** Word 0 is unused, so that no clause is `Ref.None`. */
  arenaEnd = 1;
  wasted = 0;
  /** Pairs of a blocking literal and a clause. A binary clause is stored negated, and propagation never reads it. */
  watches = new Int32Array(256);
  watchesEnd = 0;
  lists = new Int32Array(0);

  /** Stores and watches the first `size` (at least two) of `lits`. */
  add(lits: ArrayLike<Lit>, size: number, flags: number, id: number): ClauseRef {
    spend(250);
    const clause = this.allocate(lits, size, flags, id);
    this.attach(clause);
    return clause;
  }

  /** Stores a clause for conflict analysis alone. It lasts until the clauses are next compacted. */
  addReason(lits: readonly Lit[]): ClauseRef {
    this.wasted += Field.Lits + lits.length;
    return this.allocate(lits, lits.length, Flag.Deleted, 0);
  }

  next(clause: ClauseRef): ClauseRef {
    return clause + Field.Lits + this.arena[clause + Field.Size];
  }

  remove(clause: ClauseRef): void {
    this.unwatch(this.arena[clause + Field.Lits], clause);
    this.unwatch(this.arena[clause + Field.Lits + 1], clause);
    this.arena[clause + Field.Flags] |= Flag.Deleted;
    const end = this.next(clause);
    if (end === this.arenaEnd) this.arenaEnd = clause;
    else this.wasted += end - clause;
  }

  watch(lit: Lit, blocker: Lit, clause: number): void {
    const { lists } = this;
    const list = lit * List.Words;
    if (lists[list + List.End] === lists[list + List.Limit]) this.enlarge(list);
    const end = lists[list + List.End];
    this.watches[end] = blocker;
    this.watches[end + 1] = clause;
    lists[list + List.End] = end + 2;
  }

  /** Lays all watch lists out afresh, binary clauses first, after clauses have moved. */
  rewatch(literals: number): void {
    const { arena, lists } = this;
    lists.fill(0);
    for (let clause = 1; clause < this.arenaEnd; clause = this.next(clause)) {
      lists[arena[clause + Field.Lits] * List.Words + List.Limit] += 2;
      lists[arena[clause + Field.Lits + 1] * List.Words + List.Limit] += 2;
    }
    let end = 0;
    for (let list = 0; list < literals * List.Words; list += List.Words) {
      lists[list + List.Start] = lists[list + List.End] = end;
      const words = lists[list + List.Limit];
      lists[list + List.Limit] = end += words + 2 * (words >> 2) + 2;
    }
    this.watchesEnd = end;
    if (end > this.watches.length) this.watches = grown(this.watches, Math.ceil(1.5 * end));
    for (let clause = 1; clause < this.arenaEnd; clause = this.next(clause)) {
      if (arena[clause + Field.Size] === 2) this.attach(clause);
    }
    for (let clause = 1; clause < this.arenaEnd; clause = this.next(clause)) {
      if (arena[clause + Field.Size] > 2) this.attach(clause);
    }
  }

  /** Stores a clause without watching it. */
  allocate(lits: ArrayLike<Lit>, size: number, flags: number, id: number): ClauseRef {
    const clause = this.arenaEnd;
    this.arenaEnd += Field.Lits + size;
    if (this.arenaEnd > this.arena.length) this.arena = grown(this.arena, Math.ceil(1.6 * this.arenaEnd));
    const { arena } = this;
    arena[clause + Field.Size] = size;
    arena[clause + Field.Flags] = flags;
    arena[clause + Field.Id] = id;
    for (let index = 0; index < size; index++) arena[clause + Field.Lits + index] = lits[index];
    return clause;
  }

  private attach(clause: ClauseRef): void {
    const first = this.arena[clause + Field.Lits];
    const second = this.arena[clause + Field.Lits + 1];
    const entry = this.arena[clause + Field.Size] === 2 ? -clause : clause;
    this.watch(first, second, entry);
    this.watch(second, first, entry);
  }

  private unwatch(lit: Lit, clause: ClauseRef): void {
    const { watches, lists } = this;
    const last = (lists[lit * List.Words + List.End] -= 2);
    let at = last;
    while (watches[at + 1] !== clause && watches[at + 1] !== -clause) at -= 2;
    watches[at] = watches[last];
    watches[at + 1] = watches[last + 1];
  }

  /** Moves a full list to the end of the pool, with twice the room. */
  private enlarge(list: number): void {
    const { lists } = this;
    const from = lists[list + List.Start];
    const words = lists[list + List.End] - from;
    const to = this.watchesEnd;
    this.watchesEnd += Math.max(8, 2 * words);
    if (this.watchesEnd > this.watches.length) this.watches = grown(this.watches, Math.ceil(1.6 * this.watchesEnd));
    const { watches } = this;
    for (let word = 0; word < words; word++) watches[to + word] = watches[from + word];
    lists[list + List.Start] = to;
    lists[list + List.End] = to + words;
    lists[list + List.Limit] = this.watchesEnd;
  }
}
