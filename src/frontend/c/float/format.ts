// The binary formats of IEEE 754, and the way between their bits and numbers that circuits can work on.
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';

export interface Format {
  readonly width: number;
  /** The bits of the significand, the hidden one included. */
  readonly precision: number;
}

/** A rounding mode is a term of three bits. The first four are in the order of x86, and so of <fenv.h>. */
export const ROUNDING = { nearest: 0, down: 1, up: 2, towardZero: 3, nearestAway: 4 } as const;
export const ROUNDING_BITS = 3;

/** A finite number. `exponent` is signed, and is that of the significand's top bit, whether that is set or not. */
export interface Finite {
  readonly sign: Term;
  readonly exponent: Term;
  readonly significand: Term;
}

export interface Unpacked extends Finite {
  readonly bits: Term;
  /** All but the sign. As a number, it orders magnitudes. */
  readonly magnitude: Term;
  readonly isZero: Term;
  readonly isInfinite: Term;
  readonly isNaN: Term;
}

export const biasOf = ({ width, precision }: Format): number => 2 ** (width - precision - 1) - 1;

/** Room for the exponent of a product or a quotient of subnormal numbers, and for the difference of two such. */
const SPARE_EXPONENT_BITS = 3;

export class Packer {
  readonly bias: number;
  readonly exponentWidth: number;

  constructor(
    readonly terms: Terms,
    readonly format: Format,
  ) {
    this.bias = biasOf(format);
    this.exponentWidth = format.width - format.precision + SPARE_EXPONENT_BITS;
  }

  unpack(bits: Term): Unpacked {
    const { terms } = this;
    const { width, precision } = this.format;
    const [field, fraction] = [terms.extract(bits, width - 2, precision - 1), terms.extract(bits, precision - 2, 0)];
    const [isNormal, isSpecial, magnitude] = [
      terms.reduceOr(field),
      terms.reduceAnd(field),
      terms.resize(bits, width - 1),
    ];
    const biased = terms.or(field, terms.resize(terms.not(isNormal), field.width));
    return {
      bits,
      magnitude,
      sign: terms.sign(bits),
      exponent: this.plus(terms.resize(biased, this.exponentWidth), -this.bias),
      significand: terms.concat([isNormal, fraction]),
      isZero: terms.not(terms.reduceOr(magnitude)),
      isInfinite: terms.and(isSpecial, terms.not(terms.reduceOr(fraction))),
      isNaN: terms.and(isSpecial, terms.reduceOr(fraction)),
    };
  }

  zero(sign: Term): Term {
    return this.terms.concat([sign, this.terms.zero(this.format.width - 1)]);
  }

  infinity(sign: Term): Term {
    const { terms } = this;
    const { width, precision } = this.format;
    return terms.concat([sign, terms.ones(width - precision), terms.zero(precision - 1)]);
  }

  /** The quiet NaN that is made of a NaN or an infinity. */
  quiet(bits: Term): Term {
    return this.terms.or(bits, this.terms.constant(bits.width, 1n << BigInt(this.format.precision - 2)));
  }

  plus(exponent: Term, amount: number): Term {
    return this.terms.add(exponent, this.terms.constant(exponent.width, amount));
  }

  /** Shifts leading zeros out, as far as the exponent stays at `least` or above. */
  normalized({ sign, exponent, significand }: Finite, least?: number): Finite {
    const { terms } = this;
    const { width } = significand;
    for (let distance = 2 ** Math.floor(Math.log2(width - 1)); distance >= 1; distance /= 2) {
      const hasRoom =
        least === undefined ? terms.true : terms.sge(exponent, terms.constant(exponent.width, least + distance));
      const shifts = terms.and(
        hasRoom,
        terms.not(terms.reduceOr(terms.extract(significand, width - 1, width - distance))),
      );
      significand = terms.ite(shifts, this.padded(terms.resize(significand, width - distance), width), significand);
      exponent = terms.ite(shifts, this.plus(exponent, -distance), exponent);
    }
    return { sign, exponent, significand };
  }

  /** With zeros below it, up to `width` bits. */
  padded(word: Term, width: number): Term {
    return word.width >= width ? word : this.terms.concat([word, this.terms.zero(width - word.width)]);
  }

  /** Shifts to the right. The lowest bit is sticky: it is set if any bit that was lost was. */
  shiftedSticky(word: Term, distance: Term): Term {
    const { terms } = this;
    const lost = terms.and(word, terms.not(terms.shl(terms.ones(word.width), distance)));
    return terms.or(terms.lshr(word, distance), terms.resize(terms.reduceOr(lost), word.width));
  }

  /** Whether to add one to the top `kept` bits of a magnitude, so as to round off the two or more below them. */
  roundsUp(sign: Term, word: Term, kept: number, mode: Term): Term {
    const { terms } = this;
    const below = word.width - kept;
    const [isOdd, half] = [terms.bit(word, below), terms.bit(word, below - 1)];
    const rest = terms.reduceOr(terms.resize(word, below - 1));
    return terms.orAll([
      terms.andAll([this.isMode(mode, 'nearest'), half, terms.or(rest, isOdd)]),
      terms.and(this.isMode(mode, 'nearestAway'), half),
      terms.and(this.leadsOutward(mode, sign), terms.or(half, rest)),
    ]);
  }

  isMode(mode: Term, name: keyof typeof ROUNDING): Term {
    return this.terms.eq(mode, this.terms.constant(ROUNDING_BITS, ROUNDING[name]));
  }

  /**
   * The bits of a number, rounded. Its lowest bit may be sticky, provided that two more bits than the precision lie
   * between that and its leading one. `mayUnderflow` is false where its exponent is no less than the format's least.
   */
  round(number: Finite, mode: Term, mayUnderflow = true): Term {
    const { terms, bias } = this;
    const { width, precision } = this.format;
    const { sign } = number;
    const least = terms.constant(number.exponent.width, 1 - bias);
    const normal = this.normalized(
      { ...number, significand: this.padded(number.significand, precision + 2) },
      1 - bias,
    );
    const isTiny = mayUnderflow ? terms.slt(normal.exponent, least) : terms.false;
    const word = terms.ite(
      isTiny,
      this.shiftedSticky(normal.significand, terms.sub(least, normal.exponent)),
      normal.significand,
    );
    const isNormal = terms.sign(word);
    const field = terms.ite(
      isNormal,
      terms.resize(this.plus(normal.exponent, bias), width - precision),
      terms.zero(width - precision),
    );
    // A carry out of the fraction raises the exponent, up to infinity.
    const magnitude = terms.add(
      terms.concat([field, terms.extract(word, word.width - 2, word.width - precision)]),
      terms.resize(this.roundsUp(sign, word, precision, mode), width - 1),
    );
    const overflows = terms.and(isNormal, terms.sgt(normal.exponent, terms.constant(least.width, bias)));
    const staysFinite = terms.not(terms.or(this.isMode(mode, 'nearest'), this.leadsOutward(mode, sign)));
    const largest = terms.sub(this.infinity(sign), terms.resize(staysFinite, width));
    return terms.ite(overflows, largest, terms.concat([sign, magnitude]));
  }

  /** Whether the mode is the directed one that leads away from zero. */
  private leadsOutward(mode: Term, sign: Term): Term {
    return this.terms.ite(sign, this.isMode(mode, 'down'), this.isMode(mode, 'up'));
  }
}
