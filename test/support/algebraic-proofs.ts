// Random claims that hold by algebra, with their certificates, and a reader of the rules that steps must keep.
import { parametersWith, withParameters } from '../../src/base/parameters.js';
import { certificateText } from '../../src/certify/certificate.js';
import type { Term } from '../../src/ir/terms/term.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { variablesOf } from '../../src/ir/terms/traverse.js';
import type { State } from '../../src/ir/transition-system.js';
import { multiplierOf } from './multipliers.js';
import { Random } from './random.js';
import { netlistOf, productOf, randomSum } from './sums.js';

interface Problem {
  readonly invariant: Term;
  readonly depth?: number;
  readonly states?: readonly State[];
  readonly constraints?: readonly Term[];
}

type Family = (terms: Terms, random: Random, size: number, flaw?: number) => Problem;

const wordsOf = (terms: Terms, ...widths: number[]) => widths.map((width) => terms.variable('x', width));
const register = (terms: Terms, width: number, next: (own: Term) => Term) => {
  const variable = terms.variable('r', width);
  return { variable, initial: terms.zero(width), next: next(variable) };
};
const gatesFor = (terms: Terms, random: Random, a: Term, b: Term, flaw?: number) =>
  multiplierOf(
    terms,
    a,
    b,
    { rows: random.pick(['plain', 'booth']), adder: random.pick(['ripple', 'prefix']), flaw },
    random,
  );

function shuffledParity(terms: Terms, random: Random, bits: readonly Term[]) {
  const rest = [...bits];
  while (rest.length > 1)
    rest.push(terms.xor(rest.splice(random.below(rest.length), 1)[0], rest.splice(random.below(rest.length), 1)[0]));
  return rest[0] ?? terms.false;
}

const bitsOf = (terms: Terms, word: Term, mask = -1n) =>
  Array.from({ length: word.width }, (_, at) => at).flatMap((at) =>
    (mask >> BigInt(at)) & 1n ? terms.bit(word, at) : [],
  );

export const FAMILIES: Readonly<Record<string, Family>> = {
  'a multiplier in gates'(terms, random, size, flaw) {
    const [a, b] = wordsOf(terms, size, size);
    const width = 2 * size + random.below(3);
    const product = terms.mul(terms.resize(a, width), terms.resize(b, width));
    return { invariant: terms.eq(terms.resize(gatesFor(terms, random, a, b, flaw), width), product) };
  },

  'a random sum against its netlist'(terms, random, size) {
    const words = wordsOf(terms, size - 1, size, size);
    const sum = terms.add(randomSum(terms, random, words, 2 * size, 2), productOf(terms, words[1], words[2]));
    return { invariant: terms.eq(sum, netlistOf(terms, sum)) };
  },

  'Booth rows in words'(terms, _, size) {
    const [a, b] = wordsOf(terms, size, size);
    const padded = terms.concat([terms.zero(2), b, terms.false]);
    let sum = terms.zero(2 * size);
    for (let row = 0; row <= size; row += 2) {
      const is = (digit: number) => terms.eq(terms.extract(padded, row + 2, row), terms.constant(3, digit));
      const [once, twice] = [row, row + 1].map((by) => terms.shl(terms.resize(a, 2 * size), terms.constant(8, by)));
      const lower = terms.ite(
        is(4),
        terms.sub(sum, twice),
        terms.ite(terms.or(is(5), is(6)), terms.sub(sum, once), sum),
      );
      sum = terms.ite(terms.or(is(1), is(2)), terms.add(sum, once), terms.ite(is(3), terms.add(sum, twice), lower));
    }
    return { invariant: terms.eq(sum, productOf(terms, a, b)) };
  },

  'a product that is split in halves'(terms, random, size) {
    const [a, b] = wordsOf(terms, size, size);
    const [isSigned, half, width] = [random.chance(0.5), size >> 1, 2 * size + 2];
    const times = (part: Term, hasSign: boolean) => {
      const [left, right] = [terms.resize(a, 2 * size, isSigned), terms.resize(part, 2 * size, hasSign)];
      return terms.resize(terms.mul(left, right), width, isSigned);
    };
    const high = terms.shl(times(terms.extract(b, size - 1, half), isSigned), terms.constant(8, half));
    const whole = terms.mul(terms.resize(a, width, isSigned), terms.resize(b, width, isSigned));
    return { invariant: terms.eq(terms.add(high, times(terms.resize(b, half), false)), whole) };
  },

  'two accumulators, one of them behind a memory'(terms, random, size, flaw) {
    const [a, b, enable, address] = wordsOf(terms, size, size, 1, 1);
    const memory = terms.variable('memory', size, 1);
    const factor = terms.read(terms.write(memory, address, b), terms.bit(a, 0));
    const states = [productOf(terms, a, factor), gatesFor(terms, random, a, factor, flaw)].map((product) =>
      register(terms, 2 * size, (own) => terms.ite(enable, terms.xor(terms.shl(own, terms.true), product), own)),
    );
    return { states, depth: 1, invariant: terms.eq(states[0].variable, states[1].variable) };
  },

  'a product over several cycles'(terms, _, size) {
    const [a, b] = wordsOf(terms, size, size);
    const half = size >> 1;
    const [low, high] = [terms.resize(b, half), terms.extract(b, size - 1, half)].map((part) =>
      register(terms, 2 * size, () => productOf(terms, a, terms.resize(part, size))),
    );
    const sum = register(terms, 2 * size, () =>
      terms.add(low.variable, terms.shl(high.variable, terms.constant(8, half))),
    );
    const [x, y] = [a, b].map((word) => register(terms, size, () => word));
    const product = register(terms, 2 * size, () => productOf(terms, x.variable, y.variable));
    return { states: [low, high, sum, x, y, product], depth: 2, invariant: terms.eq(sum.variable, product.variable) };
  },

  'a sum over GF(2) of guarded equations'(terms, random, size) {
    const [word, guard] = wordsOf(terms, 8 * size, 1);
    const masks = Array.from({ length: size }, () => random.word(word.width));
    const parityOf = (mask: bigint) => shuffledParity(terms, random, bitsOf(terms, word, mask));
    const constraints = masks.map((mask) => terms.implies(random.pick([guard, terms.true]), terms.not(parityOf(mask))));
    return {
      constraints,
      invariant: terms.implies(guard, terms.not(parityOf(masks.reduce((sum, mask) => sum ^ mask)))),
    };
  },

  'a checksum by a table and by bits, under a guard'(terms, random, size) {
    const [data] = wordsOf(terms, 4);
    const width = 3 * size;
    const polynomial = terms.constant(width, random.word(width) | 1n);
    const shifted = (word: Term, by: number) => terms.lshr(word, terms.constant(8, by));
    const step = (word: Term) =>
      terms.xor(shifted(word, 1), terms.and(terms.replicate(terms.bit(word, 0), width), polynomial));
    const digit = (word: Term) => step(step(step(step(word))));
    const table = (index: Term) =>
      Array.from({ length: 15 }, (_, row) => row).reduce(
        (rest, row) => terms.ite(terms.eq(index, terms.constant(4, row)), digit(terms.constant(width, row)), rest),
        digit(terms.constant(width, 15)),
      );
    const started = register(terms, 1, () => terms.true);
    const states = [
      (own: Term) => digit(terms.xor(own, terms.resize(data, width))),
      (own: Term) => terms.xor(table(terms.xor(terms.resize(own, 4), data)), shifted(own, 4)),
    ].map((next) => register(terms, width, (own) => terms.ite(started.variable, next(own), terms.ones(width))));
    const invariant = terms.implies(started.variable, terms.eq(states[0].variable, states[1].variable));
    return { states: [started, ...states], depth: 1, invariant };
  },

  'a syndrome in which the data cancels'(terms, random, size) {
    const [data, error] = wordsOf(terms, 8 * size, 8 * size);
    const syndromes = Array.from({ length: 3 }, () => {
      const mask = random.word(data.width) | 0xffn;
      const bits = [data, terms.xor(data, error)].flatMap((word) => bitsOf(terms, word, mask));
      return shuffledParity(terms, random, bits);
    });
    return { invariant: terms.implies(terms.orAll(syndromes), terms.reduceOr(error)) };
  },
};

