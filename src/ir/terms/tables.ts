// Tables of constants, as a `case`, a search tree or a tree of multiplexers leaves them in terms.
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { allOnes, isArray, isConstant, type Term } from './term.js';
import type { Terms } from './terms.js';

const withoutNot = (term: Term): Term => (term.operator === 'not' ? term.operands[0] : term);

/** The narrow word that a choice compares with a constant. */
export function indexOf({ operator, operands }: Term): Term | undefined {
  const compared = operator === 'ite' ? withoutNot(operands[0]).operands : [];
  const index = compared.length === 2 && isConstant(compared[1]) ? withoutNot(compared[0]) : undefined;
  return index && index.width > 2 && index.width <= parameters.widths.tableIndex && !isArray(index) ? index : undefined;
}

/** The value of a table where its index is `row`, if that alone decides it. */
export function entryOf(terms: Terms, table: Term, index: Term, row: bigint): bigint | undefined {
  // The rewriter may have given this comparison another form.
  const isZero = terms.eq(index, terms.zero(index.width));
  const valueOf = (term: Term): bigint | undefined =>
    isConstant(term)
      ? term.value
      : term === index
        ? row
        : withoutNot(term) === index
          ? row ^ allOnes(index.width)
          : undefined;
  return entryWhere(table, (condition) => {
    if (condition === isZero) return row === 0n;
    const [left, right] = condition.operands.map(valueOf);
    if (left === undefined || right === undefined) return undefined;
    return condition.operator === 'eq' ? left === right : condition.operator === 'ult' ? left < right : undefined;
  });
}

/** A function of a few bits. */
export interface Table {
  readonly selects: readonly Term[];
  /** Bit i of the row is the value of select i. */
  readonly at: (row: number) => bigint | undefined;
}

/** Undefined for most terms that are no table. For the rest, some row has no value. */
export function tableOf(terms: Terms, term: Term): Table | undefined {
  const index = indexOf(term);
  if (index) {
    const selects = Array.from({ length: index.width }, (_, position) => terms.bit(index, position));
    return { selects, at: (row) => entryOf(terms, term, index, BigInt(row)) };
  }
  const [choices, conditions] = [new Set([term]), new Set<Term>()];
  for (const choice of choices) {
    if (isConstant(choice)) continue;
    if (choice.operator !== 'ite' || conditions.add(withoutNot(choice.operands[0])).size > parameters.widths.tableIndex)
      return undefined;
    choices.add(choice.operands[1]).add(choice.operands[2]);
    spend(100);
  }
  const selects = [...conditions];
  return { selects, at: (row) => entryWhere(term, (condition) => ((row >> selects.indexOf(condition)) & 1) === 1) };
}

function entryWhere(table: Term, holds: (condition: Term) => boolean | undefined): bigint | undefined {
  while (table.operator === 'ite') {
    spend(100);
    const [condition, whenTrue, whenFalse] = table.operands;
    const value = holds(withoutNot(condition));
    if (value === undefined) return undefined;
    table = value === (withoutNot(condition) === condition) ? whenTrue : whenFalse;
  }
  return isConstant(table) ? table.value : undefined;
}
