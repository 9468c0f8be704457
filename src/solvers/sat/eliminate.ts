// Bounded variable elimination with subsumption (Eén and Biere). A variable goes when its resolvents are no more than
// its clauses. That leaves a fraction of a circuit's variables, and so of the propagations for each conflict. A round
// works at the root and ignores the watches: `compact` must follow it, whether it is finished or not.
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { Field, Flag, type ClauseRef } from './clause-store.js';
import type { Eliminated } from './eliminated.js';
import type { Lit, Var } from './literal.js';
import type { Propagator } from './propagator.js';

export class EliminationRound {
  /** Derived, and for the solver to add afterwards. */
  readonly units: Lit[] = [];
  readonly removed: Var[] = [];
  /** By variable. A clause may be listed though it is deleted. */
  private readonly occurrences: ClauseRef[][];
  /** By literal. */
  private readonly marks: Uint8Array;
  private readonly isFrozen: Uint8Array;
  private readonly isTouched: Uint8Array;
  private touched: Var[] = [];
  private readonly unsubsumed: ClauseRef[] = [];
  private readonly resolvents: Lit[] = [];
  private work = 0;

  /**
   * The clauses must be free of assigned literals. Only variables from `firstNew` on are tried, and their neighbours.
   */
  constructor(
    private readonly state: Propagator,
    private readonly eliminated: Eliminated,
    frozen: readonly Lit[],
    private readonly firstNew: Var,
  ) {
    this.occurrences = Array.from({ length: state.variables }, () => []);
    this.marks = new Uint8Array(2 * state.variables);
    this.isFrozen = new Uint8Array(state.variables);
    this.isTouched = new Uint8Array(state.variables);
    for (const lit of frozen) this.isFrozen[lit >> 1] = 1;
  }

  /** Yields after each short burst of work. */
  *run(): Generator<void, void, void> {
    const { state } = this;
    for (let clause = 1; clause < state.arenaEnd; clause = state.next(clause)) {
      const flags = state.arena[clause + Field.Flags];
      if (!(flags & (Flag.Learned | Flag.Deleted))) this.enter(clause, this.firstNew);
      if (this.isDueToPause()) yield;
    }
    while (this.touched.length > 0) {
      const cost = (variable: Var): number => this.occurrences[variable].length;
      const round = this.touched.sort((a, b) => cost(a) - cost(b));
      this.touched = [];
      for (const variable of round) {
        while (this.unsubsumed.length > 0) {
          this.subsumeWith(this.unsubsumed.pop()!);
          if (this.isDueToPause()) yield;
        }
        this.isTouched[variable] = 0;
        if (!this.isFrozen[variable] && this.eliminated.isCandidate(variable)) this.tryToEliminate(variable);
        if (this.isDueToPause()) yield;
      }
    }
  }

  /** Deletes the learned clauses that mention an eliminated variable. */
  finish(): void {
    const { state, eliminated } = this;
    const { arena } = state;
    for (let clause = 1; clause < state.arenaEnd; clause = state.next(clause)) {
      if (!(arena[clause + Field.Flags] & Flag.Learned)) continue;
      for (let word = clause + Field.Lits, end = state.next(clause); word < end; word++) {
        if (eliminated.has(arena[word] >> 1)) arena[clause + Field.Flags] |= Flag.Deleted;
      }
    }
  }

  private isDueToPause(): boolean {
    if (++this.work < 20_000) return false;
    spend(40 * this.work);
    this.work = 0;
    return true;
  }

  /** Lists a clause. Its `Id`, which only proofs need, holds its variables' signature. */
  private enter(clause: ClauseRef, firstTouched: Var): void {
    const { arena } = this.state;
    let signature = 0;
    let isNew = false;
    for (let word = clause + Field.Lits, end = this.state.next(clause); word < end; word++) {
      const variable = arena[word] >> 1;
      signature |= 1 << variable;
      this.occurrences[variable].push(clause);
      if (arena[clause + Field.Flags] & Flag.Temporary) this.isFrozen[variable] = 1;
      isNew ||= variable >= firstTouched;
    }
    arena[clause + Field.Id] = signature;
    if (!isNew) return;
    this.touch(clause);
    this.unsubsumed.push(clause);
  }

  private touch(clause: ClauseRef): void {
    const { arena } = this.state;
    for (let word = clause + Field.Lits, end = this.state.next(clause); word < end; word++) {
      const variable = arena[word] >> 1;
      if (!this.isTouched[variable]) this.touched.push(variable);
      this.isTouched[variable] = 1;
    }
  }

