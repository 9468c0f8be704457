// Multipliers in gates, as terms of one bit.
import type { Term } from '../../src/ir/terms/term.js';
import type { Terms } from '../../src/ir/terms/terms.js';
import type { Random } from './random.js';

export interface Architecture {
  readonly rows: 'plain' | 'booth';
  readonly adder: 'ripple' | 'prefix';
  /** The number of an AND that is built as an OR. */
  readonly flaw?: number;
}

/** The product of two unsigned words of one width, by a compressor tree of a random shape. */
export function multiplierOf(
  terms: Terms,
  a: Term,
  b: Term,
  { rows, adder, flaw }: Architecture,
  random: Random,
): Term {
  const width = 2 * a.width;
  let gates = 0;
  const and = (x: Term, y: Term) => (gates++ === flaw ? terms.or(x, y) : terms.and(x, y));
  const bit = (word: Term, at: number) => (at >= 0 && at < word.width ? terms.bit(word, at) : terms.false);
  const columns: Term[][] = Array.from({ length: width + 1 }, () => []);
  const put = (column: number, value: Term) => value !== terms.false && columns[Math.min(column, width)].push(value);

  for (let row = 0; row <= a.width; row += rows === 'plain' ? 1 : 2) {
    const [low, middle, high] = [bit(b, row - 1), bit(b, row), bit(b, row + 1)];
    const once = terms.xor(low, middle);
    const twice = terms.and(terms.not(once), terms.xor(middle, high));
    for (let at = 0; row + at < width; at++)
      put(
        row + at,
        rows === 'plain'
          ? and(bit(a, at), middle)
          : terms.xor(high, terms.or(and(once, bit(a, at)), and(twice, bit(a, at - 1)))),
      );
    if (rows === 'booth') put(row, high);
  }
  for (const [index, column] of columns.slice(0, width).entries()) {
    while (column.length > 2) {
      const [x, y, z] = [0, 1, 2].map(() => column.splice(random.below(Math.min(column.length, 3)), 1)[0]);
      put(index, terms.xor(terms.xor(x, y), z));
      put(index + 1, terms.or(and(x, y), and(z, terms.xor(x, y))));
    }
  }

  const pairs = columns
    .slice(0, width)
    .map(([x = terms.false, y = terms.false]) => ({ generates: and(x, y), propagates: terms.xor(x, y) }));
  const join = (high, low) => ({
    generates: terms.or(high.generates, and(high.propagates, low.generates)),
    propagates: and(high.propagates, low.propagates),
  });
  let groups = [...pairs];
  if (adder === 'ripple') for (let at = 1; at < width; at++) groups[at] = join(groups[at], groups[at - 1]);
  else
    for (let span = 1; span < width; span *= 2)
      groups = groups.map((group, at, all) => (at < span ? group : join(group, all[at - span])));
  return terms.concat(
    pairs.map(({ propagates }, at) => terms.xor(propagates, groups[at - 1]?.generates ?? terms.false)).reverse(),
  );
}
