// Guesses invariants from samples: equalities, bounds, orderings, remainders and linear relations, each also under a guard.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Polynomial } from '../../ir/terms/polynomial.js';
import { allOnes, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import type { Samples } from '../../simulate/samples.js';
import { greatestCommonDivisor } from '../../solvers/integer/diophantine.js';
import { linearRelations } from './linear-relations.js';
import type { Vocabulary } from './vocabulary.js';

type Column = (term: Term) => readonly bigint[];

export function* guessInvariants(terms: Terms, vocabulary: Vocabulary, samples: Samples): Work<Term[]> {
  const { words, guards } = vocabulary;
  const count = [...samples.values()][0]?.length ?? 0;
  const byWidth = new Map<number, Term[]>();
  for (const word of words) if (!byWidth.get(word.width)?.push(word)) byWidth.set(word.width, [word]);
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
  guesses.delete(terms.true);
  return [...guesses];
}

const isFixed = (values: readonly bigint[]): boolean => values.every((value) => value === values[0]);

function relationsAmong(terms: Terms, group: readonly Term[], column: Column, { numbers, limits }: Vocabulary): Term[] {
  const relations: Term[] = [];
  const classes: Term[][] = [];
  for (const word of group) {
    const values = column(word);
    if (isFixed(values)) {
      relations.push(terms.eq(word, terms.constant(word.width, values[0])));
      // Runs seldom write just the word of a large memory that is watched.
      if (word.operator === 'read') relations.push(...boundsOf(terms, word, values, limits));
      continue;
    }
    const equals = classes.find(([first]) => column(first).every((value, row) => value === values[row]));
    for (const other of equals?.slice(0, 2) ?? []) relations.push(terms.eq(other, word));
    if (!equals?.push(word)) classes.push([word]);
  }
  const varying = classes.flatMap((members) => members.find((member) => numbers.has(member)) ?? []);
  return [
    ...relations,
    ...linearAmong(terms, varying.filter(isVariable).slice(0, parameters.invariants.maxLinear), column),
    ...varying.flatMap((word) => boundsOf(terms, word, column(word), limits)),
    ...orderingsAmong(terms, varying.slice(0, parameters.invariants.maxOrdered), column),
  ];
}

function boundsOf(terms: Terms, word: Term, values: readonly bigint[], limits: readonly bigint[]): Term[] {
  const number = (value: bigint): Term => terms.constant(word.width, value);
  const greatest = values.reduce((a, b) => (a > b ? a : b));
  // Short runs seldom fill a counter, so the widest limit is tried beside the tightest.
  const above = limits
    .flatMap((limit) => [limit - 1n, limit])
    .filter((limit) => limit >= greatest && limit < allOnes(word.width));
  const bounds = [...new Set([...above.slice(0, 2), ...above.slice(-2)])].map((limit) =>
    terms.ule(word, number(limit)),
  );
  if (!values.includes(0n) && word.width <= 8) bounds.push(terms.reduceOr(word));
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

function linearAmong(terms: Terms, words: readonly Term[], column: Column): Term[] {
  if (words.length < 2) return [];
  const { width } = words[0];
  const rows = column(words[0]).map((_, row) => words.map((word) => column(word)[row]));
  return linearRelations(rows, words.length, width).map((coefficients) =>
    Polynomial.of(
      width,
      coefficients.map((coefficient, index) => ({ factors: words.slice(index, index + 1), coefficient })),
    ).isZero(terms),
  );
}
