import { expect } from 'chai';
import { finish, within } from '../../src/base/work.js';
import { Aig } from '../../src/ir/aig/aig.js';
import { Evaluator } from '../../src/ir/aig/evaluator.js';
import { Blaster } from '../../src/ir/blast/blaster.js';
import { evaluator } from '../../src/ir/terms/evaluate.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { findAdders } from '../../src/solvers/algebra/adders.js';
import { Monomials } from '../../src/solvers/algebra/polynomial.js';
import { termsOfCut } from '../../src/solvers/algebra/rewriting.js';
import { GateSignatures } from '../../src/solvers/algebra/signatures.js';
import { WordPolynomials } from '../../src/solvers/algebra/word-polynomials.js';
import { BuiltinSolver } from '../../src/solvers/word/builtin-solver.js';
import { EquivalenceSolver } from '../../src/solvers/equivalence/equivalence-solver.js';
import { loadZ3 } from '../../src/solvers/z3/session.js';
import { Z3Solver } from '../../src/solvers/z3/z3-solver.js';
import { multiplierOf } from '../support/multipliers.js';
import { Random } from '../support/random.js';
import { netlistOf, productOf, randomSum } from '../support/sums.js';

const ROUNDS = Number(process.env.ROUNDS ?? 36);
const ARCHITECTURES = (['plain', 'booth'] as const).flatMap((rows) =>
  (['ripple', 'prefix'] as const).map((adder) => ({ rows, adder })),
);

const sumOf = (terms, isOne) =>
  terms.reduce((sum, [nodes, coefficient]) => (nodes.every(isOne) ? sum + coefficient : sum), 0n);

