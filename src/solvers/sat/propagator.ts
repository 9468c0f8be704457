// The assignment, and unit propagation by two watched literals (Moskewicz, Madigan, Zhao, Zhang and Malik). The first
// two literals of a clause are its watches. While neither is false the clause can imply nothing, so it is visited only
// when a watch becomes false. It then takes another literal that is not false as its watch. If there is none, it
// implies its other watch, or is the conflict. Backtracking only unassigns literals, so watches stay valid and need no
// repair.
//
// Each entry of a watch list is a pair: a blocker, which is some other literal of the clause, and the clause. A true
// blocker spares the look at the clause. A binary clause has a negative reference, and its blocker is all that there
// is to read.
import { grown } from '../../base/memory.js';
import { spend } from '../../base/work.js';
import { Field, ClauseStore, List, Ref, type ClauseRef } from './clause-store.js';
import { Value, type Lit } from './literal.js';

export class Propagator extends ClauseStore {
  variables = 0;
  /** By literal. */
  values = new Uint8Array(0);
  /** By variable. */
  levels = new Int32Array(0);
  reasons = new Int32Array(0);
  trail = new Int32Array(0);
  trailSize = 0;
  /** The trail before this has been propagated. */
  head = 0;
  level = 0;
  /** Entry n is where level n + 1 starts on the trail. */
  levelStarts = new Int32Array(16);
  /** A measure of work that does not depend on the clock. */
  propagations = 0;

  reserve(capacity: number): void {
    this.lists = grown(this.lists, 2 * capacity * List.Words);
    this.values = grown(this.values, 2 * capacity);
    this.levels = grown(this.levels, capacity);
    this.reasons = grown(this.reasons, capacity);
    this.trail = grown(this.trail, capacity);
  }

  get rootSize(): number {
    return this.level === 0 ? this.trailSize : this.levelStarts[0];
  }

  openLevel(): void {
    if (this.level === this.levelStarts.length) this.levelStarts = grown(this.levelStarts, 2 * this.level);
    this.levelStarts[this.level++] = this.trailSize;
  }

  assign(lit: Lit, reason: ClauseRef): void {
    this.values[lit] = Value.True;
    this.values[lit ^ 1] = Value.False;
    this.levels[lit >> 1] = this.level;
    this.reasons[lit >> 1] = reason;
    this.trail[this.trailSize++] = lit;
  }

  /** Undoes all levels above `level`, which is below the current one. */
  unassignAbove(level: number): void {
    const { values, trail } = this;
    const start = this.levelStarts[level];
    for (let at = this.trailSize - 1; at >= start; at--) values[trail[at]] = values[trail[at] ^ 1] = Value.Open;
    this.trailSize = this.head = start;
    this.level = level;
  }

  /** Returns a falsified clause, or `Ref.None`. */
  propagate(): ClauseRef {
    const { values, arena, lists, trail, levels, reasons, level } = this;
    // What holds at the root holds for every later query, so there dormant variables are implied too.
    const settled = level === 0 ? Value.True : Value.True | Value.Dormant;
    let { watches, head, trailSize } = this;
    let conflict: ClauseRef = Ref.None;
    let visited = 0;

    while (head < trailSize && conflict === Ref.None) {
      const falsified = trail[head++] ^ 1;
      const list = falsified << 2;
      const end = lists[list + List.End];
      let read = lists[list + List.Start];
      let write = read;
      visited += end - read;
      while (read < end) {
        let other = watches[read];
        let clause = watches[(read + 1) | 0];
        read = (read + 2) | 0;
        let value = values[other];
        if ((value & settled) === 0 && clause > 0) {
          const lits = (clause + Field.Lits) | 0;
          other = arena[lits] ^ arena[(lits + 1) | 0] ^ falsified;
          value = values[other];
          if ((value & settled) === 0) {
            const stop = (lits + arena[clause]) | 0;
            let at = (lits + 2) | 0;
            while (at < stop && values[arena[at]] === Value.False) at = (at + 1) | 0;
            if (at < stop) {
              const replacement = arena[at];
              arena[lits] = other;
              arena[(lits + 1) | 0] = replacement;
              arena[at] = falsified;
              const target = replacement << 2;
              const targetEnd = lists[target + List.End];
              if (targetEnd < lists[target + List.Limit]) {
                watches[targetEnd] = other;
                watches[(targetEnd + 1) | 0] = clause;
                lists[target + List.End] = targetEnd + 2;
              } else {
                this.watch(replacement, other, clause);
                watches = this.watches;
              }
              continue;
            }
          }
        }
        watches[write] = other;
        watches[(write + 1) | 0] = clause;
        write = (write + 2) | 0;
        if ((value & settled) !== 0) continue;

        if (clause < 0) clause = -clause | 0;
        if (value === Value.False) {
          conflict = clause;
          while (read < end) watches[write++] = watches[read++];
        } else {
          values[other] = Value.True;
          values[other ^ 1] = Value.False;
          levels[other >> 1] = level;
          reasons[other >> 1] = clause;
          trail[trailSize++] = other;
        }
      }
      lists[list + List.End] = write;
    }
    this.propagations += head - this.head;
    // A large formula no longer fits in the processor's caches.
    spend(
      (60 + 45 * (head - this.head) + 4 * visited) *
        (this.variables < 1 << 13 ? 1 : this.variables < 1 << 16 ? 1.5 : 2.5),
    );
    this.head = head;
    this.trailSize = trailSize;
    return conflict;
  }
}
