import { expect } from 'chai';
import { finish } from '../../src/base/work.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { Wire } from '../../src/portfolio/exchange/wire.js';
import { leastDepths } from '../support/explicit-search.js';
import { randomSystem } from '../support/random-systems.js';

function bothEnds(seed: number) {
  const { system, targets } = randomSystem(seed);
  const here = finish(Wire.of(system, targets, []));
  const there = new Wire(new Terms(), structuredClone(here.image));
  return { system, targets, here, there, copy: finish(there.cone(here.image.targets)) };
}

describe('terms between threads', () => {
  it('give a system with the same runs', () => {
    for (let seed = 0; seed < 100; seed++) {
      const { system, targets, there, copy } = bothEnds(seed);
      const copies = there.image.targets.map((place) => there.termAt(place));
      expect(leastDepths(copy, copies), `seed ${seed}`).to.deep.equal(leastDepths(system, targets));
    }
  });

  it('carry new terms back, on the variables of the design', () => {
    const { system, targets, here, there } = bothEnds(3);
    const [first, last] = [there.image.targets[0], there.image.targets.at(-1)!].map((place) => there.termAt(place));
    const sent = { list: [there.terms.concat([first, last])], values: new Map([[first, 1n]]), depth: 2 };
    const { list, values, depth } = here.unpack<typeof sent>(structuredClone(there.pack(sent)));
    expect(list[0]).to.equal(system.terms.concat([targets[0], targets.at(-1)!]));
    expect([values.get(targets[0]), depth]).to.deep.equal([1n, 2]);
  });

  it("keep one sender's new variable the same, and apart from another's of that name", () => {
    const { here, there } = bothEnds(3);
    const packet = there.pack([there.terms.variable('ghost', 4)]);
    const known = new Map();
    const [[first], [again], [other]] = [known, known, new Map()].map((each) => here.unpack<object[]>(packet, each));
    expect(again).to.equal(first);
    expect(other).not.to.equal(first);
  });
});
