import { expect } from 'chai';
import { emptyTally, fuzz } from './support/fuzz/campaign.js';

describe('whole random designs', () => {
  it('get the same values and verdicts from Icarus, Yosys with ABC, each engine and a rewritten copy', async () => {
    const tally = emptyTally();
    expect(await fuzz(0, 60, tally, false)).to.deep.equal([]);
    for (const count of [tally.withIcarus, tally.withAbc, tally.reached, tally.neverReached])
      expect(count).to.be.above(20);
    expect(Math.min(tally.reused, tally.equivalent)).to.be.above(5);
  });
});
