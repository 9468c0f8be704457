// The latch map: which of the program's variables go with which of the design's registers. Names and random runs
// suggest the pairs. They are only hints, which the engines try as predicates and as invariants.
import { getOrMake, groupBy } from '../../../base/maps.js';
import { systemOf, type Model, type Signal } from '../../../ir/model.js';
import { finish } from '../../../base/work.js';
import { sample, type Samples } from '../../../simulate/samples.js';
import { isArray, isVariable, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { Encoding } from './encoding.js';
import { agree, occupancyHints, wordsOf } from './occupancy.js';

const MAX_LOCATIONS = 12;
const MAX_CANDIDATES = 1000;
const MAX_HINTS = 600;
const MAX_PARTNERS = 3;
/** Registers this narrow may be pointers, of which a model often keeps the low bits or the distance. */
const WIDEST_POINTER = 12;
const MAX_POINTERS = 8;

/** `fifo.count_q` and `my_count` are both `count`. */
const stemOf = ({ path }: Signal): string =>
  path
    .at(-1)!
    .toLowerCase()
    .replace(/^(?:my|c|ref|model|exp|expected|r)_|_(?:q|r|reg|ff|c|ref|model)(?=$|\[)/g, '');

function pointerForms(terms: Terms, registers: readonly Term[]): Term[] {
  const pointers = registers
    .filter((term) => isVariable(term) && term.width > 1 && term.width <= WIDEST_POINTER)
    .slice(0, MAX_POINTERS);
  return pointers.flatMap((from) => [
    terms.resize(from, from.width - 1),
    ...pointers.filter((to) => to !== from && to.width === from.width).map((to) => terms.sub(to, from)),
  ]);
}

export function latchHints(model: Model, design: Model, { signals, locations }: Encoding): Term[] {
  const { terms } = model;
  const mine = signals.filter(({ path }) => !path.at(-1)!.startsWith('$'));
  const theirs = model.signals
    .slice(0, design.signals.length)
    .filter(({ kind }) => kind !== 'input' && kind !== 'wire');
  if (mine.length === 0 || theirs.length === 0) return [];
  const isRunning = terms.orAll(locations);
  const hints = new Set<Term>();
  const suggest = (guard: Term, condition: Term): unknown => hints.add(condition).add(terms.implies(guard, condition));

  const byName = new Map(theirs.map((signal) => [stemOf(signal), signal.term]));
  const memories = theirs.filter(({ term }) => isArray(term));
  for (const signal of mine) {
    const { term } = signal;
    const alike = memories
      .map((each) => each.term)
      .filter(({ width, indexWidth }) => width === term.width && indexWidth === term.indexWidth);
    const namesake = byName.get(stemOf(signal));
    for (const other of isArray(term) ? alike : namesake && !isArray(namesake) ? [namesake] : [])
      suggest(isRunning, agree(terms, term, other));
  }

  const [own, registers] = [mine, theirs].map((side) =>
    [...new Set(side.flatMap((signal) => wordsOf(terms, signal)))].slice(0, MAX_CANDIDATES),
  );
  const others = [...new Set([...registers, ...pointerForms(terms, registers)])];
  const guards = [...new Set([isRunning, ...locations.slice(0, MAX_LOCATIONS)])];
  const samples = finish(sample(systemOf(model), [...new Set([...guards, ...own, ...others])]));
  const matched = new Set<Term>();
  for (const guard of guards) {
    const columnOf = columnsWhere(samples, guard);
    const byValues = groupBy(others, (term) => columnOf(term).join());
    for (const term of own.filter((each) => !matched.has(each) && columnOf(each).length > 0)) {
      const values = columnOf(term);
      const isFixed = values.every((value) => value === values[0]);
      const partners = isFixed ? [terms.constant(term.width, values[0])] : (byValues.get(values.join()) ?? []);
      for (const partner of partners.slice(0, MAX_PARTNERS)) suggest(guard, agree(terms, term, partner));
      if (partners.length > 0 && guard === isRunning) matched.add(term);
    }
  }
  const numbers = [...own, ...others].filter((term) => term.operator !== 'read');
  for (const memory of mine.filter(({ term }) => isArray(term)))
    for (const other of memories)
      for (const hint of occupancyHints(terms, memory, other, numbers, columnsWhere(samples, isRunning)))
        suggest(isRunning, hint);
  return [...hints].slice(0, MAX_HINTS);
}

function columnsWhere(samples: Samples, guard: Term): (term: Term) => readonly bigint[] {
  const columns = new Map<Term, bigint[]>();
  const holds = samples.get(guard)!;
  return (term) => getOrMake(columns, term, () => samples.get(term)?.filter((_, row) => holds[row] === 1n) ?? []);
}
