import { expect } from 'chai';
import { ENGINES } from '../../src/engines/registry.js';
import { compareEngines } from '../support/compare-engines.js';
import { randomSystemWithReset } from '../support/random-systems.js';
import { runEngine } from '../support/run-engine.js';

async function compareOn(seeds: number[], engine: string, jobs = 1) {
  const results = [];
  for (const seed of seeds) results.push(await compareEngines(seed, [engine], jobs));
  expect(results.flatMap((result) => [...result.differences, ...result.undecided])).to.deep.equal([]);
  return results.flatMap((result) => result.depths);
}

const upTo = (count: number) => Array.from({ length: count }, (_, seed) => seed);

describe('against explicit-state search', () => {
  for (const engine of ['auto', ...Object.keys(ENGINES)]) {
    it(`${engine} agrees on random small systems`, async () => {
      const depths = await compareOn(upTo(Number(process.env.SEEDS ?? 120)), engine);
      expect(depths.filter((depth) => depth === Infinity).length).to.be.above(30);
      expect(depths.filter((depth) => depth > 1 && depth < Infinity).length).to.be.above(10);
    });
  }

  it('the portfolio agrees across threads', () => compareOn(upTo(12), 'auto', 3));

  it('the checker on gates follows the merges that are made where no run has a second step', async () => {
    const { system, targets } = randomSystemWithReset(11990);
    const results = await runEngine('ic3', system, targets, { tuning: { 'run.seed': 2 } });
    expect(results.map(({ status }) => status)).to.deep.equal(['proved', 'proved', 'proved']);
  });

  it('ic3-predicate keeps states that have no next step, and replays a path whose predicates breed', () =>
    compareOn([100935, 101517, 102779, 103294, 104328, 129115], 'ic3-predicate'));
});
