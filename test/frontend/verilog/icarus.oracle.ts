import { expect } from 'chai';
import { compareWithIcarus } from '../../support/verilog/icarus.js';

describe('random designs', () => {
  it('simulate as in Icarus Verilog', () => {
    const batches = Array.from({ length: 6 }, (_, batch) => compareWithIcarus(batch * 50, 50));
    expect(batches.flatMap(({ differences }) => differences)).to.deep.equal([]);
    expect(batches.reduce((sum, { compared }) => sum + compared, 0)).to.be.above(280);
  });
});
