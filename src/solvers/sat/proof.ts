// Resolution proofs. A derivation is read off the implication graph after the clause is known, so conflict analysis
// does not know about proofs and pays nothing for them.
import { grown } from '../../base/memory.js';
import { Field, Ref, type ClauseRef } from './clause-store.js';
import type { Lit, Var } from './literal.js';
import type { Propagator } from './propagator.js';

/** Steps are numbered so that each follows those it uses. */
export class ResolutionProof {
  /** Recorded with each original clause that is added from now on. Not negative. */
  partition = 0;
  /** The step that derives the empty clause, or the clause of the last core's negated assumptions. */
  conclusion = -1;
  steps = 0;
  /**
   * A step is a partition and literals; or -1, a first step, and pairs of a pivot and a step that holds that literal.
   */
  private words = new Int32Array(1024);
  private starts = new Int32Array(256);
  private end = 0;
  /** For each variable assigned at the root, the step that derives its unit clause. */
  private units = new Int32Array(0);
  private unitsDone = 0;
  private marks = new Int32Array(0);
  private stamp = 0;

  /** The partition of an original clause; negative for a derived one. */
  partitionOf(step: number): number {
    return this.words[this.starts[step]];
  }

  /** The literals of an original clause, or the chain of a derived one. */
  body(step: number): Int32Array {
    return this.words.subarray(this.starts[step] + 1, this.starts[step + 1]);
  }

  /** The steps on which the conclusion rests, in order. */
  neededSteps(): number[] {
    const { words, starts } = this;
    const needed = new Uint8Array(this.conclusion + 1);
    const steps: number[] = [];
    needed[this.conclusion] = 1;
    for (let step = this.conclusion; step >= 0; step--) {
      if (!needed[step]) continue;
      steps.push(step);
      if (words[starts[step]] < 0)
        for (let at = starts[step] + 1; at < starts[step + 1]; at += 2) needed[words[at]] = 1;
    }
    return steps.reverse();
  }

  reserve(capacity: number): void {
    this.units = grown(this.units, capacity);
    this.marks = grown(this.marks, capacity);
  }

  /** Records an original clause, and derives it without `falsified`, its literals that are false at the root. */
  addOriginal(state: Propagator, lits: readonly Lit[], falsified: readonly Lit[]): number {
    this.deriveUnits(state);
    this.push(this.partition);
    for (const lit of lits) this.push(lit);
    const original = this.close();
    if (falsified.length === 0) return original;
    this.open(original);
    for (const lit of falsified) this.resolve(lit ^ 1, this.units[lit >> 1]);
    return this.close();
  }

  setUnit(variable: Var, step: number): void {
    this.units[variable] = step;
  }

  unitOf(state: Propagator, variable: Var): number {
    this.deriveUnits(state);
    return this.units[variable];
  }

  /** Must run before clauses move, while the reasons at the root can still be read. */
  deriveUnits(state: Propagator): void {
    const { arena, trail, reasons, rootSize } = state;
    for (; this.unitsDone < rootSize; this.unitsDone++) {
      const unit = trail[this.unitsDone];
      const reason = reasons[unit >> 1];
      if (reason === Ref.None) continue;
      this.open(arena[reason + Field.Id]);
      for (let word = reason + Field.Lits; word < state.next(reason); word++) {
        if (arena[word] !== unit) this.resolve(arena[word] ^ 1, this.units[arena[word] >> 1]);
      }
      this.units[unit >> 1] = this.close();
    }
  }

  /**
   * Resolves `start` with the reasons of its literals, and of theirs, until only the first `size` of `kept` are left.
   */
  derive(state: Propagator, start: ClauseRef, kept: ArrayLike<Lit>, size: number): number {
    this.deriveUnits(state);
    const { arena, reasons, levels } = state;
    const { marks } = this;
    const stamp = ++this.stamp;
    for (let index = 0; index < size; index++) marks[kept[index] >> 1] = stamp;

    const finished: Lit[] = [];
    const atRoot: Lit[] = [];
    const stack: number[] = [];
    const pushLiterals = (clause: ClauseRef): void => {
      for (let word = clause + Field.Lits, end = state.next(clause); word < end; word++) {
        if (marks[arena[word] >> 1] !== stamp) stack.push(arena[word]);
      }
    };
    for (pushLiterals(start); stack.length > 0;) {
      const lit = stack.pop()!;
      if (lit < 0) finished.push(~lit);
      else if (marks[lit >> 1] !== stamp) {
        marks[lit >> 1] = stamp;
        if (levels[lit >> 1] === 0) atRoot.push(lit);
        else {
          stack.push(~lit);
          pushLiterals(reasons[lit >> 1]);
        }
      }
    }
    this.open(arena[start + Field.Id]);
    for (const lit of finished.reverse()) this.resolve(lit ^ 1, arena[reasons[lit >> 1] + Field.Id]);
    for (const lit of atRoot) this.resolve(lit ^ 1, this.units[lit >> 1]);
    return this.close();
  }

  private open(first: number): void {
    this.push(-1);
    this.push(first);
  }

  private resolve(pivot: Lit, step: number): void {
    this.push(pivot);
    this.push(step);
  }

  private push(word: number): void {
    if (this.end === this.words.length) this.words = grown(this.words, 2 * this.end);
    this.words[this.end++] = word;
  }

  private close(): number {
    if (this.steps + 2 > this.starts.length) this.starts = grown(this.starts, 2 * this.starts.length);
    this.starts[this.steps + 1] = this.end;
    return this.steps++;
  }
}
