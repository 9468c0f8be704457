import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import type { Aig } from '../aig/aig.js';
import { isArray, isConstant, type Term } from '../terms/term.js';
import { bitCount, Blaster, MAX_MEMORY_BITS, productSize } from './blaster.js';
import { multiplex, type Bits } from './circuits.js';
import { Parities } from './parities.js';

/** An array as some words at constant indices, over another array. */
interface Table {
  /** By rising index. */
  readonly entries: readonly (readonly [index: bigint, word: Term])[];
  readonly base: Term;
}

/**
 * Blasts for a whole design. A run of writes at constant indices, which is how a ROM or an initial memory comes, is
 * taken as one table. What is too large for gates either throws `GaveUp` or is cut: its result becomes an input.
 */
export class TableBlaster extends Blaster {
  /** The terms that were cut. */
  readonly cuts: Term[] = [];
  private readonly parities = new Parities(this.aig);
  private readonly tables = new Map<Term, Table>();

  /** `constants` gives the contents of the memories that never change. */
  constructor(
    aig: Aig,
    private readonly constants: ReadonlyMap<Term, Term>,
    private readonly mayCut: boolean,
  ) {
    super(aig);
  }

  /** The terms whose bits those of `term` are made of. */
  override needs(term: Term): readonly Term[] {
    const [first, second] = term.operands;
    if (this.constants.has(term)) return [this.constants.get(term)!];
    const read = this.tableReadBy(term);
    if (read) return [second, read.base.operands[0], ...read.entries.map(([, word]) => word)];
    if (this.mayCut && first && !isArray(term) && isLarge(first)) return [];
    if (!isConstantWrite(term)) return term.operands;
    const { entries, base } = this.tableOf(term);
    return [base, ...entries.map(([, word]) => word)];
  }

  protected override blast(term: Term): Bits {
    const [first, second] = term.operands;
    if (this.constants.has(term)) return this.bits(this.constants.get(term)!);
    const read = this.tableReadBy(term);
    if (read) return this.lookUp(read, this.bits(second));
    if (this.mayCut && first && (isLarge(first) || this.isCostly(term))) {
      this.cuts.push(term);
      return this.freshBits(term.width);
    }
    if (term.operator === 'parity') return [this.parities.xor(this.bits(first))];
    if (term.operator === 'xor')
      return this.bits(first).map((bit, position) => this.parities.xor([bit, this.bits(second)[position]]));
    if (!isConstantWrite(term) || isLarge(term)) return super.blast(term);
    const { entries, base } = this.tableOf(term);
    const bits = this.bits(base).slice();
    for (const [index, word] of entries)
      this.bits(word).forEach((bit, position) => (bits[Number(index) * term.width + position] = bit));
    return bits;
  }

  private isCostly({ operator, operands }: Term): boolean {
    const isProduct = operator === 'mul' || operator === 'udiv' || operator === 'urem';
    return isProduct && productSize(this.bits(operands[0]), this.bits(operands[1])) > parameters.gates.maxProductSize;
  }

  /** Of a read, where nothing of the array is left but a table and one word for all other indices. */
  private tableReadBy({ operator, operands: [array] }: Term): Table | undefined {
    const table = operator === 'read' ? this.tableOf(this.constants.get(array) ?? array) : undefined;
    return table?.base.operator === 'fill' ? table : undefined;
  }

  private tableOf(array: Term): Table {
    return getOrMake(this.tables, array, () => {
      const words = new Map<bigint, Term>();
      let base = array;
      for (; isConstantWrite(base); base = base.operands[0])
        getOrMake(words, base.operands[1].value, () => base.operands[2]);
      spend(200 * words.size);
      return { entries: [...words].sort(([a], [b]) => (a < b ? -1 : 1)), base };
    });
  }

  /** A decision tree on the index, in which equal subtrees share their gates. */
  private lookUp({ entries, base }: Table, index: Bits): Bits {
    const among = (from: number, to: number, position: number): Bits => {
      if (from === to) return this.bits(base.operands[0]);
      if (position < 0) return this.bits(entries[from][1]);
      let middle = from;
      while (middle < to && ((entries[middle][0] >> BigInt(position)) & 1n) === 0n) middle++;
      return multiplex(this.aig, index[position], among(middle, to, position - 1), among(from, middle, position - 1));
    };
    return among(0, entries.length, index.length - 1);
  }
}

const isLarge = (term: Term): boolean => isArray(term) && bitCount(term) > MAX_MEMORY_BITS;
const isConstantWrite = ({ operator, operands }: Term): boolean => operator === 'write' && isConstant(operands[1]);
