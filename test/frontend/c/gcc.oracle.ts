import { expect } from 'chai';
import { differenceFromGcc, OPERATIONS } from '../../support/c/floats.js';
import { compareWithGcc } from '../../support/c/gcc.js';

describe('random C programs', () => {
  it('give the results that GCC gives', () => {
    const { differences, tally } = compareWithGcc(40, 40);
    expect(differences).to.deep.equal([]);
    expect(Math.min(...Object.values(tally))).to.be.above(0);
  });
});

describe('floating point', () => {
  it('gives the bits that GCC gives, for each operation in each rounding mode', () =>
    expect(OPERATIONS.flatMap((operation) => differenceFromGcc(operation, 2000) ?? [])).to.deep.equal([]));
});
