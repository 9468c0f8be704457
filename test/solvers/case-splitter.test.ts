import { expect } from 'chai';
import { parametersWith, withParameters } from '../../src/base/parameters.js';
import { finish } from '../../src/base/work.js';
import { evaluator } from '../../src/ir/terms/evaluate.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { CaseSplitter } from '../../src/solvers/sweeping/case-splitter.js';
import { Random } from '../support/random.js';
import { TermMaker } from '../support/random-terms.js';

describe('a question that is split on its selectors', () => {
  it('has a model just where trying all values finds one', () => {
    const counts = { yes: 0, no: 0 };
    for (let seed = 0; seed < 150; seed++) {
      const terms = new Terms();
      const variables = [3, 2, 1, 2].map((width, index) => terms.variable(`v${index}`, width));
      const maker = new TermMaker(terms, new Random(seed), variables);
      const [guard, condition] = [terms.and(maker.vector(1, 3), maker.vector(1, 3)), maker.vector(1, 4)];
      const both = terms.and(guard, condition);
      const isMetBy = (bits: number) =>
        evaluator((each) => BigInt.asUintN(each.width, BigInt(bits >> [0, 3, 5, 6][variables.indexOf(each)])))(both);
      const expected = Array.from({ length: 256 }, (_, bits) => isMetBy(bits)).includes(1n);
      // With no effort for a first glance, every question is slow.
      const model = withParameters(parametersWith({ 'transactions.glanceEffort': 0 }), () =>
        finish(new CaseSplitter(terms).allows(guard, condition, variables.slice(1))),
      );
      expect(model?.(both), `seed ${seed}`).to.equal(expected ? 1n : undefined);
      counts[expected ? 'yes' : 'no']++;
    }
    expect(Math.min(counts.yes, counts.no)).to.be.above(20);
  });
});
