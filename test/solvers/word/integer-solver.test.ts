import { expect } from 'chai';
import { parametersWith, withParameters } from '../../../src/base/parameters.js';
import { effortSpent, finish } from '../../../src/base/work.js';
import { evaluator } from '../../../src/ir/terms/evaluate.js';
import { Terms } from '../../../src/ir/terms/terms.js';
import { BuiltinSolver } from '../../../src/solvers/word/builtin-solver.js';
import { IntegerSolver } from '../../../src/solvers/word/integer-solver.js';
import { RefiningSolver } from '../../../src/solvers/word/refining-solver.js';
import { rewritten, TermMaker } from '../../support/random-terms.js';
import { Random } from '../../support/random.js';

function randomConditions(seed: number) {
  const [terms, random] = [new Terms(), new Random(seed)];
  const words = ['x', 'y', 'z'].map((name) => terms.variable(name, 6));
  const [narrow, flag, memory] = [terms.variable('n', 2), terms.variable('f', 1), terms.variable('m', 6, 6)];
  const maker = new TermMaker(terms, random, [...words, narrow, flag, memory]);
  const word = (depth: number) => {
    if (depth === 0) return random.chance(0.75) ? random.pick(words) : terms.constant(6, random.below(64));
    const part = () => word(random.below(depth));
    return random.pick([
      () => terms.add(part(), part()),
      () => terms.sub(part(), part()),
      () => terms.mul(part(), terms.constant(6, random.below(64))),
      () => terms[random.pick(['udiv', 'urem'])](part(), terms.constant(6, random.between(1, 7))),
      () => terms.ite(condition(depth - 1), part(), part()),
      () => terms.concat([terms.extract(terms.not(part()), 4, 1), random.pick([narrow, terms.extract(part(), 5, 4)])]),
      () => terms.resize(terms.extract(part(), 3, 0), 6, random.chance(0.5)),
      () => terms.read(random.chance(0.5) ? memory : terms.write(memory, part(), part()), part()),
      () => rewritten(terms, maker.vector(6, 1)),
    ])();
  };
  const condition = (depth: number) => {
    const atom = terms[random.pick(['eq', 'ult', 'ult', 'slt'])](word(depth), word(random.below(depth + 1)));
    return random.pick([atom, terms.not(atom), terms.or(atom, flag), terms.xor(atom, flag)]);
  };
  return { terms, conditions: Array.from({ length: 9 }, () => condition(random.below(3))) };
}

describe('the solver on integers', () => {
  it('agrees with gates, and its models and cores are right', () => {
    const answers = { satisfiable: 0, unsatisfiable: 0, spurious: 0 };
    withParameters(parametersWith({ 'widths.integer': 3 }), () => {
      for (let seed = 0; seed < Number(process.env.ROUNDS ?? 200); seed++) {
        const { terms, conditions } = randomConditions(seed);
        const [solver, oracle] = [new IntegerSolver(terms), new RefiningSolver(terms, 'exact')];
        for (const each of [solver, oracle]) each.assert(conditions[0]);
        for (const assumptions of [conditions.slice(1, 4), conditions.slice(3), conditions.slice(1)]) {
          const answer = finish(solver.decide(assumptions));
          answers[answer]++;
          if (answer === 'unsatisfiable') {
            expect(assumptions).to.include.members(solver.core());
            expect(finish(oracle.decide(solver.core())), `seed ${seed}`).to.equal(answer);
          }
          const values = [conditions[0], ...assumptions].map(evaluator((variable) => solver.value(variable)));
          if (answer === 'satisfiable') expect(values, `seed ${seed}`).not.to.include(0n);
        }
      }
    });
    expect(Math.min(answers.satisfiable, answers.unsatisfiable)).to.be.above(answers.spurious);
  });

  it('does the same work at any width', () => {
    const effortAt = (width: number) => {
      const terms = new Terms();
      const [x, y] = ['x', 'y'].map((name) => terms.variable(name, width));
      const below = (word, limit) => terms.ult(word, terms.constant(width, limit));
      const [solver, before] = [new BuiltinSolver(terms), effortSpent()];
      expect(finish(solver.decide([below(x, 100), terms.ule(y, x), terms.not(below(terms.add(x, y), 199))]))).to.equal(
        false,
      );
      expect(finish(solver.decide([below(terms.add(x, y), 5), terms.not(below(x, 9))]))).to.equal(true);
      return effortSpent() - before;
    };
    expect(effortAt(20_000)).to.be.below(2 * effortAt(32));
  });
});