/** Even an obligation that SAT would soon refute gets steps. */
export function certificateOf(family: string, seed: number, size: number, flaw?: number): string {
  const terms = new Terms();
  const { invariant, depth = 0, states = [], constraints = [] } = FAMILIES[family](terms, new Random(seed), size, flaw);
  const inputs = variablesOf([invariant, ...constraints, ...states.map(({ next }) => next!)]).filter((each) =>
    states.every(({ variable }) => variable !== each),
  );
  const claim = { name: 'claim', target: terms.not(invariant), proof: { lemmas: [{ invariant, depth }] } };
  return withParameters(
    parametersWith({ 'certify.plainConflicts': 0, 'certify.searchEffort': 5000, 'certify.minParityGates': 0 }),
    () => certificateText({ terms, inputs, states, initialConstraints: [], constraints }, [claim]),
  );
}

export const hasSteps = (certificate: string) => certificate.includes('(assert (not (and true\nfalse\n');

/**
 * What Z3 does not check. Beside earlier facts, the steps of an obligation take as true one formula, and definitions
 * that can all hold, of constants other than the design's inputs. This gives a formula that is none of those.
 */
export function unfounded(certificate: string): string | undefined {
  for (const section of certificate.split(/^; .*\n(?=\(push)/m).filter(hasSteps)) {
    const [shown, given] = [new Set<string>(), new Set<string>()];
    for (const [, premises, facts] of section.matchAll(
      /^\(assert \(and true\n([^]*?)\n\)\)\n\(assert \(not \(and true\n([^]*?)\n\)/gm,
    )) {
      for (const premise of premises.split('\n')) if (premise && !shown.has(premise)) given.add(premise);
      for (const fact of facts.split('\n')) shown.add(fact);
    }
    const definitions = new Map<string, string>();
    const others = [...given].filter((formula) => {
      const name = /^\(= ([gmwxt][\d_]+|\|[^|]*@[1-9]\|) /.exec(formula)?.[1];
      return !name || definitions.has(name) || !definitions.set(name, formula);
    });
    if (others.length > 1) return others[1];
    const isSettled = new Map<string, boolean>();
    const isWellDefined = (name: string): boolean => {
      if (!isSettled.has(name)) {
        isSettled.set(name, false);
        const read = definitions
          .get(name)
          ?.match(/\|[^|]*\||[^ ()]+/g)!
          .slice(2);
        isSettled.set(name, read?.every(isWellDefined) ?? true);
      }
      return isSettled.get(name)!;
    };
    for (const [name, formula] of definitions) if (!isWellDefined(name)) return formula;
  }
  return undefined;
}
