import { bitLength } from '../../../ir/terms/term.js';
import { biasOf, type Format } from './format.js';

const DECIMAL = /^(\d*)\.?(\d*)(?:[eE]([+-]?\d+))?$/;
const HEXADECIMAL = /^0[xX](?=\.?[\da-fA-F])([\da-fA-F]*)\.?([\da-fA-F]*)[pP]([+-]?\d+)$/;
/** A power beyond this, and beyond the number of digits, takes any number out of the range of every format. */
const MAX_POWER = 2000;

/** The bits of the number nearest to a constant, given without its suffix; undefined for other text. */
export function bitsOfConstant(text: string, format: Format): bigint | undefined {
  const hexadecimal = HEXADECIMAL.exec(text);
  const [isNumber, whole, fraction, exponent = '0'] = hexadecimal ?? DECIMAL.exec(text) ?? [];
  if (!isNumber) return undefined;
  const digits = BigInt(`${hexadecimal ? '0x' : ''}0${whole}${fraction}`);
  const limit = MAX_POWER + 4 * text.length;
  const power = Math.max(-limit, Math.min(limit, Number(exponent))) - fraction.length * (hexadecimal ? 4 : 1);
  const scale = (hexadecimal ? 2n : 10n) ** BigInt(Math.abs(power));
  return power >= 0 ? nearest(digits * scale, 1n, format) : nearest(digits, scale, format);
}

function nearest(numerator: bigint, denominator: bigint, format: Format): bigint {
  if (numerator === 0n) return 0n;
  const [bias, hidden] = [biasOf(format), format.precision - 1];
  const over = (power: number): [bigint, bigint] =>
    power >= 0 ? [numerator, denominator << BigInt(power)] : [numerator << BigInt(-power), denominator];
  const guess = bitLength(numerator) - bitLength(denominator);
  const [above, below] = over(guess);
  const exponent = Math.max(above >= below ? guess : guess - 1, 1 - bias);
  const [top, bottom] = over(exponent - hidden);
  const [significand, twiceRest] = [top / bottom, 2n * (top % bottom)];
  const carry = twiceRest > bottom || (twiceRest === bottom && significand % 2n === 1n) ? 1n : 0n;
  // The hidden bit adds the one that the exponent lacks.
  const bits = (BigInt(exponent + bias - 1) << BigInt(hidden)) + significand + carry;
  const infinity = BigInt(2 * bias + 1) << BigInt(hidden);
  return bits < infinity ? bits : infinity;
}

/** The shortest decimal that gives these bits back, and the bits themselves for a NaN. */
export function spellFloat(bits: bigint, format: Format): string {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(bits);
  const value = format.width === 32 ? bytes.readFloatLE() : bytes.readDoubleLE();
  if (Number.isNaN(value)) return `NaN (0x${bits.toString(16)})`;
  if (Object.is(value, -0)) return '-0';
  if (format.width !== 32) return String(value);
  const candidates = Array.from({ length: 9 }, (_, digits) => Number(value.toPrecision(digits + 1)));
  return String(candidates.find((each) => Math.fround(each) === value));
}
