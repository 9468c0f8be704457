import { expect } from 'chai';
import { AigSolver } from '../../src/solvers/cnf/aig-solver.js';
import { negate } from '../../src/ir/aig/aig.js';
import { coneOf, supportOf } from '../../src/ir/aig/traverse.js';
import { compacted } from '../../src/solvers/interpolate/compact.js';
import { interpolate, Interpolator } from '../../src/solvers/interpolate/interpolator.js';
import { finish } from '../../src/base/work.js';
import { randomAig } from '../support/random-aig.js';

/** Random clauses in `count` parts, each over a window of the inputs that overlaps the next part's. */
function randomParts(seed: number, count: number) {
  const { aig, random } = randomAig(seed, 1);
  const inputs = Array.from({ length: 6 * count + 8 }, () => aig.input());
  const parts = Array.from({ length: count }, (_, part) => {
    const literal = () => inputs[6 * part + random(14)] ^ random(2);
    return Array.from({ length: Math.floor(24 + 50 / count) }, () =>
      aig.orAll([literal(), literal(), aig.xor(literal(), literal())]),
    );
  });
  const canHold = (edges: number[]) => finish(new AigSolver(aig).decide(edges));
  return { aig, parts, canHold };
}

describe('interpolants', () => {
  it('follow from A, contradict B, and mention only what both do; compaction keeps their function', () => {
    let [checked, gatesBefore, gatesAfter] = [0, 0, 0];
    for (let seed = 0; seed < 150; seed++) {
      const {
        aig,
        parts: [a, b],
        canHold,
      } = randomParts(seed, 2);
      const interpolant = finish(interpolate(aig, a, b));
      expect(interpolant === undefined).to.equal(canHold([...a, ...b]));
      if (interpolant === undefined) continue;
      expect(canHold([...a, negate(interpolant)])).to.equal(false);
      expect(canHold([...b, interpolant])).to.equal(false);
      for (const side of [a, b]) expect(supportOf(aig, side)).to.include.members(supportOf(aig, [interpolant]));
      const small = finish(compacted(aig, interpolant));
      expect(canHold([aig.xor(small, interpolant)])).to.equal(false);
      gatesBefore += coneOf(aig, [interpolant]).length;
      gatesAfter += coneOf(aig, [small]).length;
      checked++;
    }
    expect(checked).to.be.above(30);
    expect(gatesAfter).to.be.below(0.8 * gatesBefore);
  });

  it('of one refutation form a sequence', () => {
    let checked = 0;
    for (let seed = 0; seed < 100; seed++) {
      const { aig, parts, canHold } = randomParts(seed, 4);
      const interpolator = new Interpolator(aig);
      parts.forEach((part, index) =>
        finish(
          interpolator.add(
            index,
            part.map((edge) => [edge]),
          ),
        ),
      );
      if (finish(interpolator.decide())) continue;
      const sequence = [1, ...[0, 1, 2].map((cut) => finish(interpolator.interpolant(cut))), 0];
      parts.forEach((part, index) =>
        expect(canHold([sequence[index], ...part, negate(sequence[index + 1])])).to.equal(false),
      );
      checked++;
    }
    expect(checked).to.be.above(30);
  });
});
