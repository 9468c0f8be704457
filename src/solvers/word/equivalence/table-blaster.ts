// A table of constants may be a linear function of its index, as that of a CRC is. Written as a `case`, it would become
// a chain of multiplexers, in which no sum over GF(2) can be seen.
import { spend } from '../../../base/work.js';
import { Blaster } from '../../../ir/blast/blaster.js';
import { constantBits, type Bits } from '../../../ir/blast/circuits.js';
import { isArray, isConstant, type Term } from '../../../ir/terms/term.js';

const MAX_INDEX_WIDTH = 12;

export class LinearTableBlaster extends Blaster {
  protected override blast(term: Term): Bits {
    const table = term.operator === 'ite' ? tableOf(term) : undefined;
    if (!table) return super.blast(term);
    const { index, entries } = table;
    const columns = Array.from({ length: index.width }, (_, bit) => entries[1 << bit] ^ entries[0]);
    const isAffine = entries.every(
      (entry, row) =>
        entry === columns.reduce((sum, column, bit) => ((row >> bit) & 1 ? sum ^ column : sum), entries[0]),
    );
    if (!isAffine) return super.blast(term);
    const selects = this.bits(index);
    return constantBits(term.width, entries[0]).map((constant, position) =>
      selects.reduce(
        (sum, select, bit) => ((columns[bit] >> BigInt(position)) & 1n ? this.aig.xor(sum, select) : sum),
        constant,
      ),
    );
  }
}

/** The entries of a chain of choices between constants, which compares one word with nearly every value that it has. */
function tableOf(term: Term): { index: Term; entries: bigint[] } | undefined {
  const [index] = term.operands[0].operands;
  if (!index || index.width < 3 || index.width > MAX_INDEX_WIDTH || isArray(index)) return undefined;
  const listed = new Map<bigint, bigint>();
  for (; term.operator === 'ite'; term = term.operands[2]) {
    const [{ operator, operands }, entry] = term.operands;
    if (operator !== 'eq' || operands[0] !== index || !isConstant(operands[1]) || !isConstant(entry)) return undefined;
    if (!listed.has(operands[1].value)) listed.set(operands[1].value, entry.value);
    spend(40);
  }
  if (!isConstant(term) || listed.size < 2 ** index.width - 2) return undefined;
  return {
    index,
    entries: Array.from({ length: 2 ** index.width }, (_, row) => listed.get(BigInt(row)) ?? term.value),
  };
}
