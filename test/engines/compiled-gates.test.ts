import { expect } from 'chai';
import fc from 'fast-check';
import { compileGates } from '../../src/simulate/compiled-gates.js';
import { RandomSource } from '../../src/base/random.js';
import { Aig } from '../../src/ir/aig/aig.js';

describe('compiled gates', () => {
  it('compute what the operators of JavaScript do, across functions and pages of memory', () => {
    const agrees = (seed, count) => {
      const random = new RandomSource();
      random.seed(seed);
      const aig = new Aig();
      const inputs = Array.from({ length: 8 }, () => ({ edge: aig.input(), word: random.bits() | 0 }));
      const signals = [...inputs];
      const pick = () => {
        const { edge, word } = signals[random.below(signals.length)];
        return random.below(2) ? { edge, word } : { edge: edge ^ 1, word: ~word };
      };
      while (signals.length < count) {
        const [a, b] = [pick(), pick()];
        const [edge, word] = random.below(2)
          ? [aig.and(a.edge, b.edge), a.word & b.word]
          : [aig.xor(a.edge, b.edge), a.word ^ b.word];
        signals.push({ edge, word });
      }
      const outputs = Array.from({ length: 40 }, pick);
      const { words, compute } = compileGates(
        aig,
        outputs.map(({ edge }) => edge),
      );
      for (const { edge, word } of inputs) words[edge >> 1] = word;
      compute();
      expect(outputs.map(({ edge }) => words[edge >> 1] ^ -(edge & 1))).to.deep.equal(outputs.map(({ word }) => word));
    };
    fc.assert(fc.property(fc.integer(), fc.constantFrom(8, 100, 1000, 12_000), agrees), { seed: 1, numRuns: 20 });
  });
});
