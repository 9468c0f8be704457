import { expect } from 'chai';
import { Aig, FALSE } from '../../src/ir/aig/aig.js';
import { Parities } from '../../src/ir/blast/parities.js';
import { Random } from '../support/random.js';

describe('exclusive ors that cancel', () => {
  it('compute the parity of their operands', () => {
    for (let seed = 0; seed < 200; seed++) {
      const [aig, random] = [new Aig(), new Random(seed)];
      const parities = new Parities(aig);
      const tables = [0, 0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];
      const edges = [FALSE, ...tables.slice(1).map(() => aig.input())];
      const tableOf = (edge: number): number =>
        (tables[edge >> 1] ??= tableOf(aig.left(edge >> 1)) & tableOf(aig.right(edge >> 1))) ^ -(edge & 1);
      const some = () => random.pick(edges) ^ random.below(2);
      for (let count = 0; count < 40; count++) {
        const operands = Array.from({ length: random.between(1, 5) }, some);
        const sum = parities.xor(operands);
        expect(tableOf(sum), `seed ${seed}`).to.equal(operands.reduce((all, each) => all ^ tableOf(each), 0));
        edges.push(random.chance(0.8) ? sum : aig.and(sum, some()));
      }
    }
  });

  it('leave of a syndrome only the error', () => {
    const aig = new Aig();
    const parities = new Parities(aig);
    const [error, ...data] = Array.from({ length: 41 }, () => aig.input());
    expect(parities.xor([parities.xor([...data.toReversed(), error]), parities.xor(data)])).to.equal(error);
  });
});
