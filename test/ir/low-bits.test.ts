import { expect } from 'chai';
import { knownLowBits } from '../../src/ir/terms/low-bits.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { Random } from '../support/random.js';

describe('the known low bits of a term', () => {
  it('are those of all its values', () => {
    let known = 0;
    for (let seed = 0; seed < 2000; seed++) {
      const [terms, random] = [new Terms(), new Random(seed)];
      const input = terms.variable('input', 8);
      const make = (depth: number) => {
        const constant = random.below(16) << random.below(4);
        if (depth === 0) return random.chance(0.5) ? [input, (x) => x] : [terms.constant(8, constant), () => constant];
        const [[left, f], [right, g]] = [make(depth - 1), make(random.below(depth))];
        return random.pick([
          [terms.add(left, right), (x) => (f(x) + g(x)) & 255],
          [terms.sub(left, right), (x) => (f(x) - g(x)) & 255],
          [terms.mul(left, right), (x) => (f(x) * g(x)) & 255],
          [terms.not(left), (x) => ~f(x) & 255],
          [
            terms.concat([terms.extract(left, 3, 0), terms.extract(right, 4, 1)]),
            (x) => ((f(x) << 4) & 255) | ((g(x) >> 1) & 15),
          ],
        ]);
      };
      const [term, valueAt] = make(3);
      const { count, value } = knownLowBits(term);
      if (count > 0 && count < 8) known++;
      const values = new Set(Array.from({ length: 256 }, (_, x) => valueAt(x) % 2 ** count));
      expect([...values], `seed ${seed}`).to.deep.equal([Number(value)]);
    }
    expect(known).to.be.above(100);
  });
});
