import { expect } from 'chai';
import { isWideShift } from '../../../src/solvers/word/precision.js';
import type { Term } from '../../../src/ir/terms/term.js';
import { Terms } from '../../../src/ir/terms/terms.js';

describe('wide shifts', () => {
  const terms = new Terms();
  const shiftBy = (distance: Term) => terms.shl(terms.variable('word', 128), distance);
  const scaled = (word: Term) => terms.add(terms.mul(word, terms.constant(128, 5)), terms.constant(128, 1));
  const selector = (width: number) => terms.resize(terms.variable('selector', width), 128);

  it('are multiplexers up to 16 distances', () => {
    expect(isWideShift(shiftBy(scaled(selector(4))))).to.equal(false);
    expect(isWideShift(shiftBy(scaled(selector(5))))).to.equal(true);
  });

  it('take a distance that was scaled in each of many steps', () => {
    let distance = selector(5);
    for (let step = 0; step < 10_000; step++) distance = scaled(distance);
    expect(isWideShift(shiftBy(distance))).to.equal(true);
  });
});
