// The content of an array: cells at constant indices, over an array term. So arrays that only constants index stay
// separate words, and one that is written at a run-time index becomes a memory.
import { unsignedWidth } from '../../../ir/terms/rewrite-slices.js';
import { bitLength, isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { OFFSET_BITS } from './objects.js';

export type Content = Term | Table;

/** Up to this many cells are read through multiplexers. */
const MAX_MULTIPLEXED = 4096;

const MIN_SEARCHED = 32;

export const indexWidthFor = (count: number): number => Math.max(1, bitLength(BigInt(count - 1)));

/** A multiplexer that keeps the zeros which both sides have on top, so that narrow values stay visibly narrow. */
export function select(terms: Terms, condition: Term, whenTrue: Term, whenFalse: Term): Term {
  if (whenTrue === whenFalse || isConstant(condition)) return condition === terms.false ? whenFalse : whenTrue;
  const { width } = whenTrue;
  const needed = Math.max(unsignedWidth(whenTrue), unsignedWidth(whenFalse), 1);
  // An address must stay a plain multiplexer, from which its targets can be read.
  if (needed === width || (width === 64 && needed > OFFSET_BITS)) return terms.ite(condition, whenTrue, whenFalse);
  return terms.resize(terms.ite(condition, terms.resize(whenTrue, needed), terms.resize(whenFalse, needed)), width);
}

export class Table {
  /** The store that may change it in place. */
  owner?: object;
  private whole?: Term;

  constructor(
    private readonly terms: Terms,
    readonly count: number,
    readonly base: Term,
    readonly cells = new Map<number, Term>(),
  ) {}

  static filled(terms: Terms, count: number, word: Term): Table {
    return new Table(terms, count, terms.fill(indexWidthFor(count), word));
  }

  /** The word in every cell that is not listed, where there is one. */
  get filling(): Term | undefined {
    return this.base.operator === 'fill' ? this.base.operands[0] : undefined;
  }

  get array(): Term {
    const { terms, base, cells } = this;
    const indices = (): number[] => [...cells.keys()].sort((a, b) => a - b);
    return (this.whole ??= indices().reduce(
      (array, index) => terms.write(array, this.index(index), cells.get(index)!),
      base,
    ));
  }

  index(value: number): Term {
    return this.terms.constant(this.base.indexWidth, value);
  }

  copy(): Table {
    return new Table(this.terms, this.count, this.base, new Map(this.cells));
  }

  get(index: number): Term {
    return this.cells.get(index) ?? this.filling ?? this.terms.read(this.base, this.index(index));
  }

  set(index: number, word: Term): void {
    this.cells.set(index, word);
    this.whole = undefined;
  }

  read(index: Term): Term {
    const { terms, count } = this;
    const isMemory = count > MAX_MULTIPLEXED || (!this.filling && this.cells.size < count);
    if (isMemory) return terms.read(this.array, index);
    return count > MIN_SEARCHED && [...this.cells.values()].every(isConstant)
      ? this.searched(index)
      : this.multiplexed(index);
  }

  /** A table of constants, such as an S-box, compares its index whole: sweeping can then match it with a word of the design. */
  private searched(index: Term): Term {
    const { terms } = this;
    const among = (first: number, length: number): Term => {
      if (length === 1) return this.get(first);
      const half = 2 ** (indexWidthFor(length) - 1);
      return terms.ite(
        terms.ult(index, this.index(first + half)),
        among(first, half),
        among(first + half, length - half),
      );
    };
    return among(0, this.count);
  }

  multiplexed(index: Term): Term {
    const { terms, count } = this;
    const last = [...this.cells.keys()].reduce((most, each) => Math.max(most, each), -1);
    const among = (first: number, bit: number): Term => {
      if (bit < 0 || first > last) return this.get(first);
      const [upper, condition] = [first + 2 ** bit, terms.bit(index, bit)];
      if (upper >= count || condition === terms.false) return among(first, bit - 1);
      return select(terms, condition, among(upper, bit - 1), among(first, bit - 1));
    };
    return among(0, index.width - 1);
  }

  /** With `keepsCells`, as pointers need, every cell gets a multiplexer instead. */
  written(index: Term, word: Term, when: Term, keepsCells = false): Table {
    const { terms, count } = this;
    if (!keepsCells || count > MAX_MULTIPLEXED)
      return new Table(terms, count, terms.ite(when, terms.write(this.array, index, word), this.array));
    const result = this.copy();
    for (let cell = 0; cell < count; cell++)
      result.set(cell, select(terms, terms.and(when, terms.eq(index, this.index(cell))), word, this.get(cell)));
    return result;
  }

  /** This one where `condition` holds, and otherwise `other`. */
  or(condition: Term, other: Table): Table {
    const { terms, count } = this;
    const areFilled = this.filling && other.filling;
    if (this.base !== other.base && !areFilled)
      return new Table(terms, count, terms.ite(condition, this.array, other.array));
    const base = areFilled
      ? terms.fill(this.base.indexWidth, select(terms, condition, this.filling, other.filling!))
      : this.base;
    const cells = new Map<number, Term>();
    for (const [index, word] of this.cells) cells.set(index, select(terms, condition, word, other.get(index)));
    for (const [index, word] of other.cells)
      if (!cells.has(index)) cells.set(index, select(terms, condition, this.get(index), word));
    return new Table(terms, count, base, cells);
  }
}

export function selectContent(terms: Terms, condition: Term, whenTrue: Content, whenFalse: Content): Content {
  if (whenTrue === whenFalse || isConstant(condition)) return condition === terms.false ? whenFalse : whenTrue;
  return whenTrue instanceof Table
    ? whenTrue.or(condition, whenFalse as Table)
    : select(terms, condition, whenTrue, whenFalse as Term);
}
