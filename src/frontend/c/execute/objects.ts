// An object in memory is a row of banks. A bank holds one scalar, or the same scalar of each element of an array, so
// that words stay words. Any other view of the bytes is made from slices of them.
import { lastAtOrBefore } from '../../../base/search.js';
import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import type { Routine, Variable } from '../program/code.js';
import { isScalar, sizeOf, type RecordType, type ScalarType, type Type } from '../program/types.js';
import type { Offset } from './offsets.js';
import type { Store } from './store.js';
import type { Content } from './tables.js';

export interface Bank {
  readonly object: MemoryObject;
  /** In bits. */
  readonly width: number;
  readonly count: number;
  /** Absent for padding, bit-fields and the bytes of a union. */
  readonly type?: ScalarType;
  readonly holdsPointers?: boolean;
  /** What follows the object's name, such as `.lanes[2].valid`. */
  readonly suffix: (index: number) => string;
  /** Its content where a store has none. Without one, it is not in use there. */
  initial?: Content;
  /** It shows a signal of the design, until the program assigns it and so sets `assigned`. */
  signal?: { read(store: Store, index: Term): Term; assigned?: Bank; onWrite(at: number): void };
}

/** `count` elements, `stride` bytes apart. In each, a bank starts at its entry of `starts`. */
export interface Region {
  readonly offset: number;
  readonly stride: number;
  readonly count: number;
  readonly banks: readonly Bank[];
  readonly starts: readonly number[];
}

/** Some bytes of one cell; without a bank, of a gap between the signals in a struct. */
export interface Piece {
  readonly region?: Region;
  readonly bank?: Bank;
  readonly index: number;
  readonly low: number;
  readonly size: number;
}

type Cell = Pick<Bank, 'width' | 'type' | 'holdsPointers'> & { readonly start: number; readonly suffix: string };

export type ObjectKind = 'null' | 'freed' | 'invalid' | 'function' | 'static' | 'signal' | 'local' | 'heap';

/** The top bits of an address number the object. It starts in the middle of its range, so small steps stay inside. */
export const OFFSET_BITS = 40n;

/** A little off the middle, so that no round number is mistaken for a pointer. */
const START = (1n << (OFFSET_BITS - 1n)) + 0x1b_7a3c_5000n;

export class MemoryObject {
  readonly regions: Region[] = [];
  readonly banks: Bank[] = [];
  readonly address: bigint;
  routine?: Routine;
  /** Of a heap object: whether it is allocated, and its size where that is not a constant. */
  live?: Bank;
  extent?: Bank;
  /** Of a signal array: told of each access. */
  history?: { onRead(store: Store, offset: Offset, when: Term): void };

  constructor(
    readonly id: number,
    readonly kind: ObjectKind,
    readonly name: string,
    readonly size: number,
    readonly at: number,
    readonly variable?: Variable,
  ) {
    this.address = id === 0 ? 0n : (BigInt(id) << OFFSET_BITS) + START;
  }

  /** A bank that lies at no address. */
  hidden(suffix: string, width: number, initial?: Term): Bank {
    return { object: this, width, count: 1, suffix: () => suffix, initial };
  }

  /** Regions are added in order of their offsets. `dimensions` spell the index. */
  addRegion(
    offset: number,
    stride: number,
    dimensions: readonly number[],
    prefix: string,
    cells: readonly Cell[],
  ): Bank[] {
    const count = dimensions.reduce((product, each) => product * each, 1);
    if (count === 0 || cells.length === 0) return [];
    if (this.banks.length + cells.length > LIMITS.objectParts)
      fail(this.at, `'${this.name}' has more than ${LIMITS.objectParts} separate parts`);
    const banks = cells.map(({ width, type, holdsPointers, suffix }): Bank => {
      return {
        object: this,
        width,
        count,
        type,
        holdsPointers,
        suffix: (index) => prefix + subscripts(dimensions, index) + suffix,
      };
    });
    this.regions.push({ offset, stride, count, banks, starts: cells.map(({ start }) => start) });
    for (const bank of banks) this.banks.push(bank);
    return banks;
  }

