// The latch map: which of the program's variables go with which of the design's registers. Names and random runs
// suggest the pairs. They are only hints, which the engines try as predicates and as invariants.
import { systemOf, type Model, type Signal } from '../../../model/model.js';
import { finish } from '../../../solvers/work.js';
import { sample } from '../../../symbolic/samples.js';
import { isArray, type Term } from '../../../terms/term.js';
import type { Terms } from '../../../terms/terms.js';
import type { Encoding } from './encoding.js';

/** A memory of up to this many words is also matched word by word. */
const MOST_WORDS = 64;
const MOST_LOCATIONS = 12;
const MOST_CANDIDATES = 2000;
const MOST_HINTS = 600;
const MOST_PARTNERS = 3;

interface Word {
  readonly name: string;
  readonly term: Term;
}

/** `fifo.count_q` and `my_count` are both `count`. */
const stemOf = (name: string): string =>
  name.toLowerCase().replace(/^(?:my|c|ref|model|exp|expected|r)_|_(?:q|r|reg|ff|c|ref|model)(?=$|\[)/g, '');

function wordsOf(terms: Terms, signals: readonly Signal[]): Word[] {
  const words = signals.flatMap(({ path, term, words }): Word[] => {
    const name = stemOf(path.at(-1)!);
    const length = isArray(term) && words!.count <= MOST_WORDS ? words!.count : 0;
    const parts = Array.from({ length }, (_, index) => ({
      name: `${name}[${words!.first + index}]`,
      term: terms.read(term, terms.constant(term.indexWidth, index)),
    }));
    return [{ name, term }, ...parts];
  });
  return words.slice(0, MOST_CANDIDATES);
}

export function latchHints(model: Model, design: Model, { signals, locations }: Encoding): Term[] {
  const { terms } = model;
  const mine = wordsOf(
    terms,
    signals.filter(({ path }) => !path.at(-1)!.startsWith('$')),
  );
  const registers = design.signals.flatMap(({ kind, term }, index) =>
    kind !== 'input' && (kind !== 'wire' || term.operands.length === 0) ? model.signals[index] : [],
  );
  const theirs = wordsOf(terms, registers);
  if (mine.length === 0 || theirs.length === 0) return [];

  const isRunning = terms.orAll(locations);
  const hints = new Set<Term>();
  const suggest = (guard: Term, left: Term, right: Term): void => {
    if (left.indexWidth !== right.indexWidth || (isArray(left) && left.width !== right.width)) return;
    const width = Math.max(left.width, right.width);
    const agree = isArray(left)
      ? terms.eq(left, right)
      : terms.eq(terms.resize(left, width), terms.resize(right, width));
    hints.add(agree).add(terms.implies(guard, agree));
  };
  const byName = new Map(theirs.map(({ name, term }) => [name, term]));
  for (const { name, term } of mine) if (byName.has(name)) suggest(isRunning, term, byName.get(name)!);

  const [own, others] = [mine, theirs].map((words) => [
    ...new Set(words.map(({ term }) => term).filter((term) => !isArray(term))),
  ]);
  const guards = [...new Set([isRunning, ...locations.slice(0, MOST_LOCATIONS)])];
  const samples = finish(sample(systemOf(model), [...new Set([...guards, ...own, ...others])]));
  const matched = new Set<Term>();
  for (const guard of guards) {
    const signatureOf = (term: Term): string | undefined => {
      const values = samples.get(term)!.filter((_, row) => samples.get(guard)![row] === 1n);
      return values.some((value) => value !== values[0]) ? values.join() : undefined;
    };
    const bySignature = new Map<string | undefined, Term[]>();
    for (const term of others) {
      const signature = signatureOf(term);
      if (signature !== undefined) bySignature.set(signature, [...(bySignature.get(signature) ?? []), term]);
    }
    for (const term of own.filter((each) => !matched.has(each))) {
      const partners = bySignature.get(signatureOf(term)) ?? [];
      for (const partner of partners.slice(0, MOST_PARTNERS)) suggest(guard, term, partner);
      if (partners.length > 0 && guard === isRunning) matched.add(term);
    }
  }
  return [...hints].slice(0, MOST_HINTS);
}
