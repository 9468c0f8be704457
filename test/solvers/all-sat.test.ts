import { expect } from 'chai';
import { AigSolver } from '../../src/solvers/cnf/aig-solver.js';
import { Aig } from '../../src/ir/aig/aig.js';
import { allSat } from '../../src/solvers/all-sat/all-sat.js';
import { CubeStore } from '../../src/solvers/all-sat/cube-store.js';
import { finish } from '../../src/base/work.js';
import { randomAig } from '../support/random-aig.js';

const pointsOf = (cubes) =>
  new Set(
    cubes.flatMap((cube) =>
      cube.reduce(
        (points, value) => points.flatMap((p) => (value === undefined ? [p + 0, p + 1] : [p + +value])),
        [''],
      ),
    ),
  );

describe('all-SAT', () => {
  it('finds exactly the values of the projection, enlarged or merged or not', () => {
    for (let seed = 0; seed < 800; seed++) {
      const { aig, picks, grow } = randomAig(seed, 6);
      grow(seed % 20);
      const [projection, [asserted, assumed]] = [picks(4), picks(2)];
      const expected = new Set();
      for (let row = 0n; row < 64n; row++) {
        if (((asserted.table & assumed.table) >> row) & 1n) {
          expected.add(projection.map(({ table }) => (table >> row) & 1n).join(''));
        }
      }
      const solver = new AigSolver(aig);
      solver.assert(asserted.edge);
      for (const options of [{}, { asserted: [asserted.edge] }]) {
        const edges = projection.map(({ edge }) => edge);
        const cubes = finish(allSat(solver, edges, { assumptions: [assumed.edge], ...options }))!;
        const store = new CubeStore();
        cubes.forEach((cube) => store.add(cube));
        expect(pointsOf(cubes), `seed ${seed}`).to.deep.equal(expected);
        expect(pointsOf(store.cubes())).to.deep.equal(expected);
      }
    }
  });

  it('covers independent functions with one cube, and gives up at its limit without enlargement', () => {
    const aig = new Aig();
    const shared = aig.input();
    const projection = Array.from({ length: 40 }, () => aig.xor(shared, aig.input()));
    expect(finish(allSat(new AigSolver(aig), projection, { asserted: [] }))).to.have.length(1);
    expect(finish(allSat(new AigSolver(aig), projection, { limit: 10 }))).to.equal(undefined);
  });

  it("stores a counter's values as one cube", () => {
    const store = new CubeStore();
    for (let count = 0; count < 256; count++) store.add([0, 1, 2, 3, 4, 5, 6, 7].map((bit) => !!((count >> bit) & 1)));
    expect(store.cubes()).to.deep.equal([Array(8).fill(undefined)]);
  });
});
