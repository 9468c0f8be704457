import { expect } from 'chai';
import { bitsOfConstant } from '../../../src/frontend/c/float/literals.js';
import { FloatOperations } from '../../../src/frontend/c/float/operations.js';
import { DOUBLE, FLOAT } from '../../../src/frontend/c/program/types.js';
import { Terms } from '../../../src/ir/terms/terms.js';
import { checkSources, expectHolds, failuresOf, verdicts } from '../../support/c/expectations.js';
import { Random } from '../../support/random.js';

const MATH = '#include <math.h>\n#include <float.h>\n#include <fenv.h>\n';
const view = new DataView(new ArrayBuffer(8));
const bitsOf = (value: number) => (view.setFloat64(0, value), view.getBigUint64(0));
const valueOf = (bits: bigint) => (view.setBigUint64(0, bits), view.getFloat64(0));

describe('floating point', () => {
  it("computes what JavaScript's doubles compute", () => {
    const [terms, random] = [new Terms(), new Random(1)];
    const [doubles, floats] = [DOUBLE, FLOAT].map((format) => new FloatOperations(terms, format));
    const nearest = terms.zero(3);
    const draw = () =>
      random.pick([1, -1]) *
      random.pick([0, Infinity, NaN, 5e-324, 1e-310, 1e-40, 0.1, 1, 1, 3, 2 ** 53, 1e38, 1e307]) *
      random.pick([1, 1 + random.below(1 << 30) / 7]);
    for (let round = 0; round < 400; round++) {
      const [x, y] = [draw(), draw()];
      const [left, right] = [x, y].map((value) => terms.constant(64, bitsOf(value)));
      const results = [
        doubles.add(left, right, nearest),
        doubles.add(left, right, nearest, true),
        doubles.multiply(left, right, nearest),
        doubles.divide(left, right, nearest),
        doubles.modulo(left, right),
        doubles.squareRoot(left, nearest),
        doubles.toIntegral(left, terms.constant(3, 1)),
        doubles.fromFormat(FLOAT, floats.fromFormat(DOUBLE, left, nearest), nearest),
      ];
      expect(
        [...results.map(({ value }) => valueOf(value)), doubles.compare('less', left, right) === terms.true],
        `${x}, ${y}`,
      ).to.deep.equal([x + y, x - y, x * y, x / y, x % y, Math.sqrt(x), Math.floor(x), Math.fround(x), x < y]);
    }
  });

  it('rounds each constant once, to the nearest', () => {
    const random = new Random(2);
    const texts = [
      '2.4703282292062327e-324',
      '2.4703282292062328e-324',
      '1.7976931348623159e308',
      '9007199254740993.',
      '1e99999999999',
      '.0',
    ];
    while (texts.length < 500) texts.push(`${random.below(1e9)}.${random.below(1e9)}e${random.below(660) - 340}`);
    for (const text of texts) expect(bitsOfConstant(text, DOUBLE), text).to.equal(bitsOf(Number(text)));
    // By way of a double this one would be a tie, and round down.
    expect(bitsOfConstant('1.00000005960464477539062500001', FLOAT)).to.equal(0x3f800001n);
    expect(bitsOfConstant('0x1.8p-1', DOUBLE)).to.equal(bitsOf(0.75));
  });

  it('follows the conversions of C', () =>
    expectHolds(
      `float f = 0.1; double d = f; int n = -7.9; f++; n *= 1.5;
      assert(d != 0.1 && d == 0.1f && n == -10 && f > 1 && sizeof(1 ? 1 : 1.f) == 4 && sizeof(f + 1.) == 8);
      assert(16777217 == 16777216.f && 16777217 != 16777216. && !-0.0 && (bool)0.1 && NAN && NAN != NAN);
      assert(sizeof table == 16 && table[1] == INFINITY && sum(2, 0.5f, 0.25) == 0.75 && 1 + FLT_EPSILON / 2 == 1);`,
      `${MATH}#include <stdarg.h>
      static const float table[(int)(0.25 * 16 + 0.5)] = {M_PI, FLT_MAX * 2};
      double sum(int n, ...) { va_list list; va_start(list, n); double all = 0; while (n--) all += va_arg(list, double); return all; }`,
    ));

  it('rounds as fesetround says, but not the constants of static variables', () =>
    expectHolds(
      `fesetround(FE_UPWARD); static const float third = 1.f / 3; float up = 1.f / 3;
      assert(rint(0.1) == 1 && fegetround() == FE_UPWARD && fesetround(1));
      fesetround(FE_DOWNWARD); assert(nextafterf(1.f / 3, 1) == up && third == up && signbit(up - up));`,
      MATH,
    ));

  it('proves what holds of all values, and finds the rare ones that break the rest', async () => {
    await expectHolds(
      'float x; short n; assert(isnan(x) || x + 0 == x && fabsf(x) >= 0); assert((short)(float)n == n);',
      MATH,
    );
    expect(
      await failuresOf(`${MATH}int main(void) { float x; if (x > 0 && x < 1e9f) assert(x + 1 > x); }`),
    ).to.deep.equal(['main.assert_1']);
  });

  it('sees a signal of its width as a number, and shows it as one', async () => {
    const sources = (flipped: number) => ({
      'top.v': `module top(input [31:0] x, output [31:0] y); assign y = x ^ 32'd1 << ${flipped}; endmodule`,
      'model.c': 'extern const float x, y; int main(void) { assume(x == 0.1f); assert(y == -x); }',
    });
    expect(await verdicts(sources(31))).to.deep.equal({ 'main.assert_1': 'proved' });
    expect(JSON.stringify((await checkSources(sources(23))).properties[0].program))
      .to.include('-0.1')
      .and.include('0.05');
  });
});
