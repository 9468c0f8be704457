import { expect } from 'chai';
import { finish } from '../../src/base/work.js';
import { variablesOf } from '../../src/ir/terms/traverse.js';
import { equivalentRegisters } from '../../src/transform/register-equivalence.js';
import { merge } from '../../src/transform/merge.js';
import { Terms } from '../../src/ir/terms/terms.js';

describe('merging', () => {
  it('finds the registers that stay equal, and not those that only start so', () => {
    const terms = new Terms();
    const [one, same, other] = ['one', 'same', 'other'].map((name) => terms.variable(name, 4));
    const counter = (variable, step: number) => ({
      variable,
      initial: terms.zero(4),
      next: terms.add(variable, terms.constant(4, step)),
    });
    const states = [counter(one, 1), counter(same, 1), counter(other, 2)];
    const lemma = finish(
      equivalentRegisters({ terms, inputs: [], states, constraints: [], initialConstraints: [] }, []),
    );
    expect(variablesOf([lemma!.invariant]).map(({ name }) => name)).to.have.members(['one', 'same']);
  });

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
