import { expect } from 'chai';
import { Terms } from '../../src/ir/terms/terms.js';
import { FactBase } from '../../src/portfolio/jobs/fact-base.js';

describe('a proof is completed', () => {
  const terms = new Terms();
  const [near, far] = [terms.variable('near', 1), terms.variable('far', 1)];
  const design = {
    terms,
    inputs: [],
    states: [{ variable: near }, { variable: far }],
    constraints: [],
    initialConstraints: [],
  };
  const lemmaCount = (conditions, lemma) => {
    const base = new FactBase(design);
    base.add({ conditions, proof: { lemmas: [{ invariant: terms.andAll(conditions), depth: 1 }] } });
    return base.complete({ lemmas: [lemma] }, 1).lemmas.length;
  };

  it('without the facts outside its cone', () => expect(lemmaCount([far], { invariant: near, depth: 1 })).to.equal(1));

  it('with those on state that its simple path keeps apart', () =>
    expect(lemmaCount([far], { invariant: near, depth: 3, distinct: [near, far] })).to.equal(2));

  it('with the fact that no run exists, whatever else that says', () =>
    expect(lemmaCount([terms.false, far], { invariant: near, depth: 1 })).to.equal(2));
});
