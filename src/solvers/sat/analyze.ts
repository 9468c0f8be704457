// Conflict analysis: the first unique implication point, recursive minimisation, glue, and failed assumptions.
import { grown } from '../../base/memory.js';
import { spend } from '../../base/work.js';
import { Field, Flag, Ref, type ClauseRef } from './clause-store.js';
import type { DecisionOrder } from './decision-order.js';
import { Value, type Lit, type Var } from './literal.js';
import type { Propagator } from './propagator.js';

const enum Mark {
  None,
  Seen,
  Removable,
  Needed,
}

export const enum Glue {
  /** Clauses up to this glue are kept for good. */
  Core = 2,
  /** Clauses up to this glue survive two reductions unused. */
  Middle = 6,
}

const MINIMIZE_DEPTH = 200;

export class Analyzer {
  /** The learned clause: its asserting literal, then one of the level to jump to, then the rest. */
  learned = new Int32Array(0);
  size = 0;
  glue = 0;
  jumpLevel = 0;
  /** Levels up to this one hold assumptions, and count as one for glue. */
  assumptionLevels = 0;

  /** By variable; all zero between calls, when others may borrow it. */
  marks = new Uint8Array(0);
  private marked = new Int32Array(0);
  private markedCount = 0;
  private levelStamps = new Int32Array(0);
  private stamp = 0;

  constructor(
    private readonly state: Propagator,
    private readonly order: Pick<DecisionOrder, 'bump'>,
  ) {}

  reserve(capacity: number): void {
    this.learned = grown(this.learned, capacity + 1);
    this.marks = grown(this.marks, capacity);
    this.marked = grown(this.marked, capacity);
  }

  analyze(conflict: ClauseRef): void {
    const { arena, levels, reasons, trail, level } = this.state;
    const { marks, marked, learned } = this;
    if (level >= this.levelStamps.length) this.levelStamps = grown(this.levelStamps, 2 * level);
    let size = 1;
    let count = 0;
    let open = 0;
    let at = this.state.trailSize;
    for (let clause = conflict; ; clause = reasons[trail[at] >> 1]) {
      if (arena[clause + Field.Flags] & Flag.Learned) this.noteUse(clause);
      const end = clause + Field.Lits + arena[clause + Field.Size];
      for (let word = clause + Field.Lits; word < end; word++) {
        const variable = arena[word] >> 1;
        if (marks[variable] !== Mark.None || levels[variable] === 0) continue;
        marks[variable] = Mark.Seen;
        marked[count++] = variable;
        if (levels[variable] === level) open++;
        else learned[size++] = arena[word];
      }
      do at--;
      while (marks[trail[at] >> 1] === Mark.None);
      if (--open === 0) break;
    }
    learned[0] = trail[at] ^ 1;
    this.size = size;
    this.markedCount = count;
    this.minimize();
    this.glue = this.glueOf(learned, 0, this.size);
    this.placeJumpLiteral();
    spend(500 + 120 * count);
    this.order.bump(marked, count);
    this.clearMarks();
  }

  /** At the root: copies the distinct literals that are not false, and gives their number; -1 for a satisfied clause. */
  simplify(lits: readonly Lit[], kept: Lit[]): number {
    const { marks } = this;
    const { values } = this.state;
    let size = 0;
    let isSatisfied = false;
    for (let index = 0; index < lits.length; index++) {
      const lit = lits[index];
      const mark = 1 << (lit & 1);
      if (values[lit] === Value.True || marks[lit >> 1] === 3 - mark) isSatisfied = true;
      else if (values[lit] !== Value.False && marks[lit >> 1] === 0) marks[(kept[size++] = lit) >> 1] = mark;
    }
    for (let index = 0; index < size; index++) marks[kept[index] >> 1] = 0;
    return isSatisfied ? -1 : size;
  }

