import { expect } from 'chai';
import { AigSolver } from '../../src/solvers/cnf/aig-solver.js';
import { Aig, FALSE, negate } from '../../src/ir/aig/aig.js';
import { finish, runSlice } from '../../src/base/work.js';
import { commutativityMiter, expectAgreesWithTruthTables } from '../support/edge-solver.js';
import { ConeSolver } from '../../src/solvers/cone/cone-solver.js';

describe('Aig', () => {
  it('shares equal gates and applies the two-level rules', () => {
    const aig = new Aig();
    const [a, b] = [aig.input(), aig.input()];
    expect(aig.and(a, b)).to.equal(aig.and(b, a));
    expect(aig.xor(negate(a), b)).to.equal(negate(aig.xor(b, a)));
    expect(aig.and(aig.and(a, b), negate(a))).to.equal(FALSE);
    expect(aig.or(aig.and(a, b), aig.and(a, negate(b)))).to.equal(a);
  });
});

for (const Solver of [AigSolver, ConeSolver]) {
  describe(Solver.name, () => {
    it('agrees with truth tables on answers, models and cores', () => {
      for (let seed = 0; seed < 1000; seed++) {
        expectAgreesWithTruthTables(seed, (aig) => new Solver(aig));
      }
    });

    it('forgets an extra clause, however much it learned from it', () => {
      const aig = new Aig();
      const miter = commutativityMiter(aig, 7);
      const free = aig.input();
      const solver = new Solver(aig);
      expect(finish(solver.decide([negate(free)], [miter, free]))).to.equal(false);
      expect(solver.sat.conflicts).to.be.above(2000);
      expect(finish(solver.decide([negate(free), negate(miter)]))).to.equal(true);
    });

    it('can be paused, abandoned and limited', () => {
      const aig = new Aig();
      const miter = commutativityMiter(aig, 16);
      const solver = new Solver(aig);
      expect(runSlice(solver.decide([], [miter]), 20).done).to.equal(false);
      expect(finish(solver.attempt(50, [miter]))).to.equal(undefined);
      expect(finish(solver.decide([negate(miter)]))).to.equal(true);
    });
  });
}
