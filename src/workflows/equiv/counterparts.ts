// Finds the signal of the new side that stands for a multiplexer of the old side with an `x` in one arm. In simulation
// it has the multiplexer's values wherever the other arm is taken, and what it has elsewhere is what synthesis chose.
import { groupBy } from '../../base/maps.js';
import { mixBits } from '../../base/random.js';
import { finish } from '../../base/work.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { EquivalenceSolver } from '../../solvers/equivalence/equivalence-solver.js';

/** A multiplexer that takes `unknown` unless `isDefined`, and otherwise `value`. Neither of those reads an unknown. */
export interface OpenChoice {
  readonly unknown: Term;
  readonly isDefined: Term;
  readonly value: Term;
}

/** With fewer of the patterns on the defined arm, a match may well be an accident. */
const MIN_SHARE = 0.5;

/** For each unknown all of whose bits have a counterpart among `signals`, those. Simulation meets `equations`. */
export function counterpartsOf(
  terms: Terms,
  choices: readonly OpenChoice[],
  signals: readonly Term[],
  equations: readonly Term[],
): Map<Term, Term> {
  const found = new Map<Term, Term>();
  if (choices.length === 0) return found;
  const solver = new EquivalenceSolver(terms);
  for (const equation of equations) solver.assert(equation);
  const patternsOf = finish(
    solver.simulate([...signals, ...choices.flatMap(({ isDefined, value }) => [isDefined, value])]),
  );
  if (!patternsOf) return found;
  const patterns = signals.map(patternsOf);
  for (const [isDefined, group] of groupBy(choices, (choice) => choice.isDefined)) {
    const [mask] = patternsOf(isDefined);
    const ones = mask.reduce((sum, word) => sum + (word >>> 0).toString(2).replaceAll('0', '').length, 0);
    if (ones < MIN_SHARE * 32 * mask.length) continue;
    const keyOf = (words: readonly number[], sign: number): number =>
      words.reduce((hash, word, at) => mixBits(hash + ((word ^ sign) & mask[at])), 0);
    const wanted = new Map<number, Term | undefined>(
      group.flatMap(({ value }) => patternsOf(value).map((words) => [keyOf(words, 0), undefined])),
    );
    // The youngest is nearest to the readers.
    signals.forEach((signal, index) =>
      patterns[index].forEach((words, position) => {
        if (wanted.has(keyOf(words, 0))) wanted.set(keyOf(words, 0), terms.bit(signal, position));
        if (wanted.has(keyOf(words, -1))) wanted.set(keyOf(words, -1), terms.not(terms.bit(signal, position)));
      }),
    );
    for (const { unknown, value } of group) {
      const bits = patternsOf(value).map((words) => wanted.get(keyOf(words, 0)));
      if (bits.every((bit) => bit !== undefined)) found.set(unknown, terms.concat(bits.reverse()));
    }
  }
  return found;
}
