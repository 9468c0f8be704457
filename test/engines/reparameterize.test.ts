import { expect } from 'chai';
import { AigSolver } from '../../src/solvers/cnf/aig-solver.js';
import { Aig, negate, TRUE } from '../../src/ir/aig/aig.js';
import { supportOf } from '../../src/ir/aig/traverse.js';
import { allSat } from '../../src/solvers/all-sat/all-sat.js';
import { finish } from '../../src/base/work.js';
import { reparameterize } from '../../src/engines/bmc/reparameterize.js';
import { randomAig } from '../support/random-aig.js';

const rangeOf = ({ aig, functions, condition }) =>
  finish(allSat(new AigSolver(aig), functions, { assumptions: [condition] }))!
    .map((cube) => cube.map(Number).join(''))
    .sort();

describe('reparameterize', () => {
  it("gives the thesis's example as h1 = p1, h2 = !p1 | p2", () => {
    const old = new Aig();
    const both = old.and(old.input(), old.input());
    const set = { aig: old, functions: [both, old.or(negate(both), old.input())], condition: TRUE };
    const { aig, functions } = finish(reparameterize(set, 100));
    const [p1, p2] = supportOf(aig, functions).sort();
    expect(functions).to.deep.equal([p1, aig.or(negate(p1), p2)]);
  });

  it('keeps the range, empty or not, whether or not it can enumerate it', () => {
    let empty = 0;
    for (let seed = 0; seed < 400; seed++) {
      const { aig, picks, pick, grow } = randomAig(seed, 8);
      grow(seed % 25);
      const set = { aig, functions: picks(5).map(({ edge }) => edge), condition: aig.and(pick().edge, pick().edge) };
      const range = rangeOf(set);
      if (range.length === 0) empty++;
      for (const limit of [2, 100])
        expect(rangeOf(finish(reparameterize(set, limit))), `seed ${seed}`).to.deep.equal(range);
    }
    expect(empty).to.be.above(5);
  });
});
