import { expect } from 'chai';
import { BuiltinSolver } from '../../../src/solvers/word/builtin-solver.js';
import { Sweeper } from '../../../src/solvers/sweeping/sweeper.js';
import { SweepingSolver } from '../../../src/solvers/sweeping/sweeping-solver.js';
import { finish } from '../../../src/base/work.js';
import { evaluator } from '../../../src/ir/terms/evaluate.js';
import { Terms } from '../../../src/ir/terms/terms.js';
import { randomVariables, rewritten, TermMaker } from '../../support/random-terms.js';
import { Random } from '../../support/random.js';

/** Rounds of a hash in one of two styles. `flaw` changes one round for one value of its input. */
function rounds(terms, words, style, count = 40, flaw = -1) {
  const rotated = (word, by) => terms.concat([terms.extract(word, by - 1, 0), terms.extract(word, 31, by)]);
  let [a, b, c] = words;
  for (let round = 0; round < count; round++) {
    const key = terms.constant(32, 0x9e3779b9 * (round + 1));
    const choice = style
      ? terms.xor(c, terms.and(a, terms.xor(b, c)))
      : terms.or(terms.and(a, b), terms.and(terms.not(a), c));
    const parts = [rotated(a, 5), choice, key, c, rotated(b, 11)];
    const sum = (style ? parts.reverse() : parts).reduce((left, right) => terms.add(left, right));
    const isHit = round === flaw ? terms.eq(a, terms.constant(32, 0xdeadbeef)) : terms.false;
    [a, b, c] = [terms.xor(sum, terms.resize(isHit, 32)), a, b];
  }
  return a;
}

describe('word-level sweeping', () => {
  const setUp = () => {
    const terms = new Terms();
    return { terms, words: ['a', 'b', 'c'].map((name) => terms.variable(name, 32)) };
  };

  it('merges rounds that are written differently', () => {
    const { terms, words } = setUp();
    const differ = terms.ne(rounds(terms, words, 0), rounds(terms, words, 1));
    expect(differ).to.not.equal(terms.false);
    expect(finish(new Sweeper(terms).sweep(differ))).to.equal(terms.false);
  });

  it('keeps apart words that random values cannot tell apart', () => {
    const { terms, words } = setUp();
    const swept = finish(new Sweeper(terms).sweep(terms.ne(rounds(terms, words, 0, 2), rounds(terms, words, 1, 2, 0))));
    const valueAt = (first) => evaluator((variable) => (variable === words[0] ? first : 7n))(swept);
    expect([valueAt(0xdeadbeefn), valueAt(0xdeadbeeen)]).to.deep.equal([1n, 0n]);
  });

  it('splits on control, and uses what is asserted', () => {
    const { terms, words } = setUp();
    const [mode, copy] = [terms.variable('mode', 2), terms.variable('copy', 32)];
    const picked = terms.ite(terms.bit(mode, 0), words[0], terms.ite(terms.bit(mode, 1), copy, words[1]));
    const solver = new SweepingSolver(terms, {}, 0);
    solver.assert(terms.eq(copy, words[0]));
    const differ = terms.ne(rounds(terms, words, 0), rounds(terms, [picked, ...words.slice(1)], 1));
    expect(finish(solver.decide([differ, terms.reduceOr(mode)]))).to.equal(false);
    expect(finish(solver.decide([differ]))).to.equal(true);
    expect([mode, differ].map((term) => solver.value(term))).to.deep.equal([0n, 1n]);
  });

  it('answers random queries as the built-in solver does, with true models', () => {
    const answers = [0, 0];
    for (let seed = 0; seed < 400; seed++) {
      const [terms, random] = [new Terms(), new Random(seed)];
      const maker = new TermMaker(terms, random, randomVariables(terms, random, [1, 2, 3, 8, 8, 9]));
      const word = () => maker.vector(8, random.between(1, 3));
      // A term and its rewritten form are equal, which gives the sweeper something to merge.
      const same = word();
      const conditions = [
        terms.ne(terms.add(same, word()), terms.add(rewritten(terms, same), word())),
        ...[1, 2, 3].map(() => maker.vector(1, 3)),
      ];
      const [sweeping, plain] = [new SweepingSolver(terms, {}, 0), new BuiltinSolver(terms)];
      for (const solver of [sweeping, plain]) solver.assert(conditions[0]);
      const isSatisfiable = finish(sweeping.decide(conditions.slice(1)));
      expect(isSatisfiable, `seed ${seed}`).to.equal(finish(plain.decide(conditions.slice(1))));
      const valueOf = evaluator((variable) => sweeping.value(variable));
      if (isSatisfiable) expect(conditions.map(valueOf), `seed ${seed}`).to.deep.equal([1n, 1n, 1n, 1n]);
      answers[Number(isSatisfiable)]++;
    }
    expect(Math.min(...answers)).to.be.above(60);
  });
});
