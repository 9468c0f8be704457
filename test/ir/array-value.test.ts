import { expect } from 'chai';
import { ArrayValue } from '../../src/ir/terms/array-value.js';
import { Random } from '../support/random.js';

describe('the contents of a memory', () => {
  it('stay as they were in every version, however the versions branch', () => {
    const random = new Random(1);
    const versions = [{ value: new ArrayValue(7n), plain: new Map() }];
    for (let round = 0; round < 60; round++) {
      let { value, plain } = random.pick(versions);
      for (let writes = random.below(80); writes > 0; writes--) {
        const [index, word] = [BigInt(random.below(24)), BigInt(random.below(100))];
        [value, plain] = [value.write(index, word), new Map(plain).set(index, word)];
        versions.push({ value, plain });
      }
      for (const each of Array.from({ length: 5 }, () => random.pick(versions))) {
        expect(new Map(each.value.entries())).to.deep.equal(each.plain);
        expect(each.value.read(3n)).to.equal(each.plain.get(3n) ?? 7n);
      }
    }
  });
});
