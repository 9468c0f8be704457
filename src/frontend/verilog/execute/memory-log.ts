import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { sizeOf, wordsOf, type Type } from '../design/types.js';
import { readPieces, within, type Piece } from './pieces.js';

/** If `guard` holds: some bits of one word change, or the memory is replaced as a whole. */
export type MemoryWrite =
  | { readonly guard: Term; readonly address: Term; readonly pieces: readonly Piece[] }
  | { readonly guard: Term; readonly address?: undefined; readonly whole: Term };

export function applyWrite(terms: Terms, memory: Term, write: MemoryWrite): Term {
  if (!write.address) return terms.ite(write.guard, write.whole, memory);
  const whole = { low: 0, width: memory.width };
  const word = readPieces(terms, write.pieces, whole, (part) =>
    within(terms, terms.read(memory, write.address), whole, part),
  )!;
  return terms.ite(write.guard, terms.write(memory, write.address, word), memory);
}

/** Writes of arbitrary data, where `guard` holds: to the place that `write` names, and to any one other. */
export function spoiled(
  terms: Terms,
  write: MemoryWrite,
  guard: Term,
  arbitrary: (width: number) => Term,
): MemoryWrite[] {
  if (!write.address) return [{ guard, whole: terms.fill(write.whole.indexWidth, arbitrary(write.whole.width)) }];
  return [write.address, arbitrary(write.address.width)].map((address) => ({
    guard,
    address,
    pieces: write.pieces.map((piece) => ({ ...piece, term: arbitrary(piece.width), enable: terms.true })),
  }));
}

/** The writes of one process to one memory. Each carries its whole guard, so branches need not merge them. */
export class MemoryLog {
  readonly blocking: MemoryWrite[] = [];
  readonly pending: MemoryWrite[] = [];
  private applied = 0;
  /** The words that the latest writes have put at constant addresses, which spares a search through all writes. */
  private readonly latest = new Map<Term, Term>();

  constructor(
    private readonly terms: Terms,
    private memory: Term,
  ) {}

  /** The memory as the process now sees it. */
  get view(): Term {
    for (; this.applied < this.blocking.length; this.applied++) {
      const write = this.blocking[this.applied];
      this.memory = applyWrite(this.terms, this.memory, write);
      if (write.address && isConstant(write.address))
        this.latest.set(write.address, this.terms.read(this.memory, write.address));
      else this.latest.clear();
    }
    return this.memory;
  }

  wordAt(address: Term): Term {
    const { view } = this;
    return this.latest.get(address) ?? this.terms.read(view, address);
  }
}

export function addressWidth(type: Type): number {
  return Math.max(1, (wordsOf(type).count - 1).toString(2).length);
}

/**
 * Addresses count from the lowest indices, and positions in the flat value from the rightmost.
 * The mapping between them is its own inverse.
 */
export function flipPosition(type: Type, position: number): number {
  let [flipped, stride] = [0, 1];
  for (const dimension of wordsOf(type).dimensions.toReversed()) {
    const size = sizeOf(dimension);
    const offset = Math.floor(position / stride) % size;
    flipped += (dimension.left >= dimension.right ? offset : size - 1 - offset) * stride;
    stride *= size;
  }
  return flipped;
}
