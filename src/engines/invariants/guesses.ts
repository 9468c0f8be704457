// Guesses invariants from samples: equalities, bounds, orderings, remainders and linear relations, each also under a guard.
import { groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { allOnes, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import type { Samples } from '../../simulate/samples.js';
import { greatestCommonDivisor } from '../../solvers/integer/diophantine.js';
import { Balances } from './balances.js';
import type { Vocabulary } from './vocabulary.js';

type Column = (term: Term) => readonly bigint[];

export function* guessInvariants(terms: Terms, vocabulary: Vocabulary, samples: Samples): Work<Term[]> {
  const { words, guards } = vocabulary;
  const count = [...samples.values()][0]?.length ?? 0;
  const byWidth = new Map<number, Term[]>();
  for (const word of words) if (!byWidth.get(word.width)?.push(word)) byWidth.set(word.width, [word]);
  const balances = new Balances(terms, samples, vocabulary.moduli);
  const counters = words.filter((word) => isRegister(word) && vocabulary.numbers.has(word));
  const guesses = new Set<Term>();
  const unguarded = new Set<Term>();
  for (const [atom, wanted] of [
    [terms.true, 1n] as const,
    ...guards.flatMap((each) => [[each, 1n] as const, [each, 0n] as const]),
  ]) {
    const guard = wanted === 1n ? atom : terms.not(atom);
    const rows = Array.from({ length: count }, (_, row) => row).filter(
      (row) => atom === terms.true || samples.get(atom)![row] === wanted,
    );
    if (guard === terms.false) continue;
    if (rows.length < parameters.invariants.minSamples || (rows.length === count && guard !== terms.true)) continue;
    spend(30 * rows.length * (words.length + guards.length));
    const columns = new Map<Term, bigint[]>();
    const column: Column = (term) =>
      columns.get(term) ??
      columns
        .set(
          term,
          rows.map((row) => samples.get(term)![row]),
        )
        .get(term)!;
    const relations = [
      ...guards
        .filter((flag) => (guard === terms.true || isVariable(flag)) && isFixed(column(flag)))
        .map((flag) => terms.eq(flag, terms.constant(1, column(flag)[0]))),
      ...[...byWidth.values()].flatMap((group) => relationsAmong(terms, group, column, vocabulary)),
      ...balances.among(distinct(counters, column), rows, distinct(vocabulary.flags, column)),
    ];
    for (const relation of relations) {
      if (guard === terms.true) unguarded.add(relation);
      // What held in every sample may yet be inductive only under a flag, so that form is tried while there is room.
      else if (unguarded.has(relation) && (!isVariable(atom) || guesses.size > parameters.invariants.maxGuesses / 4))
        continue;
      guesses.add(terms.implies(guard, relation));
    }
    if (guesses.size >= parameters.invariants.maxGuesses) break;
    if (sliceIsOver()) yield;
  }
  for (const guess of thresholds(terms, vocabulary, samples)) guesses.add(guess);
  guesses.delete(terms.true);
  return [...guesses];
}

/** A flag that no short run sets, such as `full`, may say that a count is past one of its bounds. */
function thresholds(terms: Terms, vocabulary: Vocabulary, samples: Samples): Term[] {
  const { flags, words, numbers } = vocabulary;
  const isUnseen = (term: Term): boolean => samples.get(term)!.length > 0 && isFixed(samples.get(term)!);
  const bounds = words
    .filter(
      (word) =>
        numbers.has(word) &&
        (isVariable(word) || word.operator === 'sub') &&
        word.width > parameters.widths.control &&
        samples.get(word)!.length > 0 &&
        !isUnseen(word),
    )
    .slice(0, parameters.invariants.maxOrdered)
    .flatMap((word) => boundsOf(terms, word, samples.get(word)!, vocabulary));
  return flags
    .filter(isUnseen)
    .slice(0, parameters.invariants.maxUnseen)
    .flatMap((flag) =>
      bounds.map((bound) => terms.eq(terms.eq(flag, terms.constant(1, samples.get(flag)![0])), bound)),
    );
}

/** A word of a memory at a constant address is as good as one. */
const isRegister = (term: Term): boolean =>
  isVariable(term) || (term.operator === 'read' && isVariable(term.operands[0]) && isConstant(term.operands[1]));

const isFixed = (values: readonly bigint[]): boolean => values.every((value) => value === values[0]);

/** Those that vary, and of equal ones the first. */
function distinct(words: readonly Term[], column: Column): Term[] {
  const kept: Term[] = [];
  for (const word of words) {
    const values = column(word);
    const isSame = (other: Term): boolean =>
      other.width === word.width && column(other).every((value, row) => value === values[row]);
    if (!isFixed(values) && !kept.some(isSame)) kept.push(word);
  }
  return kept;
}

function relationsAmong(terms: Terms, group: readonly Term[], column: Column, vocabulary: Vocabulary): Term[] {
  const { numbers } = vocabulary;
  const relations: Term[] = [];
  const classes: Term[][] = [];
  for (const word of group) {
    const values = column(word);
    if (isFixed(values)) {
      relations.push(terms.eq(word, terms.constant(word.width, values[0])));
      // Runs seldom write just the word of a large memory that is watched, or move a count of seconds.
      if (word.operator === 'read' || (isVariable(word) && numbers.has(word) && word.width > parameters.widths.integer))
        relations.push(...boundsOf(terms, word, values, vocabulary));
      continue;
    }
    const equals = classes.find(([first]) => column(first).every((value, row) => value === values[row]));
    for (const other of equals?.slice(0, 2) ?? []) relations.push(terms.eq(other, word));
    if (!equals?.push(word)) classes.push([word]);
  }
  const varying = classes.flatMap((members) => members.find((member) => numbers.has(member)) ?? []);
  // Pointers that go round are ordered only by their distances from one of them.
  const distances = groupBy(
    varying.filter(({ operator }) => operator === 'sub'),
    ({ operands }) => operands[1],
  );
  return [
    ...relations,
    ...[...distances.values()].flatMap((some) =>
      orderingsAmong(terms, some.slice(0, parameters.invariants.maxPointers), column),
    ),
    ...varying.flatMap((word) => boundsOf(terms, word, column(word), vocabulary)),
    ...orderingsAmong(terms, varying.slice(0, parameters.invariants.maxOrdered), column),
  ];
}

function boundsOf(
  terms: Terms,
  word: Term,
  values: readonly bigint[],
  { limits, capacities = [] }: Vocabulary,
): Term[] {
  const number = (value: bigint): Term => terms.constant(word.width, value);
  const greatest = values.reduce((a, b) => (a > b ? a : b));
  // Short runs seldom fill a counter, so the widest limit is tried beside the tightest.
  const above = (some: readonly bigint[]): bigint[] =>
    some.flatMap((limit) => [limit - 1n, limit]).filter((limit) => limit >= greatest && limit < allOnes(word.width));
  const filled = word.operator === 'sub' ? above(capacities) : [];
  const bounds = [...new Set([...above(limits).slice(0, 2), ...above(limits).slice(-2), ...filled])].map((limit) =>
    terms.ule(word, number(limit)),
  );
  if (!values.includes(0n) && (word.width <= 8 || isVariable(word))) bounds.push(terms.reduceOr(word));
  const stride = values.reduce(
    (divisor, value) => (divisor === 1n ? 1n : greatestCommonDivisor(divisor, value - values[0])),
    0n,
  );
  if (isVariable(word) && stride > 1n && stride <= parameters.invariants.maxModulus)
    bounds.push(terms.eq(terms.urem(word, number(stride)), number(values[0] % stride)));
  return bounds;
}

function orderingsAmong(terms: Terms, words: readonly Term[], column: Column): Term[] {
  return words.flatMap((left) =>
    words.flatMap((right) => {
      const [lower, upper] = [column(left), column(right)];
      if (left === right || lower.some((value, row) => value > upper[row])) return [];
      return lower.every((value, row) => value < upper[row])
        ? [terms.ult(left, right), terms.ule(left, right)]
        : [terms.ule(left, right)];
    }),
  );
}