  /** The decisions from which the values of `variables` follow. */
  decisionsBehind(variables: readonly Var[]): Lit[] {
    const { arena, levels, reasons, values } = this.state;
    const { marks, marked } = this;
    const decisions: Lit[] = [];
    for (const variable of variables) {
      if (levels[variable] > 0 && marks[variable] === Mark.None) this.mark(variable, Mark.Seen);
    }
    for (let next = 0; next < this.markedCount; next++) {
      const reason = reasons[marked[next]];
      if (reason === Ref.None) {
        decisions.push(2 * marked[next] + (values[2 * marked[next]] >> 1));
        continue;
      }
      const end = reason + Field.Lits + arena[reason + Field.Size];
      for (let word = reason + Field.Lits; word < end; word++) {
        const variable = arena[word] >> 1;
        if (marks[variable] === Mark.None && levels[variable] > 0) this.mark(variable, Mark.Seen);
      }
    }
    this.clearMarks();
    return decisions;
  }

  private mark(variable: Var, mark: Mark): void {
    this.marks[variable] = mark;
    this.marked[this.markedCount++] = variable;
  }

  private clearMarks(): void {
    const { marks, marked } = this;
    for (let index = this.markedCount - 1; index >= 0; index--) marks[marked[index]] = Mark.None;
    this.markedCount = 0;
  }

  private noteUse(clause: ClauseRef): void {
    const { arena } = this.state;
    const flags = arena[clause + Field.Flags];
    let glue = flags >> Flag.GlueShift;
    if (glue > Glue.Core) {
      const start = clause + Field.Lits;
      glue = Math.min(glue, this.glueOf(arena, start, start + arena[clause + Field.Size]));
    }
    arena[clause + Field.Flags] = (flags & (Flag.UsedOnce - 1)) | usedFlags(glue);
  }

  /** One less than the number of levels among the literals. */
  private glueOf(lits: Int32Array, start: number, end: number): number {
    const { levels } = this.state;
    const { levelStamps, assumptionLevels } = this;
    const stamp = this.nextStamp();
    let glue = -1;
    for (let at = start; at < end; at++) {
      const level = Math.max(levels[lits[at] >> 1], assumptionLevels);
      if (level >= levelStamps.length || levelStamps[level] === stamp) continue;
      levelStamps[level] = stamp;
      glue++;
    }
    return Math.max(glue, 1);
  }

  private nextStamp(): number {
    if (this.stamp === 0x3fffffff) this.levelStamps.fill((this.stamp = 0));
    return ++this.stamp;
  }

  private minimize(): void {
    const { learned, size, levelStamps } = this;
    const { levels } = this.state;
    const stamp = this.nextStamp();
    for (let index = 1; index < size; index++) levelStamps[levels[learned[index] >> 1]] = stamp;
    let kept = 1;
    for (let index = 1; index < size; index++) {
      if (!this.isImplied(learned[index] >> 1, 0)) learned[kept++] = learned[index];
    }
    this.size = kept;
  }

  /** Whether the rest of the learned clause implies the variable's value. */
  private isImplied(implied: Var, depth: number): boolean {
    const { arena, levels, reasons } = this.state;
    const { marks } = this;
    const reason = reasons[implied];
    if (reason === Ref.None || depth > MINIMIZE_DEPTH) return false;
    const end = reason + Field.Lits + arena[reason + Field.Size];
    for (let word = reason + Field.Lits; word < end; word++) {
      const variable = arena[word] >> 1;
      const mark = marks[variable];
      if (mark === Mark.Seen || mark === Mark.Removable || variable === implied || levels[variable] === 0) continue;
      if (mark === Mark.Needed || this.levelStamps[levels[variable]] !== this.stamp) return false;
      const removable = this.isImplied(variable, depth + 1);
      this.mark(variable, removable ? Mark.Removable : Mark.Needed);
      if (!removable) return false;
    }
    return true;
  }

  private placeJumpLiteral(): void {
    const { learned } = this;
    const { levels } = this.state;
    let jumpLevel = 0;
    for (let index = 1; index < this.size; index++) {
      const lit = learned[index];
      if (levels[lit >> 1] <= jumpLevel) continue;
      jumpLevel = levels[lit >> 1];
      learned[index] = learned[1];
      learned[1] = lit;
    }
    this.jumpLevel = jumpLevel;
  }
}

/** The glue and use bits of a learned clause that has just been of use. */
export function usedFlags(glue: number): number {
  return (glue << Flag.GlueShift) | (glue <= Glue.Middle ? 2 * Flag.UsedOnce : Flag.UsedOnce);
}
