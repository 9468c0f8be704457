import { expect } from 'chai';
import { Aig, FALSE, negate } from '../../src/ir/aig/aig.js';
import { Evaluator } from '../../src/ir/aig/evaluator.js';
import { finish } from '../../src/base/work.js';
import { annealing, hillClimbing, lifetimeOf, partitioning } from '../../src/engines/bdd/linear-orders.js';
import { SCHEDULES } from '../../src/engines/bdd/product.js';
import { Reachability } from '../../src/engines/bdd/reachability.js';

function counter(schedule) {
  const aig = new Aig();
  const reachability = new Reachability(aig, schedule);
  const bits = [aig.input(), aig.input(), aig.input()];
  bits.forEach((bit, index) => {
    const next = aig.input();
    reachability.addState(bit, next);
    reachability.addTransition(aig.equal(next, aig.xor(bit, aig.andAll(bits.slice(0, index)))));
  });
  const is = (value) => aig.andAll(bits.map((bit, index) => ((value >> index) & 1 ? bit : negate(bit))));
  const reached = () =>
    [0, 1, 2, 3, 4, 5, 6, 7].filter((value) => {
      const known = (node) => (bits.includes(2 * node) ? ((value >> bits.indexOf(2 * node)) & 1) === 1 : undefined);
      return new Evaluator(aig, known).value(reachability.reached());
    });
  return { reachability, bits, is, reached };
}

describe('Reachability', () => {
  for (const schedule of SCHEDULES) {
    it(`finds a counter's path, and its states once a constraint stops it (${schedule})`, () => {
      const { reachability, is, reached } = counter(schedule);
      reachability.addInitial(is(1));
      const path = finish(reachability.search(is(6))) as boolean[][];
      expect(path.map(([a, b, c]) => +a + 2 * +b + 4 * +c)).to.deep.equal([1, 2, 3, 4, 5, 6]);
      expect(finish(reachability.search(is(6), { bound: 4 }))).to.equal('bounded');
      reachability.addConstraint(negate(is(4)));
      expect(finish(reachability.search(is(4)))).to.equal('unreachable');
      expect(reached()).to.deep.equal([1, 2, 3, 4]);
    });
  }

  it('takes the even values of a counter to the odd ones in one image', () => {
    const { reachability, bits, reached } = counter('varscore');
    reachability.addInitial(negate(bits[0]));
    finish(reachability.search(FALSE));
    expect(reached()).to.have.length(8);
    expect(reachability.depth).to.equal(2);
  });

  it('shortens the lifetimes of a shuffled chain with each linear order', () => {
    const rows = Array.from({ length: 24 }, (_, row) => [(row * 7) % 24, ((row * 7) % 24) + 1]);
    const matrix = { rows, fromStart: new Set<number>(), toEnd: new Set<number>() };
    const lifetime = lifetimeOf(matrix);
    for (const order of [hillClimbing, annealing, partitioning]) {
      const found = finish(order(matrix));
      expect(found).to.have.members([...rows.keys()]);
      expect(lifetime(found)).to.be.below(lifetime([...rows.keys()]) / 2);
    }
  });
});
