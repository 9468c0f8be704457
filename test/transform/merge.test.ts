import { expect } from 'chai';
import { merge } from '../../src/transform/merge.js';
import { Terms } from '../../src/ir/terms/terms.js';

describe('merging', () => {
  it('keeps an assumption, although an invariant that rests on it says the same', () => {
    const terms = new Terms();
    const input = terms.variable('input', 4);
    const small = terms.ult(input, terms.constant(4, 5));
    const system = { terms, inputs: [input], states: [], constraints: [small], initialConstraints: [] };
    const constraintsAfter = (invariants) => merge(system, invariants, [input]).system.constraints.map(({ id }) => id);
    expect(constraintsAfter({ unconditional: [], conditional: [small] })).to.deep.equal([small.id]);
    expect(constraintsAfter({ unconditional: [small], conditional: [] })).to.deep.equal([terms.true.id]);
  });
});
