// The clauses of eliminated variables. They give those variables their values in a model, and return to the solver when
// a later clause or assumption mentions one.
import { grown } from '../../base/memory.js';
import type { Answer } from './answer.js';
import type { Lit, Var } from './literal.js';

const enum Place {
  Active = 0,
  /** It was needed again, so it is likely to be needed after that too. */
  Restored = -1,
}

export class Eliminated {
  /** A record is a number of words, then clauses, each a size and its literals, the variable's own first. */
  private words = new Int32Array(16);
  private end = 1;
  /** By variable, where its record starts. */
  private places = new Int32Array(0);
  private readonly order: Var[] = [];

  get isEmpty(): boolean {
    return this.order.length === 0;
  }

  reserve(capacity: number): void {
    this.places = grown(this.places, capacity);
  }

  has(variable: Var): boolean {
    return this.places[variable] > 0;
  }

  isCandidate(variable: Var): boolean {
    return this.places[variable] === Place.Active;
  }

  /** Starts a variable's record. */
  open(variable: Var): void {
    this.order.push(variable);
    this.places[variable] = this.end;
    this.words[this.end++] = 0;
  }

  /** Adds `lits` from `start` to `end`, among which is `own`, to the latest record. */
  addClause(own: Lit, lits: Int32Array, start: number, end: number): void {
    if (this.end + end - start + 2 > this.words.length) this.words = grown(this.words, 2 * (this.end + end - start));
    const { words } = this;
    words[this.places[own >> 1]] += end - start + 1;
    words[this.end++] = end - start;
    words[this.end++] = own;
    for (let at = start; at < end; at++) if (lits[at] !== own) words[this.end++] = lits[at];
  }

  /** Takes a variable's clauses back out. */
  restore(variable: Var): Lit[][] {
    const { words } = this;
    const start = this.places[variable] + 1;
    const clauses: Lit[][] = [];
    for (let at = start; at < start + words[start - 1]; at += words[at] + 1) {
      clauses.push(Array.from(words.subarray(at + 1, at + 1 + words[at])));
    }
    this.places[variable] = Place.Restored;
    return clauses;
  }

  /** The last eliminated comes first, since the clauses of earlier ones may mention it. */
  extend(answer: Answer): void {
    const { words, order, places } = this;
    for (let index = order.length - 1; index >= 0; index--) {
      const start = places[order[index]] + 1;
      if (start <= 1) continue;
      let own = 2 * order[index] + 1;
      for (let at = start, end = start + words[start - 1]; at < end; at += words[at] + 1) {
        let other = at + words[at];
        while (other > at + 1 && !answer.value(words[other])) other--;
        if (other > at + 1) continue;
        own = words[at + 1];
        break;
      }
      answer.set(own);
    }
  }
}
