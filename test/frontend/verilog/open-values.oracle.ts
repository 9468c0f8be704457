import { expect } from 'chai';
import { comparePromisesWithYosys, compareUnknownsWithIcarus } from '../../support/verilog/compare-open-designs.js';

describe('random designs that leave values open', () => {
  it('have no bit that is known here and not in Icarus', () => {
    const { differences, known, unknown } = compareUnknownsWithIcarus(0, 100);
    expect(differences).to.deep.equal([]);
    expect(Math.min(known, unknown)).to.be.above(1000);
  });

  it("have every run of Yosys's netlist, which the first match alone has not", () => {
    const seeds = Array.from({ length: 40 }, (_, seed) => seed);
    expect(seeds.flatMap((seed) => comparePromisesWithYosys(seed) ?? [])).to.deep.equal([]);
    expect(seeds.some((seed) => comparePromisesWithYosys(seed, { firstMatch: true }))).to.equal(true);
  });
});
