// Reads and writes of bytes at offsets that are known to lie inside their objects.
import { exactLogarithm, isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import { nameOf, type Bank, type MemoryObject, type Piece } from './objects.js';
import { divisorOf, type Offset } from './offsets.js';
import type { Pointers, Target } from './pointers.js';
import type { Store } from './store.js';
import { indexWidthFor, select, Table, type Content } from './tables.js';

/** An array with no value yet is separate variables up to this length, and one array variable beyond it. */
const MAX_SEPARATE = 256;
const MAX_RUNS = 1 << 16;

/** Offsets at which an access touches the same banks: `length` of them, the first at `pieces`. */
interface Run {
  readonly when: Term;
  readonly pieces: readonly Piece[];
  /** Absent where the length is one. */
  readonly steps?: { readonly taken: Term; readonly stride: number };
}

/** Without an index, all of the bank is meant. */
export type Observer = (bank: Bank, index: Term | undefined, when: Term, isWrite: boolean) => void;

export class Memory {
  /** Told of every access to a cell. */
  observer?: Observer;
  /** The place in the source that is being run. */
  at = 0;

  constructor(
    private readonly terms: Terms,
    private readonly pointers: Pointers,
  ) {}

  uniform(bank: Bank, word = this.terms.zero(bank.width)): Content {
    return bank.count === 1 ? word : Table.filled(this.terms, bank.count, word);
  }

  arbitrary(bank: Bank): Content {
    const { terms, pointers } = this;
    const { type, count, width } = bank;
    const word = (index: number): Term =>
      type?.kind === 'pointer'
        ? pointers.wild(nameOf(bank, index))
        : terms.resize(terms.variable(nameOf(bank, index), type?.width ?? width), width);
    if (count === 1) return word(0);
    if (count > MAX_SEPARATE && type?.kind === 'pointer') return this.uniform(bank, word(0));
    if (count > MAX_SEPARATE)
      return new Table(terms, count, terms.variable(bank.object.name, width, indexWidthFor(count)));
    const table = Table.filled(terms, count, terms.zero(width));
    for (let index = 0; index < count; index++) table.set(index, word(index));
    return table;
  }

  content(store: Store, bank: Bank): Content {
    return store.get(bank) ?? (store.set(bank, this.arbitrary(bank)), store.get(bank)!);
  }

  read(store: Store, { object, when, offset }: Target, size: number): Term {
    const { terms } = this;
    let result: Term | undefined;
    for (const run of this.runsOf(object, offset, size).toReversed()) {
      const parts = run.pieces.map((piece) => {
        const { bank, low, size } = piece;
        if (!bank) return terms.zero(8 * size);
        const index = this.indexOf(piece, run);
        this.observer?.(bank, this.asTerm(bank, index), terms.and(when, run.when), false);
        return terms.extract(this.cell(store, bank, index), 8 * (low + size) - 1, 8 * low);
      });
      const value = terms.concat(parts.reverse());
      result = result ? select(terms, run.when, value, result) : value;
    }
    return result!;
  }

  write(store: Store, { object, when, offset }: Target, value: Term): void {
    const { terms } = this;
    for (const run of this.runsOf(object, offset, value.width / 8)) {
      const condition = terms.and(when, run.when);
      let position = 0;
      for (const piece of run.pieces) {
        const { bank, low, size } = piece;
        const part = terms.extract(value, position + 8 * size - 1, position);
        position += 8 * size;
        if (!bank) continue;
        const index = this.indexOf(piece, run);
        this.observer?.(bank, this.asTerm(bank, index), condition, true);
        this.setCell(
          store,
          bank,
          index,
          part.width === bank.width ? part : spliced(terms, this.cell(store, bank, index), part, 8 * low),
          condition,
        );
      }
    }
  }

  /** Changes every pointer that the store holds. */
  mapPointers(store: Store, change: (pointer: Term) => Term): void {
    for (const [bank, content] of store.contents) {
      if (!bank.holdsPointers) continue;
      if (!(content instanceof Table)) store.set(bank, change(content));
      else
        for (const [index, pointer] of content.cells)
          if (change(pointer) !== pointer) store.writable(bank).set(index, change(pointer));
    }
  }

  private cell(store: Store, bank: Bank, index: number | Term): Term {
    const { signal } = bank;
    if (signal) {
      const assigned = signal.assigned ? store.term(signal.assigned) : this.terms.false;
      if (assigned === this.terms.true) return store.term(bank);
      const shown = signal.read(store, this.asTerm(bank, index));
      return assigned === this.terms.false ? shown : select(this.terms, assigned, store.term(bank), shown);
    }
    const content = this.content(store, bank);
    return content instanceof Table ? (typeof index === 'number' ? content.get(index) : content.read(index)) : content;
  }

  private setCell(store: Store, bank: Bank, index: number | Term, word: Term, when: Term): void {
    const { terms } = this;
    const { signal, count } = bank;
    if (when === terms.false) return;
    signal?.onWrite(this.at);
    if (signal && !signal.assigned) return;
    if (signal?.assigned) store.set(signal.assigned, terms.or(store.term(signal.assigned), when));
    if (count === 1 && (when === terms.true || (signal && !store.get(bank)))) return store.set(bank, word);
    const content = this.content(store, bank);
    if (!(content instanceof Table)) store.set(bank, select(terms, when, word, content));
    else if (typeof index !== 'number') store.set(bank, content.written(index, word, when, bank.holdsPointers));
    else store.writable(bank).set(index, when === terms.true ? word : select(terms, when, word, content.get(index)));
  }

  private asTerm({ count }: Bank, index: number | Term): Term {
    return typeof index === 'number' ? this.terms.constant(indexWidthFor(count), index) : index;
  }

  private indexOf({ region, index }: Piece, { steps }: Run): number | Term {
    if (!steps) return index;
    const { terms } = this;
    const width = indexWidthFor(region!.count);
    const moved = terms.mul(terms.resize(steps.taken, width), terms.constant(width, steps.stride / region!.stride));
    const result = terms.add(moved, terms.constant(width, index));
    return isConstant(result) ? Math.min(Number(result.value), region!.count - 1) : result;
  }

  private runsOf(object: MemoryObject, { base, stride, index, low, high }: Offset, size: number): Run[] {
    const { terms } = this;
    if (!index) return [{ when: terms.true, pieces: object.piecesAt(base, size) }];
    // Steps shorter than an array's words come back to the same bytes of a word every so often.
    const middle = object.regionAt(base + stride * Math.floor((low + high) / 2));
    const period = middle && middle.count > 1 ? middle.stride / divisorOf(middle.stride, stride) : 1;
    const bits = high - low > 2 * period && period <= 256 ? exactLogarithm(BigInt(period)) : 0;
    if (!bits) return this.alignedRuns(object, { base, stride, index, low, high }, size);
    const rounds = terms.resize(terms.extract(index, 63, bits), 64, true);
    return Array.from({ length: period }, (_, phase) => {
      const inPhase = terms.eq(terms.resize(index, bits), terms.constant(bits, phase));
      const limits = { low: Math.ceil((low - phase) / period), high: Math.floor((high - phase) / period) };
      const offset = { base: base + phase * stride, stride: stride * period, index: rounds, ...limits };
      return this.alignedRuns(object, offset, size).map((run) => ({ ...run, when: terms.and(inPhase, run.when) }));
    }).flat();
  }

  private alignedRuns(object: MemoryObject, { base, stride, index, low, high }: Required<Offset>, size: number): Run[] {
    const { terms } = this;
    const width = indexWidthFor(high - low + 1);
    const number = (value: number): Term => terms.constant(width, value);
    const position = terms.sub(terms.resize(index, width), number(low));
    const runs: Run[] = [];
    for (let first = 0, length; first <= high - low; first += length) {
      const pieces = object.piecesAt(base + stride * (low + first), size);
      const room = ({ region, index }: Piece): number =>
        region && stride % region.stride === 0
          ? Math.floor((region.count - 1 - index) / (stride / region.stride)) + 1
          : 1;
      length = pieces.reduce((least, piece) => Math.min(least, room(piece)), high - low - first + 1);
      const taken = terms.sub(position, number(first));
      const when = length === high - low + 1 ? terms.true : terms.ult(taken, number(length));
      runs.push({ when, pieces, steps: length > 1 ? { taken, stride } : undefined });
      if (runs.length > MAX_RUNS || runs.length * pieces.length > LIMITS.accessParts)
        fail(this.at, `this access may touch too many separate parts of '${object.name}'`);
    }
    return runs;
  }
}

/** `whole`, with `part` in it from bit `low` up. */
export function spliced(terms: Terms, whole: Term, part: Term, low: number): Term {
  const above = low + part.width < whole.width ? [terms.extract(whole, whole.width - 1, low + part.width)] : [];
  return terms.concat([...above, part, ...(low > 0 ? [terms.extract(whole, low - 1, 0)] : [])]);
}
