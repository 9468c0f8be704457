// The operations of IEEE 754 as circuits. Each computes its result exactly, or with enough bits and a sticky one, and
// rounds once. The standard leaves the bits of a NaN open; they are those of x86-64: the first operand that is a NaN,
// made quiet, and otherwise the quiet NaN with the sign set and no payload.
import type { Term } from '../../../ir/terms/term.js';
import { Packer, ROUNDING, ROUNDING_BITS, type Finite, type Format, type Unpacked } from './format.js';

export class FloatOperations extends Packer {
  add(left: Term, right: Term, mode: Term, subtracts = false): Term {
    const { terms } = this;
    const [x, given] = [this.unpack(left), this.unpack(right)];
    const y = subtracts ? { ...given, sign: terms.not(given.sign) } : given;
    const sum = this.round(this.sum(x, y, terms.ult(x.magnitude, y.magnitude), mode), mode, false);
    const isInvalid = terms.andAll([x.isInfinite, y.isInfinite, terms.xor(x.sign, y.sign)]);
    const infinite = this.infinity(terms.ite(x.isInfinite, x.sign, y.sign));
    return this.unlessNaN([x, y], isInvalid, terms.ite(terms.or(x.isInfinite, y.isInfinite), infinite, sum));
  }

  multiply(left: Term, right: Term, mode: Term): Term {
    const { terms } = this;
    const [x, y] = [this.unpack(left), this.unpack(right)];
    const product = this.product(x, y);
    const isInfinite = terms.or(x.isInfinite, y.isInfinite);
    const result = terms.ite(isInfinite, this.infinity(product.sign), this.round(product, mode));
    return this.unlessNaN([x, y], terms.and(isInfinite, terms.or(x.isZero, y.isZero)), result);
  }

  divide(left: Term, right: Term, mode: Term): Term {
    const { terms } = this;
    const { precision } = this.format;
    const [x, y] = [this.unpack(left), this.unpack(right)];
    const [top, bottom] = [this.normalized(x), this.normalized(y)];
    const dividend = this.padded(top.significand, 2 * precision + 2);
    const divisor = terms.resize(bottom.significand, dividend.width);
    const sign = terms.xor(x.sign, y.sign);
    const significand = terms.concat([
      terms.resize(terms.udiv(dividend, divisor), precision + 3),
      terms.reduceOr(terms.urem(dividend, divisor)),
    ]);
    const quotient = this.round({ sign, exponent: terms.sub(top.exponent, bottom.exponent), significand }, mode);
    const finite = terms.ite(y.isInfinite, this.zero(sign), quotient);
    const isInvalid = terms.or(terms.and(x.isZero, y.isZero), terms.and(x.isInfinite, y.isInfinite));
    return this.unlessNaN([x, y], isInvalid, terms.ite(terms.or(x.isInfinite, y.isZero), this.infinity(sign), finite));
  }

  /** `left * right + addend`, rounded once. */
  fusedMultiplyAdd(left: Term, right: Term, addend: Term, mode: Term): Term {
    const { terms } = this;
    const [x, y, z] = [left, right, addend].map((bits) => this.unpack(bits));
    const product = this.normalized(this.product(x, y));
    const other = this.normalized({ ...z, significand: this.padded(z.significand, product.significand.width) });
    const rank = ({ exponent, significand }: Finite): Term =>
      terms.concat([terms.sign(significand), terms.not(terms.sign(exponent)), exponent, significand]);
    const sum = this.round(this.sum(product, other, terms.ult(rank(product), rank(other)), mode), mode);
    const isInfinite = terms.or(x.isInfinite, y.isInfinite);
    const cancels = terms.and(z.isInfinite, terms.xor(product.sign, z.sign));
    const result = terms.ite(isInfinite, this.infinity(product.sign), terms.ite(z.isInfinite, addend, sum));
    return this.unlessNaN([x, y, z], terms.and(isInfinite, terms.orAll([x.isZero, y.isZero, cancels])), result);
  }

