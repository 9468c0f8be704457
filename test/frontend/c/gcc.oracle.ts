import { expect } from 'chai';
import { compareWithGcc } from '../../support/c/gcc.js';

describe('random C programs', () => {
  it('give the results that GCC gives', () => {
    const { differences, tally } = compareWithGcc(40, 40);
    expect(differences).to.deep.equal([]);
    expect(Math.min(...Object.values(tally))).to.be.above(0);
  });
});
