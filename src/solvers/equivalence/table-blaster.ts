// A table of constants may be a linear function of its index, as that of a CRC is. Written as a `case` or as a search
// tree, it would become multiplexers, in which no sum over GF(2) can be seen.
import { Aig } from '../../ir/aig/aig.js';
import { Blaster } from '../../ir/blast/blaster.js';
import { constantBits, type Bits } from '../../ir/blast/circuits.js';
import { entryOf, indexOf } from '../../ir/terms/tables.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

export class LinearTableBlaster extends Blaster {
  /** The index of each table that became exclusive ors. */
  readonly indices = new Map<Term, Term>();

  constructor(
    private readonly terms: Terms,
    aig = new Aig(),
  ) {
    super(aig);
  }

  protected override blast(term: Term): Bits {
    const index = indexOf(term);
    const entries = index && this.affineEntries(term, index);
    if (!index || !entries) return super.blast(term);
    this.indices.set(term, index);
    const selects = this.bits(index);
    return constantBits(term.width, entries[0]).map((constant, position) =>
      selects.reduce(
        (sum, select, bit) =>
          ((entries[1 << bit] ^ entries[0]) >> BigInt(position)) & 1n ? this.aig.xor(sum, select) : sum,
        constant,
      ),
    );
  }

  /** The value of `table` for each of `index`, if that alone decides it, and as an affine function. */
  private affineEntries(table: Term, index: Term): bigint[] | undefined {
    const count = 2 ** index.width;
    const entries: bigint[] = [];
    for (const row of [0, ...Array.from({ length: index.width }, (_, bit) => 1 << bit)]) {
      const entry = entryOf(this.terms, table, index, BigInt(row));
      if (entry === undefined) return undefined;
      entries[row] = entry;
    }
    for (let row = 1; row < count; row++) entries[row] ??= entries[row & -row] ^ entries[row & (row - 1)] ^ entries[0];
    // The rows are taken in a scattered order, so that a part of a table, which lacks a stretch of them, fails early.
    for (let tries = 0, row = 0; tries < count; tries++, row = (5 * row + count / 2 + 3) % count)
      if (entryOf(this.terms, table, index, BigInt(row)) !== entries[row]) return undefined;
    return entries;
  }
}
