import { printTerm } from '../../../ir/terms/print.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Source } from './prefix-refiner.js';

const MAX_LINES = 40;
const LONGEST_LINE = 240;

/** How a proof's predicates were found, for people to read. */
export class RefinementLog {
  readonly story: string[] = [];
  count = 0;

  record(depth: number, predicates: ReadonlyMap<Term, Source>): void {
    if (++this.count > MAX_LINES) {
      this.story[MAX_LINES] = `${this.count - MAX_LINES} more refinements`;
      return;
    }
    const parts = [...new Set(predicates.values())].map((source) => {
      const found = [...predicates]
        .filter(([, origin]) => origin === source)
        .map(([predicate]) => printTerm(predicate, {}, LONGEST_LINE));
      return `${source} gave ${found.join(', ')}`;
    });
    const line = `a counterexample in step ${depth} was spurious; ${parts.join('; ') || 'a lemma on the data path ruled it out'}`;
    this.story.push(line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}...` : line);
  }
}