  layOut(type: Type, offset = 0, prefix = '', isRaw = false): void {
    const dimensions: number[] = [];
    for (; type.kind === 'array'; type = type.element) dimensions.push(type.count ?? 0);
    const [count, stride] = [dimensions.reduce((product, each) => product * each, 1), sizeOf(type)];
    if (count === 0 || stride === 0) return;
    // An array of structs is kept as one array for each member, unless the members are the longer arrays.
    if (type.kind !== 'record' || (count > 1 && stride <= 8 * Math.max(count, 8)))
      return void this.addRegion(offset, stride, dimensions, prefix, cellsOf(type, 0, '', isRaw));
    for (let index = 0; index < count; index++) {
      for (const part of partsOf(type))
        this.layOut(
          part.type,
          offset + index * stride + part.offset,
          prefix + subscripts(dimensions, index) + part.suffix,
          isRaw || part.isRaw,
        );
    }
  }

  regionAt(offset: number): Region | undefined {
    const region = this.regions[lastAtOrBefore(this.regions.length, (index) => this.regions[index].offset, offset)];
    return region && offset >= region.offset && offset < region.offset + region.stride * region.count
      ? region
      : undefined;
  }

  /** From the lowest byte up. */
  piecesAt(offset: number, size: number): Piece[] {
    const pieces: Piece[] = [];
    for (const end = offset + size; offset < end; offset += pieces[pieces.length - 1].size) {
      const region = this.regionAt(offset);
      if (!region) {
        pieces.push({ index: 0, low: 0, size: 1 });
        continue;
      }
      const { starts, banks, stride } = region;
      const inside = (offset - region.offset) % stride;
      const number = lastAtOrBefore(starts.length, (index) => starts[index], inside);
      const [bank, low] = [banks[number], inside - starts[number]];
      pieces.push({
        region,
        bank,
        index: Math.floor((offset - region.offset) / stride),
        low,
        size: Math.min(bank.width / 8 - low, end - offset),
      });
    }
    return pieces;
  }
}

export const nameOf = ({ object, suffix }: Bank, index: number): string => object.name + suffix(index);

function subscripts(dimensions: readonly number[], index: number): string {
  let text = '';
  for (const size of dimensions.toReversed()) [text, index] = [`[${index % size}]${text}`, Math.floor(index / size)];
  return text;
}

interface Part {
  readonly type: Type;
  readonly offset: number;
  readonly suffix: string;
  readonly isRaw: boolean;
}

export function rawBytes(size: number): Type {
  const word = (bytes: number): Type => ({
    kind: 'integer',
    name: 'bytes',
    width: 8 * bytes,
    signed: false,
    size: bytes,
  });
  return size <= 16 ? word(size) : { kind: 'array', element: word(1), count: size };
}

/** The members that cover a struct, with raw bytes between them. A union is laid out as its largest member. */
function partsOf({ members = [], isUnion, size }: RecordType): Part[] {
  const whole = members.filter(({ field, type }) => !field && sizeOf(type) > 0);
  const chosen = isUnion ? whole.toSorted((a, b) => sizeOf(b.type) - sizeOf(a.type)).slice(0, 1) : whole;
  const parts: Part[] = [];
  let end = 0;
  const padTo = (offset: number): void =>
    void (
      offset > end && parts.push({ type: rawBytes(offset - end), offset: end, suffix: `.$bytes${end}`, isRaw: true })
    );
  for (const { name, type, offset } of chosen) {
    padTo(offset);
    parts.push({ type, offset, suffix: name === undefined ? '' : `.${name}`, isRaw: isUnion });
    end = offset + sizeOf(type);
  }
  padTo(size);
  return parts;
}

function cellsOf(type: Type, start: number, suffix: string, isRaw: boolean): Cell[] {
  if (isScalar(type))
    return [
      {
        start,
        suffix,
        width: 8 * sizeOf(type),
        type: isRaw ? undefined : type,
        holdsPointers: type.kind === 'pointer',
      },
    ];
  if (type.kind === 'record')
    return partsOf(type).flatMap((part) =>
      cellsOf(part.type, start + part.offset, suffix + part.suffix, isRaw || part.isRaw),
    );
  if (type.kind !== 'array' || sizeOf(type) === 0) return [];
  const stride = sizeOf(type.element);
  return Array.from({ length: type.count! }, (_, index) =>
    cellsOf(type.element, start + index * stride, `${suffix}[${index}]`, isRaw),
  ).flat();
}
