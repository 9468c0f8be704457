import { expect } from 'chai';
import { ROOT } from '../support/command.js';
import { Mutants } from '../support/mutants/index.js';

describe('a damaged file', () => {
  it('gives a result or a located error, whatever its format', () => {
    const reads = [...new Mutants(ROOT).read(0, 1500)];
    expect(reads.filter(({ outcome }) => outcome !== 'result' && outcome !== 'error')).to.deep.equal([]);
    // The originals are sound, or no format's later stages would be tried.
    const formatsOf = (some) => [...new Set(some.map(({ format }) => format))].sort();
    expect(formatsOf(reads.filter(({ outcome }) => outcome === 'result'))).to.deep.equal(formatsOf(reads));
  });
});
