// What is known of memory wherever a program waits: each cell holds one constant there, or lives in a register.
import { getOrMake } from '../../../base/maps.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { nameOf, type Bank } from '../execute/objects.js';
import type { Store } from '../execute/store.js';
import { Table, type Content } from '../execute/tables.js';
import type { World } from '../execute/world.js';
import { memoryRegister, numberRegister, pointerRegister, type Register } from './registers.js';

/** Stands for the index where a register holds all of a bank, as a memory. */
export const WHOLE = -1;
/** A table of up to this many cells whose filling varies is still kept cell by cell. */
const MAX_CELLS = 256;

interface Known {
  /** Of the cells of a table that are not listed. */
  readonly filling: Term;
  /** Null for a cell that varies. */
  readonly cells: Map<number, Term | null>;
}

export class Summary {
  readonly banks = new Map<Bank, Known>();
  isReached = false;
}

export class StateSpace {
  readonly registers = new Map<Bank, Map<number, Register>>();
  /** Registers that have been replaced since this was last emptied. */
  readonly outgrown: Register[] = [];
  /** How many banks have become memories, which changes them in every summary. */
  memories = 0;

  constructor(private readonly world: World) {}

  /** Makes a summary cover the given banks of a store too. True where that changed it. */
  absorb(summary: Summary, store: Store, isKept: (bank: Bank) => boolean): boolean {
    let hasChanged = !summary.isReached;
    for (const bank of new Set([...summary.banks.keys(), ...store.contents.keys()])) {
      const content = store.get(bank);
      if (!content || !isKept(bank)) continue;
      if (!summary.banks.has(bank) && summary.isReached && bank.initial) this.absorbBank(summary, bank, bank.initial);
      hasChanged = this.absorbBank(summary, bank, content) || hasChanged;
    }
    summary.isReached = true;
    return hasChanged;
  }

  /** Fills a store with what a summary says, and gives the registers that it used. */
  restore(summary: Summary, store: Store): Register[] {
    const { terms } = this.world;
    const used: Register[] = [];
    for (const [bank, { filling, cells }] of summary.banks) {
      const viewOf = (index: number): Term => used[used.push(this.registers.get(bank)!.get(index)!) - 1].view;
      if (this.isMemory(bank)) store.set(bank, new Table(terms, bank.count, viewOf(WHOLE)));
      else if (bank.count === 1) store.set(bank, cells.get(0) ?? viewOf(0));
      else {
        const table = Table.filled(terms, bank.count, filling);
        for (const [index, value] of cells) table.set(index, value ?? viewOf(index));
        store.set(bank, table);
      }
    }
    return used;
  }

  private isMemory(bank: Bank): boolean {
    return this.registers.get(bank)?.has(WHOLE) === true;
  }

  private absorbBank(summary: Summary, bank: Bank, content: Content): boolean {
    const { terms } = this.world;
    const earlier = summary.banks.get(bank);
    const own =
      content instanceof Table && content.filling && isConstant(content.filling) ? content.filling : undefined;
    const known = earlier ?? { filling: own ?? terms.zero(bank.width), cells: new Map<number, Term | null>() };
    summary.banks.set(bank, known);
    if (this.isMemory(bank)) return !earlier;
    let indices = [0];
    if (content instanceof Table) {
      if (content.filling === known.filling) indices = [...new Set([...known.cells.keys(), ...content.cells.keys()])];
      else if (content.cells.size === bank.count || (content.filling && bank.count <= MAX_CELLS))
        indices = [...Array(bank.count).keys()];
      else {
        this.memories++;
        this.registers.set(
          bank,
          new Map([[WHOLE, memoryRegister(terms, nameOf(bank, 0).replace(/(\[0\])+(?=[^[]*$)/, ''), content.array)]]),
        );
        return true;
      }
    }
    let hasChanged = !earlier;
    for (const index of indices) {
      const value = cellOf(content, index);
      const first = isConstant(value) ? value : null;
      const before = known.cells.has(index) ? (known.cells.get(index) as Term | null) : earlier ? known.filling : first;
      if (before !== value) for (const each of before ? [before, value] : [value]) this.cover(bank, index, each);
      known.cells.set(index, before === value ? value : null);
      hasChanged ||= before !== value && before !== null;
    }
    return hasChanged;
  }

  private cover(bank: Bank, index: number, value: Term): void {
    const { terms, pointers } = this.world;
    const registers = getOrMake(this.registers, bank, () => new Map());
    const old = registers.get(index);
    if (old?.encode(value)) return;
    if (old) this.outgrown.push(old);
    const name = nameOf(bank, index);
    registers.set(
      index,
      old?.widened(value) ??
        (bank.holdsPointers ? pointerRegister(terms, pointers, name, value) : numberRegister(terms, name, value)),
    );
  }
}

export function cellOf(content: Content, index: number): Term {
  return content instanceof Table ? (index === WHOLE ? content.array : content.get(index)) : content;
}
