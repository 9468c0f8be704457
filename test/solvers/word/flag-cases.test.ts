import { expect } from 'chai';
import { decideByFlagCases } from '../../../src/solvers/word/flag-cases.js';
import { RefiningSolver } from '../../../src/solvers/word/refining-solver.js';
import { finish, runSlice } from '../../../src/base/work.js';
import { evaluator } from '../../../src/ir/terms/evaluate.js';
import { Terms } from '../../../src/ir/terms/terms.js';
import { Random } from '../../support/random.js';

/** Long division, a row a step. Each step's flag starts it again. A `flaw` spoils the last row for one dividend. */
function differsFromOperator(terms, dividend, divisor, flags, flaw?: number) {
  const { width } = dividend;
  const wide = (word) => terms.resize(word, 2 * width);
  const first = [wide(dividend), terms.zero(width), terms.shl(wide(divisor), terms.constant(8, width - 1))];
  let [rest, quotient, row] = first;
  for (let step = 0; step < width; step++) {
    const isHit =
      flaw !== undefined && step === width - 1 ? terms.eq(dividend, terms.constant(width, flaw)) : terms.false;
    const fits = terms.and(terms.uge(rest, row), terms.not(isHit));
    const next = [
      terms.ite(fits, terms.sub(rest, row), rest),
      terms.concat([terms.extract(quotient, width - 2, 0), fits]),
      terms.lshr(row, terms.true),
    ];
    [rest, quotient, row] = next.map((word, index) => terms.ite(flags[step] ?? terms.false, first[index], word));
  }
  return terms.ne(quotient, terms.udiv(dividend, divisor));
}

const decide = (terms, conditions) =>
  finish(decideByFlagCases(terms, new RefiningSolver(terms, 'opaque-products'), conditions));

describe('sweeping under values of flags', () => {
  const setUp = (width, count) => {
    const terms = new Terms();
    const [dividend, divisor] = ['dividend', 'divisor'].map((name) => terms.variable(name, width));
    const flags = Array.from({ length: count }, () => terms.variable('restart', 1));
    return { terms, dividend, divisor, flags };
  };

  it('proves a long division of 20 bits', () => {
    const { terms, dividend, divisor, flags } = setUp(20, 20);
    const differs = differsFromOperator(terms, dividend, divisor, flags);
    expect(decide(terms, [terms.not(terms.orAll(flags)), differs])).to.equal('unsatisfiable');
  });

  it('can pause after each flag, since fixing one rebuilds the whole query', () => {
    const { terms, dividend, divisor, flags } = setUp(8, 8);
    const coarse = new RefiningSolver(terms, 'opaque-products');
    const holds = coarse.holds.bind(coarse);
    const fixedInSlice: number[] = [];
    coarse.holds = (flag) => {
      fixedInSlice[fixedInSlice.length - 1]++;
      return holds(flag);
    };
    const differs = differsFromOperator(terms, dividend, divisor, flags);
    const work = decideByFlagCases(terms, coarse, [terms.not(terms.orAll(flags)), differs]);
    do fixedInSlice.push(0);
    while (!runSlice(work, 0).done);
    expect(Math.max(...fixedInSlice)).to.equal(1);
  });

  it('refutes just those random queries that no values meet', () => {
    let refuted = 0;
    for (let seed = 0; seed < 40; seed++) {
      const random = new Random(seed);
      const { terms, dividend, divisor: word, flags } = setUp(7, 2);
      const divisor = terms.and(word, terms.constant(7, 0b1001011));
      const conditions = [
        differsFromOperator(terms, dividend, divisor, flags, random.chance(0.5) ? random.between(0, 127) : undefined),
        ...flags.filter(() => random.chance(0.85)).map((flag) => terms.not(flag)),
      ];
      const all = terms.andAll(conditions);
      let isMet = false;
      for (let code = 0; code < 2 ** 16 && !isMet; code++) {
        const values = [code & 127, (code >> 7) & 127, (code >> 14) & 1, code >> 15];
        if (values[1] & ~0b1001011) continue;
        isMet = evaluator((variable) => BigInt(values[[dividend, word, ...flags].indexOf(variable)]))(all) === 1n;
      }
      expect(decide(terms, conditions) === 'unsatisfiable', `seed ${seed}`).to.equal(!isMet);
      refuted += Number(!isMet);
    }
    expect(refuted).to.be.within(8, 32);
  });
});
