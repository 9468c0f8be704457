// A table of constants may be a linear function of its index, as that of a CRC is. Written as a `case` or as a search
// tree, it would become multiplexers, in which no sum over GF(2) can be seen.
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { Aig } from '../../ir/aig/aig.js';
import { Blaster } from '../../ir/blast/blaster.js';
import { constantBits, type Bits } from '../../ir/blast/circuits.js';
import { allOnes, isArray, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

const withoutNot = (term: Term): Term => (term.operator === 'not' ? term.operands[0] : term);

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
    const compared = term.operator === 'ite' ? withoutNot(term.operands[0]).operands : [];
    const index = compared.length === 2 && isConstant(compared[1]) ? withoutNot(compared[0]) : undefined;
    const entries =
      index && index.width > 2 && index.width <= parameters.widths.tableIndex && !isArray(index)
        ? this.affineEntries(term, index)
        : undefined;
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
      const entry = this.entryOf(table, index, BigInt(row));
      if (entry === undefined) return undefined;
      entries[row] = entry;
    }
    for (let row = 1; row < count; row++) entries[row] ??= entries[row & -row] ^ entries[row & (row - 1)] ^ entries[0];
    // The rows are taken in a scattered order, so that a part of a table, which lacks a stretch of them, fails early.
    for (let tries = 0, row = 0; tries < count; tries++, row = (5 * row + count / 2 + 3) % count)
      if (this.entryOf(table, index, BigInt(row)) !== entries[row]) return undefined;
    return entries;
  }

  private entryOf(table: Term, index: Term, row: bigint): bigint | undefined {
    // The rewriter may have given this comparison another form.
    const isZero = this.terms.eq(index, this.terms.zero(index.width));
    const valueOf = (term: Term): bigint | undefined =>
      isConstant(term)
        ? term.value
        : term === index
          ? row
          : withoutNot(term) === index
            ? row ^ allOnes(index.width)
            : undefined;
    const holds = (condition: Term): boolean | undefined => {
      if (condition === isZero) return row === 0n;
      const [left, right] = condition.operands.map(valueOf);
      if (left === undefined || right === undefined) return undefined;
      return condition.operator === 'eq' ? left === right : condition.operator === 'ult' ? left < right : undefined;
    };
    while (table.operator === 'ite') {
      spend(100);
      const [condition, whenTrue, whenFalse] = table.operands;
      const value = holds(withoutNot(condition));
      if (value === undefined) return undefined;
      table = value === (withoutNot(condition) === condition) ? whenTrue : whenFalse;
    }
    return isConstant(table) ? table.value : undefined;
  }
}
