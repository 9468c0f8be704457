import { expect } from 'chai';
import { Aig, negate } from '../../src/ir/aig/aig.js';
import { allSat } from '../../src/solvers/all-sat/all-sat.js';
import { NonClausalSolver } from '../../src/solvers/non-clausal/non-clausal-solver.js';
import { finish } from '../../src/base/work.js';
import { commutativityMiter, expectAgreesWithTruthTables } from '../support/edge-solver.js';

for (const search of ['cdcl', 'matings'] as const) {
  describe(`NonClausalSolver (${search})`, () => {
    it('agrees with truth tables on answers, models and cores', () => {
      for (let seed = 0; seed < 700; seed++)
        expectAgreesWithTruthTables(seed, (aig) => new NonClausalSolver(aig, search));
    });

    it("finds the five models of the thesis's example, with no variable for a gate inside it", () => {
      const aig = new Aig();
      const [p, q, r, s] = [aig.input(), aig.input(), aig.input(), aig.input()];
      const solver = new NonClausalSolver(aig, search);
      solver.assert(
        aig.or(aig.andAll([aig.or(p, q), negate(r), negate(q)]), aig.andAll([negate(p), aig.or(r, negate(s)), q])),
      );
      expect(finish(solver.decide([]))).to.equal(true);
      expect(solver.sat.variables, 'the constant, the inputs and the root').to.equal(6);
      expect(finish(allSat(solver, [p, q, r, s]))).to.have.length(5);
    });

    it('refutes a miter that takes thousands of conflicts', () => {
      const aig = new Aig();
      const solver = new NonClausalSolver(aig, search);
      expect(finish(solver.decide([commutativityMiter(aig, 7)]))).to.equal(false);
      expect(solver.sat.conflicts).to.be.above(2000);
    });
  });
}
