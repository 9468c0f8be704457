import { expect } from 'chai';
import type { EdgeSolver } from '../../src/solvers/cnf/aig-solver.js';
import type { Aig } from '../../src/ir/aig/aig.js';
import { finish } from '../../src/base/work.js';
import { randomAig } from './random-aig.js';

/** Runs a random incremental session, and compares each answer, model and core with truth tables. */
export function expectAgreesWithTruthTables(seed: number, create: (aig: Aig) => EdgeSolver) {
  const { aig, inputs, pool, all, random, picks, grow } = randomAig(seed, 3 + (seed % 6));
  const solver = create(aig);
  const edges = (list) => list.map(({ edge }) => edge);
  const any = (list) => list.reduce((sum, { table }) => sum | table, 0n);
  const every = (list) => list.reduce((product, { table }) => product & table, all);
  let asserted = all;
  for (let round = 0; round < 25; round++) {
    grow(random(8));
    if (random(4) === 0) {
      const clause = picks(1 + random(4));
      solver.addClause(edges(clause));
      asserted &= any(clause);
    }
    const assumptions = picks(random(4));
    const extra = random(2) ? picks(random(4)) : undefined;
    const background = asserted & (extra ? any(extra) : all);
    const models = background & every(assumptions);
    expect(finish(solver.decide(edges(assumptions), extra && edges(extra))), `seed ${seed}`).to.equal(models !== 0n);
    if (models === 0n) {
      const core = solver.core();
      expect(edges(assumptions)).to.include.members(core);
      expect(background & every(assumptions.filter(({ edge }) => core.includes(edge)))).to.equal(0n);
      continue;
    }
    grow(2);
    const row = BigInt(inputs.reduce((sum, input, index) => sum + (Number(solver.value(input)) << index), 0));
    expect((models >> row) & 1n, `seed ${seed}`).to.equal(1n);
    const wrong = pool.filter(({ edge, table }) => solver.value(edge) !== (((table >> row) & 1n) === 1n));
    expect(wrong, `seed ${seed}`).to.have.length(0);
  }
}

/** True exactly when the two orders of multiplying differ: never, and hard to refute. */
export function commutativityMiter(aig: Aig, width: number) {
  const word = () => Array.from({ length: width }, () => aig.input());
  const multiply = (a, b) => {
    const sum = a.map(() => 0);
    for (let row = 0; row < width; row++) {
      for (let bit = row, carry = 0; bit < width; bit++) {
        const term = aig.and(a[bit - row], b[row]);
        const half = aig.xor(sum[bit], term);
        [sum[bit], carry] = [aig.xor(half, carry), aig.ite(half, carry, term)];
      }
    }
    return sum;
  };
  const [a, b] = [word(), word()];
  const [left, right] = [multiply(a, b), multiply(b, a)];
  return aig.orAll(left.map((bit, index) => aig.xor(bit, right[index])));
}