  private add(lits: Lit[]): void {
    if (lits.length > 1) return this.enter(this.state.allocate(lits, lits.length, 0, 0), 0);
    this.units.push(lits[0]);
    this.isFrozen[lits[0] >> 1] = 1;
  }

  private delete(clause: ClauseRef): void {
    this.state.arena[clause + Field.Flags] |= Flag.Deleted;
    this.touch(clause);
  }

  private mark(clause: ClauseRef, mark: number): void {
    const { arena } = this.state;
    for (let word = clause + Field.Lits, end = this.state.next(clause); word < end; word++)
      this.marks[arena[word]] = mark;
  }

  /** Deletes the clauses that `clause` subsumes, and shortens those that it would but for one sign. */
  private subsumeWith(clause: ClauseRef): void {
    const { state, marks, occurrences } = this;
    let { arena } = state;
    if (arena[clause + Field.Flags] & (Flag.Deleted | Flag.Temporary)) return;
    const size = arena[clause + Field.Size];
    let others = occurrences[arena[clause + Field.Lits] >> 1];
    for (let word = clause + Field.Lits + 1; word < clause + Field.Lits + size; word++) {
      if (occurrences[arena[word] >> 1].length < others.length) others = occurrences[arena[word] >> 1];
    }
    if (others.length > parameters.sat.maxOccurrences) return;
    this.mark(clause, 1);
    for (const other of others) {
      if ((arena[clause + Field.Id] & ~arena[other + Field.Id]) !== 0 || other === clause) continue;
      if (arena[other + Field.Flags] & (Flag.Deleted | Flag.Temporary)) continue;
      const end = state.next(other);
      let same = 0;
      let opposite = -1;
      for (let word = other + Field.Lits; word < end; word++) {
        if (marks[arena[word]]) same++;
        else if (marks[arena[word] ^ 1]) opposite = word;
      }
      if (same < (opposite < 0 ? size : size - 1)) continue;
      this.delete(other);
      if (opposite < 0) continue;
      const shorter: Lit[] = [];
      for (let word = other + Field.Lits; word < end; word++) if (word !== opposite) shorter.push(arena[word]);
      this.add(shorter);
      ({ arena } = state);
    }
    this.mark(clause, 0);
  }

  private tryToEliminate(variable: Var): void {
    const { state, resolvents } = this;
    const { arena } = state;
    const sides: [ClauseRef[], ClauseRef[]] = [[], []];
    const listed = this.occurrences[variable];
    let kept = 0;
    for (const clause of listed) {
      if (arena[clause + Field.Flags] & Flag.Deleted) continue;
      listed[kept++] = clause;
      let word = clause + Field.Lits;
      while (arena[word] >> 1 !== variable) word++;
      sides[arena[word] & 1].push(clause);
    }
    listed.length = kept;
    this.work += kept;
    if (kept === 0 || sides[0].length * sides[1].length > parameters.sat.maxResolutions) return;

    let allowed = kept;
    resolvents.length = 0;
    for (const positive of sides[0]) {
      this.mark(positive, 1);
      for (let index = 0; index < sides[1].length && allowed >= 0; index++) {
        const size = this.resolve(positive, sides[1][index], variable);
        if (size > 0) allowed = size > parameters.sat.maxResolvent ? -1 : allowed - 1;
      }
      this.mark(positive, 0);
      if (allowed < 0) return;
    }

    this.eliminated.open(variable);
    this.removed.push(variable);
    for (const sign of [0, 1]) {
      for (const clause of sides[sign]) {
        this.eliminated.addClause(2 * variable + sign, arena, clause + Field.Lits, state.next(clause));
        this.delete(clause);
      }
    }
    for (let from = 0, to; from < resolvents.length; from = to + 1) {
      this.add(resolvents.slice(from, (to = resolvents.indexOf(-1, from))));
    }
  }

  /** Appends the resolvent and then -1, unless it is a tautology. Returns its size, or 0. `positive` is marked. */
  private resolve(positive: ClauseRef, negative: ClauseRef, pivot: Var): number {
    const { state, marks, resolvents } = this;
    const { arena } = state;
    const end = state.next(negative);
    for (let word = negative + Field.Lits; word < end; word++) {
      if (marks[arena[word] ^ 1] && arena[word] >> 1 !== pivot) return 0;
    }
    const start = resolvents.length;
    for (let word = negative + Field.Lits; word < end; word++) {
      if (!marks[arena[word]] && arena[word] >> 1 !== pivot) resolvents.push(arena[word]);
    }
    for (let word = positive + Field.Lits, last = state.next(positive); word < last; word++) {
      if (arena[word] >> 1 !== pivot) resolvents.push(arena[word]);
    }
    return resolvents.push(-1) - start - 1;
  }
}