  /** By restoring square root, one bit of the result for each two of the radicand. */
  squareRoot(bits: Term, mode: Term): Term {
    const { terms } = this;
    const digits = this.format.precision + 2;
    const x = this.unpack(bits);
    const { exponent, significand } = this.normalized(x);
    const doubled = this.padded(significand, 2 * digits);
    const radicand = terms.ite(terms.bit(exponent, 0), doubled, terms.lshr(doubled, terms.true));
    let [root, rest] = [terms.false, terms.zero(2)];
    for (let pair = digits - 1; pair >= 0; pair--) {
      const trial = terms.concat([terms.false, root, terms.constant(2, 1)]);
      const current = terms.resize(terms.concat([rest, terms.extract(radicand, 2 * pair + 1, 2 * pair)]), trial.width);
      const fits = terms.uge(current, trial);
      [root, rest] = [terms.concat([root, fits]), terms.ite(fits, terms.sub(current, trial), current)];
    }
    const result = {
      sign: terms.false,
      exponent: terms.ashr(exponent, terms.true),
      significand: terms.concat([terms.resize(root, digits), terms.reduceOr(rest)]),
    };
    const value = terms.ite(terms.or(x.isZero, x.isInfinite), bits, this.round(result, mode, false));
    return this.unlessNaN([x], terms.and(x.sign, terms.not(x.isZero)), value);
  }

  /** What is left of `left` after a whole number of `right`, with the sign of `left`. That is always exact. */
  modulo(left: Term, right: Term): Term {
    const { terms, bias } = this;
    const { precision } = this.format;
    const [x, y] = [this.unpack(left), this.unpack(right)];
    const width = precision + 2 * bias;
    const dividend = terms.shl(terms.resize(x.significand, width), terms.sub(x.exponent, y.exponent));
    const significand = terms.resize(terms.urem(dividend, terms.resize(y.significand, width)), precision);
    const rest = this.round({ sign: x.sign, exponent: y.exponent, significand }, this.exactly, false);
    return this.unlessNaN(
      [x, y],
      terms.or(x.isInfinite, y.isZero),
      terms.ite(terms.ult(x.magnitude, y.magnitude), left, rest),
    );
  }

  /** `bits` times two to a signed `power`. */
  scale(bits: Term, power: Term, mode: Term): Term {
    const { terms, exponentWidth } = this;
    const x = this.unpack(bits);
    // Any power beyond these takes every number out of range.
    const [least, most] = [-4, 4].map((factor) => terms.constant(power.width, factor * this.bias));
    const limited = terms.ite(terms.slt(power, least), least, terms.ite(terms.sgt(power, most), most, power));
    const exponent = terms.add(x.exponent, terms.resize(limited, exponentWidth));
    return this.unlessNaN([x], terms.false, terms.ite(x.isInfinite, bits, this.round({ ...x, exponent }, mode)));
  }

  /** The whole number that the mode rounds to, in the same format. */
  toIntegral(bits: Term, mode: Term): Term {
    const { terms, exponentWidth } = this;
    const { precision } = this.format;
    const x = this.unpack(bits);
    const ofUnits = terms.constant(exponentWidth, precision - 1);
    const word = this.shiftedSticky(this.padded(x.significand, precision + 2), terms.sub(ofUnits, x.exponent));
    const carry = terms.resize(this.roundsUp(x.sign, word, precision, mode), precision);
    const significand = terms.add(terms.extract(word, precision + 1, 2), carry);
    const whole = this.round({ sign: x.sign, exponent: ofUnits, significand }, this.exactly, false);
    return this.unlessNaN([x], terms.false, terms.ite(terms.sge(x.exponent, ofUnits), bits, whole));
  }

  compare(relation: 'equal' | 'less' | 'atMost', left: Term, right: Term): Term {
    const { terms } = this;
    const [x, y] = [this.unpack(left), this.unpack(right)];
    const isEqual = terms.or(terms.eq(left, right), terms.and(x.isZero, y.isZero));
    const isBelow = terms.ite(
      terms.xor(x.sign, y.sign),
      x.sign,
      terms.xor(x.sign, terms.ult(x.magnitude, y.magnitude)),
    );
    const holds = { equal: isEqual, less: terms.and(isBelow, terms.not(isEqual)), atMost: terms.or(isBelow, isEqual) };
    return terms.andAll([terms.not(x.isNaN), terms.not(y.isNaN), holds[relation]]);
  }

