import { expect } from 'chai';
import { check } from '../../src/index.js';
import { wordDesign } from '../support/word-designs.js';

describe('generated designs of 1,024 bits and 2^20 words', () => {
  for (const seed of [36, 10, 11, 30, 13, 14, 15, 16, 17]) {
    const { family, text } = wordDesign(seed);
    it(`prove a ${family}, and fail its faulty twin`, async () => {
      const statusWith = async (BUG: string) => {
        const options = { sources: { 'top.sv': text }, parameters: { W: '1024', A: '20', BUG } };
        const { properties, faults } = await check(['top.sv'], { ...options, out: false, jobs: 1, cover: false });
        return [properties[0].status, ...faults];
      };
      expect([await statusWith('0'), await statusWith('1')]).to.deep.equal([['proved'], ['failed']]);
    });
  }
});
