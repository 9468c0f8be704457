import { expect } from 'chai';
import { BuiltinSolver } from '../../../src/solvers/word/builtin-solver.js';
import { RefiningSolver } from '../../../src/solvers/word/refining-solver.js';
import { finish } from '../../../src/base/work.js';
import { loadZ3 } from '../../../src/solvers/z3/session.js';
import { Z3Solver } from '../../../src/solvers/z3/z3-solver.js';
import { evaluator } from '../../../src/ir/terms/evaluate.js';
import { Terms } from '../../../src/ir/terms/terms.js';
import { substitution } from '../../../src/ir/terms/traverse.js';
import { randomVariables, rewritten, TermMaker } from '../../support/random-terms.js';
import { Random } from '../../support/random.js';

const ROUNDS = Number(process.env.ROUNDS ?? 150);

/** Conditions as written, of which a good share contradict each other only through congruence or algebra. */
function randomConditions(seed) {
  const [terms, random] = [new Terms(), new Random(seed)];
  const variables = randomVariables(terms, random, [4, 6, 7], random.pick([2, 5]));
  const maker = new TermMaker(terms, random, variables);
  const [x, y, , , , memory, other] = variables;
  const node = (operator, ...operands) => terms.table.node(operator, 1, operands);
  const condition = () => {
    const word = maker.vector(x.width, 2);
    switch (random.below(7)) {
      case 0:
        return node('eq', random.pick([x, y]), word);
      case 1:
        return node(
          'not',
          node('eq', word, substitution(terms, random.pick([[[x, y]], [[memory, other]]]))(rewritten(terms, word))),
        );
      case 2:
        return random.pick([node('eq', x, y), node('eq', maker.array(memory, 2), maker.array(memory, 2))]);
      default:
        return maker.vector(1, random.between(1, 3));
    }
  };
  return { terms, conditions: Array.from({ length: 7 }, condition) };
}

describe('the word-level solver', () => {
  before(loadZ3);

  it('agrees with Z3, which sees the conditions before they are rewritten', () => {
    const answers = { true: 0, false: 0 };
    for (let seed = 0; seed < ROUNDS; seed++) {
      const { terms, conditions } = randomConditions(seed);
      const [oracle, solver, coarse] = [
        new Z3Solver(),
        new BuiltinSolver(terms),
        new RefiningSolver(terms, 'opaque-arithmetic'),
      ];
      const merging = new BuiltinSolver(terms, { sweepsFirst: true });
      oracle.assert(conditions[0]);
      for (const each of [solver, coarse, merging]) each.assert(rewritten(terms, conditions[0]));
      for (const raw of [conditions.slice(1, 3), conditions.slice(3, 6), conditions.slice(4)]) {
        const assumptions = raw.map((condition) => rewritten(terms, condition));
        const expected = finish(oracle.decide(raw));
        answers[expected]++;
        expect(finish(solver.decide(assumptions)), `seed ${seed}`).to.equal(expected);
        expect(finish(merging.decide(assumptions)), `seed ${seed}`).to.equal(expected);
        expect(finish(coarse.decide(assumptions)), `seed ${seed}`).to.be.oneOf([
          expected ? 'satisfiable' : 'unsatisfiable',
          'spurious',
        ]);
        if (expected)
          expect(
            [conditions[0], ...raw].map(evaluator((variable) => solver.value(variable))),
            `seed ${seed}`,
          ).to.not.include(0n);
        else expect(finish(oracle.decide(solver.core())), `core of seed ${seed}`).to.equal(false);
      }
    }
    expect(Math.min(answers.true, answers.false)).to.be.above(ROUNDS / 2);
  });

  const isValid = (solver, terms, claim) => finish(solver.decide([terms.not(claim)]));

  it('needs no gates for equal products of 512 bits', () => {
    const terms = new Terms();
    const [a, b, c, d] = [...'abcd'].map((name) => terms.variable(name, 512));
    const claim = terms.implies(terms.and(terms.eq(a, d), terms.eq(b, c)), terms.eq(terms.mul(a, b), terms.mul(c, d)));
    expect(isValid(new RefiningSolver(terms, 'opaque-products'), terms, claim)).to.equal('unsatisfiable');
  });

  it('shows the ring laws by normal form', () => {
    const terms = new Terms();
    const [a, b, c] = [...'abc'].map((name) => terms.variable(name, 64));
    const distributes = terms.eq(terms.mul(a, terms.add(b, c)), terms.add(terms.mul(c, a), terms.mul(a, b)));
    const associates = terms.eq(terms.mul(a, terms.mul(b, c)), terms.mul(terms.mul(a, b), c));
    expect(isValid(new BuiltinSolver(terms), terms, terms.and(distributes, associates))).to.equal(false);
  });

  it('eliminates variables through equations, behind a multiplexer', () => {
    const terms = new Terms();
    const [a, b, c, move] = [...'abcm'].map((name) => terms.variable(name, 256));
    const total = (x, y) => terms.eq(terms.add(terms.add(x, y), c), terms.constant(256, 77));
    const when = terms.variable('when', 1);
    const after = total(terms.ite(when, terms.sub(a, move), a), terms.ite(when, terms.add(b, move), b));
    expect(isValid(new RefiningSolver(terms, 'opaque-arithmetic'), terms, terms.implies(total(a, b), after))).to.equal(
      'unsatisfiable',
    );
  });

  it('follows a remainder through a sum', () => {
    const terms = new Terms();
    const x = terms.variable('x', 128);
    const divisible = (term) => terms.eq(terms.urem(term, terms.constant(128, 7)), terms.zero(128));
    const after = terms.add(x, terms.constant(128, 21));
    const solver = new BuiltinSolver(terms);
    expect(
      isValid(solver, terms, terms.implies(terms.and(divisible(x), terms.not(terms.sign(x))), divisible(after))),
    ).to.equal(false);
    expect(isValid(solver, terms, terms.implies(divisible(x), divisible(after)))).to.equal(true);
  });

  it('never expands a memory of 2^32 words', () => {
    const terms = new Terms();
    const memory = terms.variable('memory', 32, 32);
    const [i, j, u, v] = [...'ijuv'].map((name) => terms.variable(name, 32));
    const commute = terms.eq(
      terms.write(terms.write(memory, i, u), j, v),
      terms.write(terms.write(memory, j, v), i, u),
    );
    const solver = new BuiltinSolver(terms);
    expect(isValid(solver, terms, terms.implies(terms.ne(i, j), commute))).to.equal(false);
    expect(isValid(solver, terms, commute)).to.equal(true);
    expect(solver.value(i)).to.equal(solver.value(j));
  });
});
