import { expect } from 'chai';
import { AigSolver } from '../../src/solvers/cnf/aig-solver.js';
import { Aig } from '../../src/ir/aig/aig.js';
import { Blaster } from '../../src/ir/blast/blaster.js';
import { EqualitySolver } from '../../src/solvers/equality/equality-solver.js';
import { finish } from '../../src/base/work.js';
import type { Term } from '../../src/ir/terms/term.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { Random } from '../support/random.js';

const allows = (terms: Terms, ...conditions: Term[]) => finish(new EqualitySolver(terms).decideAbstractly(conditions));

function onGates(conditions: Term[]) {
  const blaster = new Blaster(new Aig());
  return finish(new AigSolver(blaster.aig).decide(conditions.map((condition) => blaster.bit(condition))));
}

/** Pairs of words that are built alike, but for slips, from variables that the conditions may or may not equate. */
function randomQueries(terms: Terms, random: Random) {
  const words = ['a', 'b', 'c', 'd'].map((name) => terms.variable(name, 8));
  const flags = ['p', 'q'].map((name) => terms.variable(name, 1));
  const memory = terms.variable('memory', 8, 2);
  const pairs: Term[][] = [words.slice(0, 2), words.slice(2), [words[0], words[0]]];
  pairs.push([0, 0].fill(random.pick([0, 1, 255])).map((value) => terms.constant(8, value)));
  const often = <Item>(items: Item[], side: number) => items[random.chance(0.93) ? side : 1 - side];
  for (let count = 0; count < 8; count++) {
    const [x, y, z] = [random.pick(pairs), random.pick(pairs), random.pick(pairs)];
    const [kind, cut, operator] = [
      random.below(8),
      random.between(1, 7),
      random.pick(['add', 'sub', 'and', 'xor', 'shl']),
    ];
    const build = (side: number) => {
      const [first, second] = side === 1 && random.chance(0.3) ? [y[side], x[side]] : [x[side], y[side]];
      const low = (word: Term) => terms.extract(word, cut - 1, 0);
      const high = (word: Term) => terms.extract(word, 7, cut);
      return [
        () => terms[operator](first, second),
        () => terms.ite(often(flags, side), x[side], y[side]),
        () => terms.ite(terms.ult(x[side], y[side]), z[side], terms.not(y[side])),
        () => terms.ite(terms.bit(x[side], cut), y[side], z[side]),
        () => terms.concat([low(x[side]), high(y[side])]),
        () => (side ? x[side] : terms.concat([high(x[0]), low(often(x, 1))])),
        () =>
          side
            ? terms.ite(flags[0], terms.concat([high(x[1]), low(z[1])]), terms.concat([high(y[1]), low(z[1])]))
            : terms.concat([terms.ite(flags[1], high(x[0]), high(y[0])), low(z[0])]),
        () => terms.read(terms.write(memory, terms.extract(x[side], 1, 0), y[side]), terms.extract(z[side], 1, 0)),
      ][kind]();
    };
    pairs.push([build(0), build(1)]);
  }
  const any = () => random.pick(random.pick(pairs));
  const hypotheses = [terms.eq(words[0], words[1]), terms.eq(words[2], words[3]), terms.eq(flags[0], flags[1])];
  return pairs
    .slice(4)
    .map(([left, right]) => [
      ...hypotheses.filter(() => random.chance(0.9)),
      ...(random.chance(0.5) ? [terms.eq(any(), any())] : []),
      terms.ne(left, random.chance(0.8) ? right : any()),
    ]);
}

describe('the solver for equalities', () => {
  it('refutes only what gates refute, with cores that are enough, and most of that', () => {
    const counts = { refuted: 0, missed: 0 };
    for (let seed = 0; seed < 400; seed++) {
      const terms = new Terms();
      const solver = new EqualitySolver(terms);
      for (const query of randomQueries(terms, new Random(seed))) {
        if (finish(solver.decideAbstractly(query))) counts.missed += Number(!onGates(query));
        else {
          expect(onGates(solver.core()), `seed ${seed}`).to.equal(false);
          counts.refuted += Number(!query.includes(terms.false));
        }
      }
    }
    expect(counts.refuted)
      .to.be.above(1000)
      .and.above(3 * counts.missed);
  });

  it('follows equal operands through 2^40 paths of multiplexers and multipliers of 4,096 bits', () => {
    const terms = new Terms();
    const [x, y, key] = ['x', 'y', 'key'].map((name) => terms.variable(name, 4096));
    let [left, right] = [x, y];
    for (let round = 0; round < 40; round++) {
      const select = terms.variable(`s${round}`, 1);
      [left, right] = [left, right].map((word) => terms.mul(terms.ite(select, terms.add(word, key), word), key));
    }
    expect(allows(terms, terms.eq(x, y), terms.ne(left, right))).to.equal(false);
    expect(allows(terms, terms.ne(left, right))).to.equal(true);
  });

  it('stops evaluating where a word equals its own successor', () => {
    const terms = new Terms();
    const [x, y, step] = ['x', 'y', 'step'].map((name) => terms.variable(name, 64));
    const [zero, one] = [0, 1].map((value) => terms.constant(64, value));
    expect(
      allows(terms, terms.eq(x, zero), terms.eq(step, one), terms.eq(y, x), terms.eq(terms.add(x, step), y)),
    ).to.equal(false);
  });

  it('sees through a word that is taken apart and put together again', () => {
    const terms = new Terms();
    const [x, y, z] = ['x', 'y', 'z'].map((name) => terms.variable(name, 32));
    const joined = terms.concat([terms.extract(x, 31, 1), terms.bit(y, 0)]);
    const differ = terms.ne(terms.mul(joined, z), terms.mul(z, y));
    expect([allows(terms, terms.eq(x, y), differ), allows(terms, differ)]).to.deep.equal([false, true]);
  });
});
