import { expect } from 'chai';
import fc from 'fast-check';
import { CompiledTerms } from '../../src/simulate/compiled-terms.js';
import { evaluator } from '../../src/ir/terms/evaluate.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { postOrder } from '../../src/ir/terms/traverse.js';
import { randomValue, randomVariables, TermMaker } from '../support/random-terms.js';
import { Random } from '../support/random.js';

describe('compiled terms', () => {
  it('agree with plain evaluation, whatever their variables are called', () => {
    fc.assert(
      fc.property(fc.noShrink(fc.integer()), (seed) => {
        const [terms, random] = [new Terms(), new Random(seed)];
        const variables = [...randomVariables(terms, random, [1, 5, 31, 32, 33]), terms.variable('];throw 1;//', 32)];
        const root = new TermMaker(terms, random, variables).vector(variables[0].width, 4);
        const values = new Map(variables.map((variable) => [variable, randomValue(random, variable)]));
        const compiled = new CompiledTerms([root, ...variables]);
        for (const [variable, value] of values) compiled.set(variable, value);
        compiled.compile(postOrder([root]))();
        expect(compiled.get(root)).to.equal(evaluator((variable) => values.get(variable))(root));
      }),
      { seed: 2, numRuns: 3000 },
    );
  });
});
