// What the registers of a cone did in random runs. Each habit is a guess at an invariant that a user could write down:
// it speaks of registers by their names, and of nothing else.
import type { Tuning } from '../../base/parameters.js';
import { spend, type Work } from '../../base/work.js';
import { guessInvariants } from '../../engines/invariants/guesses.js';
import type { Vocabulary } from '../../engines/invariants/vocabulary.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf, type Model, type Signal } from '../../ir/model.js';
import { applyOperator } from '../../ir/terms/evaluate.js';
import { printTerm } from '../../ir/terms/print.js';
import { isArray, isBit, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder, substitution, variablesOf } from '../../ir/terms/traverse.js';
import { sample, type Samples } from '../../simulate/samples.js';
import type { Cone } from './cone.js';

export interface Habit {
  /** True in every judged step of those runs, and in every step that is not judged. */
  readonly holds: Term;
  readonly registers: readonly Signal[];
  /** As an expression in the top module's scope. */
  text(): string;
}

/** The simplest come first. */
export function* habitsOf(model: Model, cone: Cone, limits: Tuning['open']): Work<Habit[]> {
  const { terms, judged = terms.true } = model;
  const vectors = cone.registers.filter(({ term }) => !isArray(term));
  const registers = [
    ...vectors.filter(({ term }) => term.width > 1).slice(0, limits.maxWords),
    ...vectors.filter(({ term }) => term.width === 1).slice(0, limits.maxGuards),
  ];
  // Guesses are made on variables that stand in for the registers, so that rewriting cannot lose their names.
  const signals = new Map(registers.map((signal) => [terms.variableLike(signal.term, expressionFor(signal)), signal]));
  const inDesign = substitution(
    terms,
    [...signals].map(([standIn, { term }]) => [standIn, term]),
  );
  const system = coneOfInfluence(systemOf(model), [judged, ...registers.map(({ term }) => term)]);
  const sampled = yield* sample(system, [judged, ...registers.map(({ term }) => term)]);
  const rows = [...sampled.get(judged)!.keys()].filter((row) => sampled.get(judged)![row] === 1n);
  if (rows.length === 0) return [];
  const columns = new Map(
    [...signals].map(([standIn, { term }]) => [standIn, rows.map((row) => sampled.get(term)![row])]),
  );
  const vocabulary = vocabularyOver(terms, cone, columns, limits);
  for (const term of postOrder([...vocabulary.words, ...vocabulary.guards], (each) => columns.has(each))) {
    const operands = term.operands.map((operand) => columns.get(operand)!);
    const valueIn = (row: number): bigint =>
      isConstant(term)
        ? term.value
        : (applyOperator(
            term,
            operands.map((column) => column[row]),
          ) as bigint);
    columns.set(term, [...rows.keys()].map(valueIn));
    spend(50 * rows.length);
  }
  const guesses = [
    ...[...signals.keys()].flatMap((standIn) => rangesOf(terms, standIn, columns.get(standIn)!, limits)),
    ...(yield* guessInvariants(terms, vocabulary, columns)),
  ];
  const habits = new Map<Term, Habit>();
  for (const guess of guesses.sort((a, b) => variablesOf([a]).length - variablesOf([b]).length)) {
    const holds = terms.implies(judged, inDesign(guess));
    if (isConstant(holds) || habits.has(holds)) continue;
    const text = (): string => printTerm(guess, { isExact: true }, Infinity);
    habits.set(holds, { holds, text, registers: variablesOf([guess]).map((standIn) => signals.get(standIn)!) });
  }
  return [...habits.values()];
}

function expressionFor({ path, spelling = path, signed }: Signal): string {
  const name = (spelling.length > 1 ? spelling.slice(1) : spelling).join('.');
  return signed ? `$unsigned(${name})` : name;
}

function vocabularyOver(terms: Terms, { cdfg }: Cone, columns: Samples, limits: Tuning['open']): Vocabulary {
  const registers = [...columns.keys()].filter(({ width }) => width > 1);
  const widths = new Set(registers.map(({ width }) => width));
  // A count of entries is one bit wider than the pointers whose distance it is.
  const narrowed = registers
    .filter(({ width }) => widths.has(width - 1))
    .map((each) => terms.resize(each, each.width - 1));
  const distances = registers
    .flatMap((from) =>
      registers.filter((to) => to !== from && to.width === from.width).map((to) => terms.sub(to, from)),
    )
    .slice(0, limits.maxWords);
  const states = registers.flatMap((register) => {
    const values = new Set(columns.get(register));
    return values.size > limits.maxListedValues
      ? []
      : [...values].map((value) => terms.eq(register, terms.constant(register.width, value)));
  });
  const words = [...new Set([...registers, ...narrowed, ...distances])];
  const compared = cdfg.nodes.filter(({ operator }) => operator === 'eq' || operator === 'ult');
  const constants = compared.flatMap(({ operands }) => operands.filter(isConstant)).map(({ value }) => value);
  return {
    words,
    numbers: new Set(words),
    guards: [...[...columns.keys()].filter(isBit), ...states.slice(0, limits.maxGuards)],
    flags: [],
    limits: [...new Set(constants)].sort((a, b) => (a < b ? -1 : 1)),
  };
}

/** What the values of one register have in common. */
function rangesOf(terms: Terms, register: Term, column: readonly bigint[], limits: Tuning['open']): Term[] {
  if (register.width === 1) return [];
  const number = (value: bigint): Term => terms.constant(register.width, value);
  const values = [...new Set(column)].sort((a, b) => (a < b ? -1 : 1));
  const ranges = [terms.ule(register, number(values.at(-1)!)), terms.uge(register, number(values[0]))];
  if (values.length > 2 && values.every((value) => (value & (value - 1n)) === 0n))
    ranges.push(terms.eq(terms.and(register, terms.sub(register, number(1n))), number(0n)));
  if (values.length <= limits.maxListedValues)
    ranges.push(terms.orAll(values.map((value) => terms.eq(register, number(value)))));
  return ranges;
}
