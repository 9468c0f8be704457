import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { congruenceLemma } from './operator-lemmas.js';

/** Lemmas against each pair of `uses` that has equal operands and different results under `valueOf`. */
export function violatedCongruences(terms: Terms, uses: readonly Term[], valueOf: (term: Term) => bigint): Term[] {
  const lemmas: Term[] = [];
  const firstUses = new Map<string, { use: Term; swapped: boolean }>();
  const productWidths = [...new Set(uses.filter((use) => use.operator === 'mul').map((use) => use.width))];
  // Narrow uses come first, so that a wider product can be compared with each of them on its low bits.
  for (const use of uses.toSorted((a, b) => a.width - b.width)) {
    const commutes = use.operator === 'mul' || use.operator === 'add';
    for (const width of use.operator === 'mul' ? productWidths.filter((each) => each <= use.width) : [use.width]) {
      const cut = (term: Term): bigint => (width === use.width ? valueOf(term) : BigInt.asUintN(width, valueOf(term)));
      const [left, right] = use.operands.map(cut);
      const swapped = commutes && left > right;
      const key = `${use.operator} ${width} ${(swapped ? right : left).toString(32)} ${(swapped ? left : right).toString(32)}`;
      const first = firstUses.get(key);
      if (!first) {
        if (width === use.width) firstUses.set(key, { use, swapped });
      } else if (valueOf(first.use) !== cut(use)) {
        lemmas.push(congruenceLemma(terms, first.use, use, first.swapped !== swapped));
      }
    }
  }
  return lemmas;
}
