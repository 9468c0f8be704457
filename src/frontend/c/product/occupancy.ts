import type { Signal } from '../../../ir/model.js';
import { isArray, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';

/** A memory of up to this many words is also matched word by word. */
const MAX_WORDS = 64;
const MAX_NUMBERS = 16;
const MAX_RANGES = 24;

export function wordsOf(terms: Terms, { term, words }: Signal): Term[] {
  if (!isArray(term)) return [term];
  return Array.from({ length: words!.count <= MAX_WORDS ? words!.count : 0 }, (_, index) =>
    terms.read(term, terms.constant(term.indexWidth, index)),
  );
}

export function agree(terms: Terms, left: Term, right: Term): Term {
  const width = Math.max(left.width, right.width);
  return isArray(left) ? terms.eq(left, right) : terms.eq(terms.resize(left, width), terms.resize(right, width));
}

/**
 * The memories of a queue or a stack start with different contents, and agree only on the words in use: so many, from
 * some word on. This finds the `numbers` that say which, as far as random runs show.
 */
export function occupancyHints(
  terms: Terms,
  mine: Signal,
  theirs: Signal,
  numbers: readonly Term[],
  columnOf: (term: Term) => readonly bigint[],
): Term[] {
  const [left, right] = [wordsOf(terms, mine), wordsOf(terms, theirs)];
  const count = left.length;
  if (count === 0 || count !== right.length) return [];
  const differs = left.map((word, index) => columnOf(word).map((value, row) => value !== columnOf(right[index])[row]));
  if (!differs.some((rows) => rows.includes(true))) return [];
  const largest = (term: Term): bigint => columnOf(term).reduce((most, value) => (value > most ? value : most), 0n);
  const small = numbers.filter((term) => largest(term) > 1n && largest(term) <= count).slice(0, MAX_NUMBERS);
  const ranges = [undefined, ...small].flatMap((start) => small.map((length) => ({ start, length })));
  const holding = ranges.filter(({ start, length }) =>
    columnOf(length).every((words, row) => {
      const first = start ? Number(columnOf(start)[row]) : 0;
      return Array.from({ length: Number(words) }).every((_, offset) => !differs[(first + offset) % count][row]);
    }),
  );
  const width = mine.term.indexWidth + 1;
  const number = (value: number): Term => terms.constant(width, value);
  return holding.slice(0, MAX_RANGES).map(({ start, length }) => {
    const first = start ? terms.resize(start, width) : number(0);
    const inUse = (index: number): Term =>
      terms.ult(
        terms.sub(terms.ite(terms.ule(first, number(index)), number(index), number(index + count)), first),
        terms.resize(length, width),
      );
    return terms.andAll(left.map((word, index) => terms.implies(inUse(index), agree(terms, word, right[index]))));
  });
}