describe('algebra', () => {
  before(loadZ3);

  it("gives each word a polynomial that has the word's value", () => {
    for (let seed = 0; seed < 10 * ROUNDS; seed++) {
      const [terms, random, blaster, monomials] = [
        new Terms(),
        new Random(seed),
        new Blaster(new Aig()),
        new Monomials(),
      ];
      const variables = [2, 3, 3].map((width) => terms.variable('x', width));
      const word = randomSum(terms, random, variables, random.between(3, 12), 3);
      const polynomial = new WordPolynomials(monomials, (term) => blaster.bits(term)).of(word).polynomial;
      for (let trial = 0; trial < 8; trial++) {
        const values = new Map(variables.map((variable) => [variable, random.word(variable.width)]));
        const inputs = new Map(
          variables.flatMap((variable) =>
            blaster
              .bits(variable)
              .map((bit, at) => [bit >> 1, ((values.get(variable)! >> BigInt(at)) & 1n) === 1n] as const),
          ),
        );
        const gates = new Evaluator(blaster.aig, (node) => inputs.get(node));
        const value = sumOf(
          [...polynomial].map(([monomial, coefficient]) => [monomials.nodesOf(monomial), coefficient]),
          (node) => gates.value(2 * node),
        );
        expect(BigInt.asUintN(word.width, value), `seed ${seed}`).to.equal(
          evaluator((variable) => values.get(variable))(word),
        );
      }
    }
  });

  it('finds only adders whose polynomials hold for every input, also in a broken multiplier', () => {
    for (let seed = 0; seed < ROUNDS / 4; seed++) {
      const [terms, random, blaster] = [new Terms(), new Random(seed), new Blaster(new Aig())];
      const [a, b] = [terms.variable('a', 4), terms.variable('b', 4)];
      const inputs = [a, b].flatMap((word) => blaster.bits(word));
      const bits = blaster.bits(
        multiplierOf(terms, a, b, { ...random.pick(ARCHITECTURES), flaw: random.below(200) }, random),
      );
      const signatures = new GateSignatures(blaster.aig);
      signatures.update();
      const adders = [
        ...finish(
          findAdders(
            blaster.aig,
            signatures,
            bits.map((bit) => bit >> 1),
          ),
        ),
      ].map(([node, cut]) => [node, termsOfCut(cut)] as const);
      expect(adders.length).to.be.above(10);
      for (let row = 0; row < 256; row++) {
        const gates = new Evaluator(blaster.aig, (node) =>
          blaster.aig.isInput(node) ? ((row >> inputs.indexOf(2 * node)) & 1) === 1 : undefined,
        );
        const wrong = adders.filter(
          ([node, polynomial]) => sumOf(polynomial, (leaf) => gates.value(2 * leaf)) !== BigInt(gates.value(2 * node)),
        );
        if (wrong.length > 0) expect.fail(`seed ${seed}`);
      }
    }
  });

  it('agrees with Z3 on small multipliers, sums and XOR equations, whole or with a rare fault', () => {
    const answers = { satisfiable: 0, unsatisfiable: 0 };
    for (let seed = 0; seed < ROUNDS; seed++) {
      const [terms, random] = [new Terms(), new Random(seed)];
      const [a, b, c, key] = [3, 3, 6, 16].map((width) => terms.variable('x', width));
      const rare = terms.resize(
        terms.and(terms.eq(key, terms.constant(16, 0x5a3c)), terms.boolean(random.chance(0.4))),
        6,
      );
      const sum = randomSum(terms, random, [a, b, c], 6, 2);
      const gates = multiplierOf(terms, a, b, { ...random.pick(ARCHITECTURES), flaw: random.below(150) }, random);
      const parity = () => terms.parity(terms.and(terms.concat([a, b, c]), terms.constant(12, random.word(12))));
      const conditions = [
        terms.ne(
          terms.add(terms.add(sum, productOf(terms, a, b)), c),
          terms.add(terms.add(c, terms.xor(gates, rare)), sum),
        ),
        ...Array.from({ length: random.below(6) }, () =>
          terms.implies(random.pick([terms.true, terms.bit(c, 0)]), terms.xor(parity(), parity())),
        ),
      ];
      const solver = new EquivalenceSolver(terms, true);
      const answer = finish(solver.decide(conditions));
      answers[answer]++;
      expect(answer, `seed ${seed}`).to.equal(
        finish(new Z3Solver().decide(conditions)) ? 'satisfiable' : 'unsatisfiable',
      );
      if (answer === 'satisfiable')
        expect(conditions.map(evaluator((variable) => solver.value(variable)))).to.not.include(0n);
    }
    expect(Math.min(...Object.values(answers))).to.be.above(ROUNDS / 6);
  });

  it('agrees with Z3 on syndromes in which the data cancels, or all but one bit of it', () => {
    const answers = new Set();
    for (let seed = 0; seed < ROUNDS; seed++) {
      const [terms, random] = [new Terms(), new Random(seed)];
      const [data, error, key] = [12, 12, 16].map((width) => terms.variable('x', width));
      const parityOf = (word, mask) => terms.parity(terms.and(word, terms.constant(12, mask)));
      const mask = random.word(12) | 0x3fn;
      const sent = parityOf(data, mask ^ BigInt(random.below(2)));
      const syndrome = terms.xor(sent, parityOf(terms.xor(data, error), mask));
      const conditions = [
        terms.and(syndrome, terms.eq(key, terms.constant(16, 0x5a3c))),
        terms.not(terms.reduceOr(error)),
      ];
      const answer = finish(new EquivalenceSolver(terms, true).decide(conditions));
      answers.add(answer);
      expect(answer, `seed ${seed}`).to.equal(
        finish(new Z3Solver().decide(conditions)) ? 'satisfiable' : 'unsatisfiable',
      );
    }
    expect(answers.size).to.equal(2);
  });

  it('merges a product with its halves, in words or in gates, and is right whole or with a rare fault', () => {
    for (let seed = 0; seed < ROUNDS / 2; seed++) {
      const [terms, random] = [new Terms(), new Random(seed)];
      const [a, b, c, key] = [5, 5, 4, 16].map((width) => terms.variable('x', width));
      const part = randomSum(terms, random, [a, b, c], 10, 1);
      const sum = terms.add(productOf(terms, a, b), part);
      const [low, high] = [terms.resize(b, 2), terms.extract(b, 4, 2)].map((half) =>
        productOf(terms, a, terms.resize(half, 5)),
      );
      const split = terms.add(terms.add(part, low), terms.shl(high, terms.constant(2, 2)));
      const isWrong = random.chance(0.5);
      const rare = terms.resize(terms.and(terms.eq(key, terms.constant(16, 0x5a3c)), terms.boolean(isWrong)), 10);
      const other = random.pick([split, netlistOf(terms, split)]);
      const conditions = [terms.xor(terms.parity(sum), terms.parity(terms.xor(other, rare)))];
      const answer = finish(new EquivalenceSolver(terms, true).decide(conditions));
      expect(answer, `seed ${seed}`).to.equal(isWrong ? 'satisfiable' : 'unsatisfiable');
    }
  });

  const isSatisfiable = (terms: Terms, ...conditions) =>
    finish(within(5000, new BuiltinSolver(terms).decide(conditions)));

  for (const architecture of ARCHITECTURES)
    it(`proves 12 bits of ${architecture.rows} rows with a ${architecture.adder} adder`, () => {
      const terms = new Terms();
      const [a, b] = [terms.variable('a', 12), terms.variable('b', 12)];
      expect(
        isSatisfiable(terms, terms.ne(multiplierOf(terms, a, b, architecture, new Random(1)), productOf(terms, b, a))),
      ).to.equal(false);
    });

  it('proves a signed product that is split in halves', () => {
    const terms = new Terms();
    const [a, b] = [terms.variable('a', 32), terms.variable('b', 32)];
    const times = (half, isSigned) =>
      terms.resize(terms.mul(terms.resize(a, 49, true), terms.resize(half, 49, isSigned)), 64, true);
    const high = terms.shl(times(terms.extract(b, 31, 16), true), terms.constant(8, 16));
    const whole = terms.mul(terms.resize(a, 64, true), terms.resize(b, 64, true));
    expect(isSatisfiable(terms, terms.ne(terms.add(high, times(terms.extract(b, 15, 0), false)), whole))).to.equal(
      false,
    );
  });

  it('proves a CRC by a table of cases equal to one by single bits', () => {
    const terms = new Terms();
    const [state, data] = [terms.variable('state', 32), terms.variable('data', 32)];
    const shifted = (word, by) => terms.lshr(word, terms.constant(8, by));
    const step = (word) =>
      terms.xor(shifted(word, 1), terms.and(terms.replicate(terms.bit(word, 0), 32), terms.constant(32, 0x82f63b78)));
    const byte = (word) => Array.from({ length: 8 }).reduce(step, word);
    const table = (index) =>
      Array.from({ length: 255 }, (_, row) => row + 1).reduce(
        (rest, row) => terms.ite(terms.eq(index, terms.constant(8, row)), byte(terms.constant(32, row)), rest),
        terms.zero(32),
      );
    let [serial, tabled] = [state, state];
    for (let at = 0; at < 32; at += 8) {
      const next = terms.extract(data, at + 7, at);
      serial = byte(terms.xor(serial, terms.resize(next, 32)));
      tabled = terms.xor(table(terms.xor(terms.resize(tabled, 8), next)), shifted(tabled, 8));
    }
    expect(isSatisfiable(terms, terms.ne(serial, tabled))).to.equal(false);
  });
});
