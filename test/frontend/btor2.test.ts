import { expect } from 'chai';
import { check, InputError } from '../../src/index.js';
import { readBtor2 } from '../../src/frontend/btor2/index.js';

const statusesOf = async (lines) =>
  (await check(['a.btor2'], { sources: { 'a.btor2': lines.replaceAll(' | ', '\n') }, out: false })).properties.map(
    ({ status, depth }) => [status, depth],
  );

describe('the BTOR2 reader', () => {
  const apply = (operator, left, right, resultSort = 1) =>
    readBtor2(
      'a',
      `1 sort bitvec 4\n2 sort bitvec 1\n3 constd 1 ${left}\n4 constd 1 ${right}\n5 ${operator} ${resultSort} 3 4\n6 output 5`,
    ).signals[0].term.value;

  it('rotates, and divides by zero as SMT-LIB does', () => {
    const cases = [
      ['rol', 9, 1],
      ['ror', 9, 1],
      ['rol', 9, 5],
      ['udiv', 5, 0],
      ['urem', 5, 0],
      ['sdiv', -5, 0],
      ['smod', -5, 3],
      ['sra', -8, 9],
    ];
    expect(cases.map((each) => apply(...each))).to.deep.equal([3n, 12n, 3n, 15n, 5n, 1n, 1n, 15n]);
  });

  it('detects each kind of overflow', () => {
    const overflowing = [
      ['uaddo', 9, 7],
      ['saddo', 7, 1],
      ['usubo', 1, 2],
      ['ssubo', -8, 1],
      ['umulo', 4, 4],
      ['smulo', -4, -2],
      ['sdivo', -8, -1],
    ];
    const fitting = [
      ['uaddo', 8, 7],
      ['saddo', -7, -1],
      ['usubo', 2, 2],
      ['ssubo', -7, 1],
      ['umulo', 5, 3],
      ['smulo', -4, 2],
      ['sdivo', -8, 1],
    ];
    expect([overflowing, fitting].map((cases) => cases.map((each) => apply(...each, 2)).join(''))).to.deep.equal([
      '1111111',
      '0000000',
    ]);
  });

  it('honours constraints, negated operands and states with no next value', async () => {
    const model =
      '1 sort bitvec 1 | 2 input 1 a ; comment | 3 state 1 r | 4 zero 1 | 5 init 1 3 4 | 6 next 1 3 2 | 7 constraint -2 | 8 bad 3 | 9 state 1 | 10 init 1 9 4 | 11 bad 9';
    const [first, second] = await statusesOf(model);
    expect([first[0], second[0], second[1] > 0]).to.deep.equal(['proved', 'failed', true]);
  });

  it('reads arrays, also inside arrays', async () => {
    const model =
      '1 sort bitvec 1 | 2 sort bitvec 2 | 3 sort array 2 2 | 4 sort array 2 3 | 5 state 4 | 6 zero 2 | 7 init 4 5 6 | 8 input 2 | 9 read 3 5 8 | 10 write 3 9 8 8 | 11 write 4 5 8 10 | 12 next 4 5 11' +
      ' | 13 one 2 | 14 read 3 5 13 | 15 read 2 14 6 | 16 redor 1 15 | 17 bad 16 | 18 read 2 14 13 | 19 redor 1 18 | 20 bad 19';
    expect((await statusesOf(model)).map(([status]) => status)).to.deep.equal(['proved', 'failed']);
  });

  it('takes initial values that refer to each other as equations', async () => {
    expect(
      await statusesOf(
        '1 sort bitvec 1 | 2 state 1 | 3 state 1 | 4 init 1 2 3 | 5 init 1 3 2 | 6 next 1 2 2 | 7 next 1 3 3 | 8 xor 1 2 3 | 9 bad 8 | 10 bad 2',
      ),
    ).to.deep.equal([
      ['proved', undefined],
      ['failed', 0],
    ]);
  });

  it('checks justice under fairness', async () => {
    const model =
      '1 sort bitvec 1 | 2 input 1 | 3 state 1 | 4 zero 1 | 5 init 1 3 4 | 6 or 1 2 3 | 7 next 1 3 6 | 8 justice 1 -3';
    expect([(await statusesOf(model))[0][0], (await statusesOf(`${model} | 9 fair 2`))[0][0]]).to.deep.equal([
      'failed',
      'proved',
    ]);
  });

  for (const [line, message] of [
    ['3 frobnicate 1 2', "a:3:3: error: 'frobnicate' is no keyword"],
    ['3 not 1 9', 'a:3:9: error: no earlier node'],
    ['2 not 1 2', 'used twice'],
    ['3 const 1 11111', 'does not fit'],
    ['3 slice 1 2 4 1', 'out of range'],
    ['3 bad 2', 'expected sort bitvec 1'],
    ['3 next 1 2 2', 'not a state'],
    ['3 add 1 2', 'before the end of the line'],
  ]) {
    it(`refuses: ${line}`, () =>
      expect(() => readBtor2('a', `1 sort bitvec 4\n2 input 1\n${line}`)).to.throw(InputError, message));
  }
});
