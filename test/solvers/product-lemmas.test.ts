import { expect } from 'chai';
import { finish, within } from '../../src/base/work.js';
import { evaluator } from '../../src/ir/terms/evaluate.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { Sweeper } from '../../src/solvers/sweeping/sweeper.js';
import { lengthLemma, scalingLemma } from '../../src/solvers/word/operator-lemmas.js';
import { RefiningSolver } from '../../src/solvers/word/refining-solver.js';
import { Random } from '../support/random.js';

describe('lemmas on products', () => {
  it('hold for all values, whatever values suggested them', () => {
    let scaled = 0;
    for (let seed = 0; seed < 150; seed++) {
      const [terms, random] = [new Terms(), new Random(seed)];
      const widths = [random.between(2, 9), random.between(2, 9)];
      const factors = widths.flatMap((width) => [terms.variable('x', width), terms.variable('y', width)]);
      const [one, other] = [terms.mul(factors[0], factors[1]), terms.mul(factors[2], factors[3])];
      const draw = () => {
        const parts = [random.word(2), random.word(3)];
        const values = factors.map(({ width }, at) => BigInt.asUintN(width, parts[at % 2] << BigInt(random.below(3))));
        return evaluator((variable) => values[factors.indexOf(variable)]) as (term) => bigint;
      };
      const model = draw();
      const lemmas = [scalingLemma(terms, one, other, model), lengthLemma(terms, one, one.operands.map(model))];
      scaled += Number(lemmas[0] !== terms.true);
      for (let trial = 0; trial < 200; trial++) expect(lemmas.map(draw()), `seed ${seed}`).to.deep.equal([1n, 1n]);
    }
    expect(scaled).to.be.above(20);
  });

  it('relate two products of significands without their circuits', () => {
    const terms = new Terms();
    const significands = ['a', 'b'].map((name) => terms.concat([terms.true, terms.variable(name, 23)]));
    const [narrow, wide] = [48, 64].map((width, at) => {
      const [left, right] = significands.map((each, side) =>
        terms.shl(terms.resize(each, width), terms.constant(8, at * (7 + side))),
      );
      return terms.mul(left, right);
    });
    const differ = terms.ne(terms.extract(wide, 63, 40), terms.resize(terms.extract(narrow, 47, 25), 24));
    const isSmall = terms.ult(narrow, terms.constant(48, 1n << 46n));
    expect(finish(new RefiningSolver(terms, 'opaque-products').decide([terms.or(differ, isSmall)]))).to.equal(
      'unsatisfiable',
    );
  });
});

describe('two tables in word-level sweeping', () => {
  const sweptFor = (wrongRow?: number) => {
    const [terms, random] = [new Terms(), new Random(1)];
    const words = Array.from({ length: 6 }, () => terms.variable('x', 8));
    const entries = Array.from({ length: 256 }, () => terms.constant(8, random.word(8)));
    const index = words.reduce((sum, word) => terms.xor(sum, word));
    const search = (from: number, size: number) =>
      size === 1
        ? entries[from]
        : terms.ite(
            terms.ult(index, terms.constant(8, from + size / 2)),
            search(from, size / 2),
            search(from + size / 2, size / 2),
          );
    const select = (bit: number) =>
      words.map((word) => terms.bit(word, bit)).reduceRight((sum, each) => terms.xor(sum, each));
    const tree = (from: number, bit: number) => {
      if (bit < 0) return from === wrongRow ? terms.not(entries[from]) : entries[from];
      return terms.ite(select(bit), tree(from + 2 ** bit, bit - 1), tree(from, bit - 1));
    };
    const sweeper = new Sweeper(terms);
    return [search(0, 256), tree(0, 7)].map(
      (table) => finish(within(2000, sweeper.sweep(terms.add(table, words[0]))))!.id,
    );
  };

  it('are merged if their entries and selects are equal', () => expect(new Set(sweptFor()).size).to.equal(1));
  it('stay apart if one entry differs', () => expect(new Set(sweptFor(77)).size).to.equal(2));
});