  fromFormat(format: Format, bits: Term, mode: Term): Term {
    const { terms } = this;
    const { width, precision } = this.format;
    const x = new Packer(terms, format).unpack(bits);
    const exponent = terms.resize(x.exponent, Math.max(x.exponent.width, this.exponentWidth), true);
    const fraction = this.padded(terms.resize(bits, format.precision - 1), precision - 1);
    const payload = terms.resize(terms.extract(fraction, fraction.width - 1, fraction.width - precision + 1), width);
    const special = terms.or(this.infinity(x.sign), payload);
    const finite = this.round({ ...x, exponent }, mode, format.width > width);
    return terms.ite(x.isNaN, this.quiet(special), terms.ite(x.isInfinite, special, finite));
  }

  fromInteger(integer: Term, isSigned: boolean, mode: Term): Term {
    const { terms } = this;
    const sign = isSigned ? terms.sign(integer) : terms.false;
    const exponent = terms.constant(
      Math.max(this.exponentWidth, Math.ceil(Math.log2(integer.width)) + 2),
      integer.width - 1,
    );
    return this.round({ sign, exponent, significand: terms.ite(sign, terms.neg(integer), integer) }, mode, false);
  }

  /** Cuts the fraction off. The value means nothing unless it `fits`. */
  toInteger(bits: Term, width: number, isSigned: boolean): { value: Term; fits: Term } {
    const { terms, exponentWidth } = this;
    const { precision } = this.format;
    const { sign, exponent, significand } = this.unpack(bits);
    const shifted = terms.shl(terms.resize(significand, width + precision - 1), exponent);
    const magnitude = terms.extract(shifted, shifted.width - 1, precision - 1);
    const value = terms.ite(sign, terms.neg(magnitude), magnitude);
    // A negative exponent shifts all bits out, and infinity and NaN have the exponent after the greatest.
    const isShort = terms.slt(exponent, terms.constant(exponentWidth, Math.min(width, this.bias + 1)));
    const keepsSign = isSigned ? terms.eq(terms.sign(value), sign) : terms.not(sign);
    return { value, fits: terms.and(isShort, terms.or(keepsSign, terms.not(terms.reduceOr(magnitude)))) };
  }

  /** A mode for results that need no rounding. */
  private get exactly(): Term {
    return this.terms.constant(ROUNDING_BITS, ROUNDING.towardZero);
  }

  private product(x: Finite, y: Finite): Finite {
    const { terms } = this;
    const [left, right] = [x, y].map(({ significand }) => terms.resize(significand, 2 * significand.width));
    return {
      sign: terms.xor(x.sign, y.sign),
      exponent: this.plus(terms.add(x.exponent, y.exponent), 1),
      significand: terms.mul(left, right),
    };
  }

  /**
   * The smaller is shifted to the larger, whose top bit is set unless both have the same exponent. Bits are lost only
   * in a shift by more than three, after which at most one leading bit can cancel, so three more bits are enough.
   */
  private sum(x: Finite, y: Finite, isSecondLarger: Term, mode: Term): Finite {
    const { terms } = this;
    const ordered = (part: keyof Finite): Term[] => [
      terms.ite(isSecondLarger, y[part], x[part]),
      terms.ite(isSecondLarger, x[part], y[part]),
    ];
    const [[sign], [exponent, smallerExponent]] = [ordered('sign'), ordered('exponent')];
    const [larger, smaller] = ordered('significand').map((word) => terms.concat([terms.false, word, terms.zero(3)]));
    const aligned = this.shiftedSticky(smaller, terms.sub(exponent, smallerExponent));
    const differ = terms.xor(x.sign, y.sign);
    const significand = terms.ite(differ, terms.sub(larger, aligned), terms.add(larger, aligned));
    const cancels = terms.and(differ, terms.not(terms.reduceOr(significand)));
    return { sign: terms.ite(cancels, this.isMode(mode, 'down'), sign), exponent: this.plus(exponent, 1), significand };
  }

  private unlessNaN(operands: readonly Unpacked[], isInvalid: Term, result: Term): Term {
    const { terms } = this;
    return operands.reduceRight(
      (others, { isNaN, bits }) => terms.ite(isNaN, this.quiet(bits), others),
      terms.ite(isInvalid, this.quiet(this.infinity(terms.true)), result),
    );
  }
}
