import { expect } from 'chai';
import { BddManager, FULL } from '../../src/solvers/bdd/manager.js';
import { finish } from '../../src/base/work.js';
import { randomAig } from '../support/random-aig.js';

describe('BddManager', () => {
  it('agrees with truth tables, and stays canonical, through collection and sifting', () => {
    let reorderings = 0;
    for (let seed = 0; seed < 150; seed++) {
      const { pool, all, random } = randomAig(seed, 7);
      const manager = new BddManager(10);
      const first = manager.newVariables(2);
      for (let count = 2; count < 7; count++) manager.newVariables(1, first + random(count));
      const tables = pool.slice(0, 7).map(({ table }) => table);
      const bdds = manager.hold(tables.map((_, index) => manager.literal(first + index)));
      const exists = (table, index) => {
        const half = ((table & tables[index]) >> (1n << BigInt(index))) | (table & ~tables[index]);
        return half | (half << (1n << BigInt(index)));
      };
      for (let round = 0; round < 80; round++) {
        const [a, b, flipA, flipB] = [random(bdds.length), bdds.length - 1 - random(5), random(2), random(2)];
        const quantified = random(4) ? [] : [...new Set([random(7), random(7)])];
        const cube = manager.cube(quantified.map((index) => first + index));
        bdds.push(finish(manager.andExists(bdds[a] ^ flipA, bdds[b] ^ flipB, cube)));
        tables.push(quantified.reduce(exists, (tables[a] ^ (flipA ? all : 0n)) & (tables[b] ^ (flipB ? all : 0n))));
      }
      const branch = (variable, low, high) => (tables[variable - first] & high) | (~tables[variable - first] & low);
      expect(bdds.map((bdd) => manager.fold(bdd, 0n, (table) => table ^ all, branch))).to.deep.equal(tables);
      expect(new Set(bdds).size).to.equal(new Set(tables).size);
      expect(manager.levels[first + 1]).to.equal(manager.levels[first] + 1);
      reorderings += manager.reorderings;
    }
    expect(reorderings).to.be.above(150);
  });

  it('sifts its way out of an exponential order', () => {
    const manager = new BddManager();
    const variables = Array.from({ length: 80 }, () => manager.newVariables(1));
    const held = manager.hold([FULL]);
    for (let index = 0; index < 40; index++) {
      const either = finish(manager.or(manager.literal(variables[index]), manager.literal(variables[index + 40])));
      held[0] = finish(manager.and(held[0], either));
    }
    expect(manager.size(held[0])).to.be.below(50_000);
  });

  it('handles more levels than the call stack could', () => {
    const manager = new BddManager(1e6);
    const variables = Array.from({ length: 50_000 }, () => manager.newVariables(1));
    const cubeOf = (parity) => manager.cube(variables.filter((variable) => variable % 2 === parity));
    expect(finish(manager.and(cubeOf(0), cubeOf(1)))).to.equal(manager.cube(variables));
  });
});
