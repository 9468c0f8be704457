/**
 * The formal semantics of IEEE 1800-2017 Annex F, evaluated directly on words. It shares nothing with the compiler:
 * there are no automata here, and derived operators are rewritten as the annex defines them.
 */

/** A bit for each of the signals `a`, `b` and `c`; or the letter that satisfies everything, or nothing. */
export type Letter = number | 'top' | 'bottom';

/** `letters`, and then those from `loop` on for ever. */
export interface Word {
  letters: Letter[];
  loop: number;
}

/** A function of a letter and of the one local variable. */
export type Test = (letter: number, local: number) => boolean;

export type Sequence =
  | { is: 'test'; test: Test; assign?: Test }
  | { is: 'empty' }
  | { is: 'concat' | 'fuse' | 'or' | 'intersect'; left: Sequence; right: Sequence }
  | { is: 'plus' | 'first'; operand: Sequence };

export type Property =
  | { is: 'strong' | 'weak'; sequence: Sequence }
  | { is: 'not' | 'next'; operand: Property }
  | { is: 'and' | 'or' | 'until'; left: Property; right: Property }
  | { is: 'implies'; sequence: Sequence; operand: Property }
  | { is: 'accept'; test: Test; operand: Property };

/** No match of the small sequences that are generated, on the small words, needs more ticks than this. */
const HORIZON = 48;

const place = ({ letters, loop }: Word, position: number) =>
  position < letters.length ? position : loop + ((position - loop) % (letters.length - loop));
const letterAt = (word: Word, position: number) => word.letters[place(word, position)];
const satisfies = (letter: Letter, test: Test, local: number) =>
  letter === 'top' || (letter !== 'bottom' && test(letter, local));

function memo<Key extends object, Value>(table: WeakMap<Key, Value>, key: Key, make: () => Value) {
  if (!table.has(key)) table.set(key, make());
  return table.get(key)!;
}

const complements = new WeakMap<Word, Word>();

function complement(word: Word): Word {
  if (word.letters.every((letter) => typeof letter === 'number')) return word;
  return memo(complements, word, () => {
    const other = {
      ...word,
      letters: word.letters.map((letter): Letter =>
        letter === 'top' ? 'bottom' : letter === 'bottom' ? 'top' : letter,
      ),
    };
    complements.set(other, word);
    return other;
  });
}

/** `length` letters from `start`, and then `filler` for ever. */
export function cut(word: Word, start: number, length: number, filler: Letter): Word {
  return { letters: [...Array.from({ length }, (_, step) => letterAt(word, start + step)), filler], loop: length };
}

/** For each value of the local variable afterwards, the lengths of the matches as bits. */
type Lengths = [bigint, bigint];

const ALL = (1n << BigInt(2 * HORIZON)) - 1n;
const matchTables = new WeakMap<Word, WeakMap<Sequence, Map<number, Lengths>>>();

function forEachMatch(lengths: Lengths, visit: (length: number, local: number) => void) {
  lengths.forEach((bits, local) =>
    [...bits.toString(2)].reverse().forEach((bit, length) => bit === '1' && visit(length, local)),
  );
}

export function matches(word: Word, sequence: Sequence, position: number, local: number): Lengths {
  const table = memo(
    memo(matchTables, word, () => new WeakMap()),
    sequence,
    () => new Map<number, Lengths>(),
  );
  const start = place(word, position);
  if (!table.has(start * 2 + local)) table.set(start * 2 + local, computeMatches(word, sequence, start, local));
  return table.get(start * 2 + local)!;
}

function computeMatches(word: Word, sequence: Sequence, start: number, local: number): Lengths {
  const result: Lengths = [0n, 0n];
  const add = (lengths: Lengths, shift: number) =>
    lengths.forEach((bits, after) => (result[after] |= (bits << BigInt(shift)) & ALL));
  const nonEmpty = (lengths: Lengths) => lengths.map((bits) => bits & ~1n) as Lengths;
  const of = (part: Sequence, offset = 0, value = local) => matches(word, part, start + offset, value);
  switch (sequence.is) {
    case 'empty':
      result[local] = 1n;
      break;
    case 'test': {
      const letter = letterAt(word, start);
      if (satisfies(letter, sequence.test, local))
        result[sequence.assign && typeof letter === 'number' ? Number(sequence.assign(letter, local)) : local] = 2n;
      break;
    }
    case 'concat':
      forEachMatch(of(sequence.left), (length, value) => add(of(sequence.right, length, value), length));
      break;
    case 'fuse':
      forEachMatch(nonEmpty(of(sequence.left)), (length, value) =>
        add(nonEmpty(of(sequence.right, length - 1, value)), length - 1),
      );
      break;
    case 'or':
      add(of(sequence.left), 0);
      add(of(sequence.right), 0);
      break;
    case 'intersect':
      // Neither operand assigns.
      result[local] = of(sequence.left)[local] & of(sequence.right)[local];
      break;
    case 'first': {
      const [zero, one] = of(sequence.operand);
      const shortest = (zero | one) & -(zero | one);
      return [zero & shortest, one & shortest];
    }
    case 'plus':
      add(of(sequence.operand), 0);
      for (let length = 1; length < 2 * HORIZON && (result[0] | result[1]) >> BigInt(length) !== 0n; length++) {
        for (const value of [0, 1])
          if ((result[value] >> BigInt(length)) & 1n) add(of(sequence.operand, length, value), length);
      }
  }
  return result;
}

const truthTables = new WeakMap<Word, WeakMap<Property, Map<number, boolean>>>();

/** Whether the word from `position` on satisfies `property`. */
export function holds(word: Word, property: Property, position: number, local: number): boolean {
  const table = memo(
    memo(truthTables, word, () => new WeakMap()),
    property,
    () => new Map<number, boolean>(),
  );
  const start = place(word, position);
  if (!table.has(start * 2 + local)) table.set(start * 2 + local, computeTruth(word, property, start, local));
  return table.get(start * 2 + local)!;
}

function computeTruth(word: Word, property: Property, start: number, local: number): boolean {
  const offsets = Array.from({ length: word.letters.length + 1 }, (_, offset) => offset);
  const at = (part: Property, offset = 0) => holds(word, part, start + offset, local);
  switch (property.is) {
    case 'strong':
      return matches(word, property.sequence, start, local).some((bits) => bits > 1n);
    case 'weak': {
      // Every prefix must be able to go on to a match; if the longest can, all can.
      const strong: Property = { is: 'strong', sequence: property.sequence };
      return (
        at(strong) || (letterAt(word, word.loop) !== 'top' && holds(cut(word, start, HORIZON, 'top'), strong, 0, local))
      );
    }
    case 'not':
      return !holds(complement(word), property.operand, start, local);
    case 'next':
      return at(property.operand, 1);
    case 'and':
      return at(property.left) && at(property.right);
    case 'or':
      return at(property.left) || at(property.right);
    case 'until': {
      const end = offsets.findIndex((offset) => at(property.right, offset));
      return offsets.slice(0, end < 0 ? undefined : end).every((offset) => at(property.left, offset));
    }
    case 'implies': {
      let all = true;
      forEachMatch(
        matches(complement(word), property.sequence, start, local),
        (length, value) => (all &&= length === 0 || holds(word, property.operand, start + length - 1, value)),
      );
      return all;
    }
    case 'accept': {
      const first = offsets.find((offset) => satisfies(letterAt(word, start + offset), property.test, local));
      return (
        at(property.operand) ||
        (first !== undefined && holds(cut(word, start, first, 'top'), property.operand, 0, local))
      );
    }
  }
}
