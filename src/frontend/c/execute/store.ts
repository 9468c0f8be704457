import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { Bank } from './objects.js';
import { selectContent, Table, type Content } from './tables.js';

/** The content of memory on some paths. Tables are shared between stores until one is written. */
export class Store {
  private identity = {};

  constructor(readonly contents = new Map<Bank, Content>()) {}

  get(bank: Bank): Content | undefined {
    return this.contents.get(bank) ?? bank.initial;
  }

  /** Of a bank that is one value, and always has it. */
  term(bank: Bank): Term {
    return this.get(bank) as Term;
  }

  set(bank: Bank, content: Content): void {
    this.contents.set(bank, content);
  }

  /** The table of a bank that has one, to be changed in place. */
  writable(bank: Bank): Table {
    const table = this.get(bank) as Table;
    if (table.owner === this.identity) return table;
    const own = Object.assign(table.copy(), { owner: this.identity });
    this.set(bank, own);
    return own;
  }

  fork(): Store {
    this.identity = {};
    return new Store(new Map(this.contents));
  }

  /** Stays as it is where `condition` holds, and otherwise becomes `other`. A bank that one side does not use takes the other's. */
  merge(terms: Terms, condition: Term, other: Store): void {
    const { contents } = this;
    for (const [bank, mine] of contents) {
      const theirs = other.get(bank);
      if (theirs && theirs !== mine) contents.set(bank, selectContent(terms, condition, mine, theirs));
    }
    for (const [bank, theirs] of other.contents) {
      if (!contents.has(bank))
        contents.set(bank, bank.initial ? selectContent(terms, condition, bank.initial, theirs) : theirs);
    }
  }
}
