import { expect } from 'chai';
import { ENGINES } from '../../src/engines/registry.js';
import { compareEngines } from '../support/compare-engines.js';

describe('against explicit-state search', () => {
  for (const engine of Object.keys(ENGINES)) {
    it(`${engine} agrees on random small systems`, () => {
      const results = Array.from({ length: 160 }, (_, seed) => compareEngines(seed, [engine]));
      expect(results.flatMap((result) => [...result.differences, ...result.undecided])).to.deep.equal([]);
      const depths = results.flatMap((result) => result.depths);
      expect(depths.filter((depth) => depth === Infinity).length).to.be.above(30);
      expect(depths.filter((depth) => depth > 1 && depth < Infinity).length).to.be.above(10);
    });
  }

  it('ic3-predicate keeps states that have no next step, and replays a path whose predicates breed', () => {
    const results = [100935, 101517, 102779, 103294, 104328, 129115].map((seed) =>
      compareEngines(seed, ['ic3-predicate']),
    );
    expect(results.flatMap((result) => [...result.differences, ...result.undecided])).to.deep.equal([]);
  });

  it('induction keeps the facts on state that only its simple path speaks of', () =>
    expect(compareEngines(109335, ['induction'])).to.deep.include({ differences: [], undecided: [] }));
});
