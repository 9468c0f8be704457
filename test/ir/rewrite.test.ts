import { expect } from 'chai';
import fc from 'fast-check';
import { Aig, FALSE, TRUE } from '../../src/ir/aig/aig.js';
import { Blaster, valueOfBlasted } from '../../src/ir/blast/blaster.js';
import { constantBits } from '../../src/ir/blast/circuits.js';
import { ArrayValue } from '../../src/ir/terms/array-value.js';
import { evaluator } from '../../src/ir/terms/evaluate.js';
import { printTerm } from '../../src/ir/terms/print.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { randomValue, randomVariables, rewritten, TermMaker } from '../support/random-terms.js';
import { Random } from '../support/random.js';

function forRandomTerms(runs, check) {
  fc.assert(
    fc.property(fc.noShrink(fc.integer()), (seed) => {
      const [terms, random] = [new Terms(), new Random(seed)];
      const variables = randomVariables(terms, random, [1, 2, 3, 4, 8, 33, 70]);
      const raw = new TermMaker(terms, random, variables).vector(
        random.pick([1, 1, variables[0].width, 5]),
        random.between(1, 5),
      );
      for (let round = 0; round < 4; round++)
        check(terms, raw, new Map(variables.map((each) => [each, randomValue(random, each)])));
    }),
    { seed: 1, numRuns: runs },
  );
}

describe('terms', () => {
  it('keep their value when rewritten', () =>
    forRandomTerms(20000, (terms, raw, values) => {
      const valueOf = evaluator((variable) => values.get(variable));
      const simple = rewritten(terms, raw);
      if (simple.width !== raw.width || valueOf(simple) !== valueOf(raw))
        expect.fail(`${printTerm(raw)} became ${printTerm(simple)}`);
    }));

  it('keep their value as gates', () =>
    forRandomTerms(1500, (_, raw, values) => {
      const blaster = new Blaster(new Aig());
      for (const [variable, value] of values) {
        const words = typeof value === 'bigint' ? [value] : [0n, 1n, 2n, 3n].map((index) => value.read(index));
        blaster.bind(
          variable,
          words.flatMap((word) => constantBits(variable.width, word)),
        );
      }
      const bits = blaster.bits(raw);
      expect(bits.every((bit) => bit === TRUE || bit === FALSE)).to.equal(true);
      expect(valueOfBlasted(raw, bits, (bit) => bit === TRUE)).to.equal(
        evaluator((variable) => values.get(variable))(raw),
      );
    }));

  it('divide signed numbers as SMT-LIB does', () => {
    const terms = new Terms();
    const results = (operator) =>
      [
        [7, 2],
        [-7, 2],
        [7, -2],
        [-7, -2],
      ].map(([left, right]) =>
        Number(BigInt.asIntN(8, terms[operator](terms.constant(8, left), terms.constant(8, right)).value)),
      );
    expect(results('sdiv')).to.deep.equal([3, -3, -3, 3]);
    expect(results('srem')).to.deep.equal([1, -1, 1, -1]);
    expect(results('smod')).to.deep.equal([1, 1, -1, -1]);
  });

  it('undo the widening of a sum that is cut back', () => {
    const terms = new Terms();
    const x = terms.variable('x', 4);
    const wide = terms.add(terms.resize(x, 32), terms.constant(32, 1));
    expect(terms.resize(wide, 4)).to.equal(terms.add(x, terms.constant(4, 1)));
  });

  it('keep a sum of full words whole under a rotation', () => {
    const terms = new Terms();
    const [x, y] = [terms.variable('x', 32), terms.variable('y', 32)];
    const rotated = (word, by) => terms.concat([terms.extract(word, by - 1, 0), terms.extract(word, 31, by)]);
    const sum = terms.add(terms.xor(rotated(x, 7), terms.lshr(x, terms.constant(32, 10))), rotated(y, 2));
    for (let by = 1; by < 32; by++)
      expect(rotated(sum, by).operands.map((part) => part.operands[0].id)).to.deep.equal([sum.id, sum.id]);
  });

  it('find a sign extension that is written bit by bit', () => {
    const terms = new Terms();
    const x = terms.variable('x', 4);
    const bits = [3, 3, 3, 2, 1, 0].map((position) => terms.bit(x, position));
    expect(terms.concat(bits)).to.equal(terms.resize(x, 6, true));
  });

  it('survive a chain of 100,000 operators', () => {
    const terms = new Terms();
    const x = terms.variable('x', 8);
    let sum = terms.resize(x, 32);
    for (let index = 0; index < 100000; index++)
      sum = terms.add(terms.xor(sum, terms.constant(32, 0x55555555)), terms.resize(x, 32));
    expect(evaluator(() => 0n)(terms.resize(sum, 8))).to.equal(0n);
  });

  it('print as Verilog', () => {
    const terms = new Terms();
    const [x, y] = [terms.variable('x', 8), terms.variable('y', 8)];
    const below = (term, limit) => terms.ult(term, terms.constant(8, limit));
    const invariant = terms.and(below(x, 200), terms.or(terms.not(below(x, 100)), below(terms.add(x, y), 200)));
    expect(printTerm(invariant)).to.equal('x < 200 && (x >= 100 || x + y < 200)');
  });
});

describe('array values', () => {
  it('leave every older version as it was', () => {
    const random = new Random(5);
    const versions = [{ array: new ArrayValue(9n), words: [9n, 9n, 9n, 9n] }];
    for (let round = 0; round < 500; round++) {
      const { array, words } = random.pick(versions);
      const [index, word] = [random.below(4), random.word(8)];
      versions.push({ array: array.write(BigInt(index), word), words: words.with(index, word) });
      const probe = random.pick(versions);
      expect([0n, 1n, 2n, 3n].map((each) => probe.array.read(each))).to.deep.equal(probe.words);
    }
  });
});
