import { allOnes, bitLength } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import { constant } from '../design/fold.js';
import { fromReal, fromText, known, type Logic } from '../design/logic.js';
import type { Constant } from '../design/tree.js';
import { isUnpackedArray, LOGIC, REAL, vector, type Type } from '../design/types.js';
import { LIMITS } from '../design/limits.js';
import { checkedWidth } from './sizing.js';

const DIGIT_BITS: Record<string, number> = { b: 1, o: 3, h: 4 };
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', v: '\v', f: '\f', a: '\x07', '\n': '' };

export function numberLiteral(source: string, at: number): Constant {
  const text = source.replace(/[_\s]/g, '').toLowerCase();
  const tick = text.indexOf("'");
  if (tick < 0) {
    if (!/^\d+$/.test(text)) return constant(fromReal(parseFloat(text)), REAL, at);
    // Past 31 bits the standard leaves the size open; the number keeps its value and stays signed.
    const value = BigInt(text);
    const width = value >> 31n === 0n ? 32 : bitLength(value) + 1;
    return constant(known(value, width), vector(width, true), at);
  }
  if (tick === 0 && text.length === 2) return { ...constant(digitsValue(text[1], 'b', 1)!, LOGIC, at), fills: true };
  const signed = text[tick + 1] === 's';
  const [base, digits] = [text[tick + (signed ? 2 : 1)], text.slice(tick + (signed ? 3 : 2))];
  const size = tick === 0 ? undefined : Number(text.slice(0, tick));
  if (size === 0) fail(at, 'a number cannot have zero bits');
  if (size && size > LIMITS.width) fail(at, `this number is wider than the limit of ${LIMITS.width} bits`);
  const whole =
    digitsValue(digits, base, Math.max(size ?? 32, digits.length * 4)) ??
    fail(at, `'${source}' has a digit that its base does not allow`);
  const fills = size === undefined && /^[xz?]/.test(digits);
  const width =
    size ?? Math.max(32, fills ? digits.length * (DIGIT_BITS[base] ?? 1) : bitLength(whole.value | whole.unknown));
  const mask = allOnes(width);
  const logic = { value: whole.value & mask, unknown: whole.unknown & mask, floating: whole.floating & mask };
  return { ...constant(logic, vector(width, signed), at), fills };
}

/** Lower-case digits, padded to `width` bits as a literal is; nothing if one is not of the base. */
export function digitsValue(digits: string, base: string, width: number): Logic | undefined {
  const prefix = { b: '0b', o: '0o', h: '0x' }[base] ?? '';
  const valid = { b: /^[01xz?]+$/, o: /^[0-7xz?]+$/, h: /^[\da-fxz?]+$/ }[base] ?? /^(\d+|[xz?])$/;
  if (!valid.test(digits)) return undefined;
  if (!/[xz?]/.test(digits)) return known(BigInt(prefix + digits), width);
  const bits = DIGIT_BITS[base] ?? 1;
  const plane = (marks: string): bigint => {
    const own = BigInt(
      prefix + [...digits].map((digit) => (marks.includes(digit) ? (2 ** bits - 1).toString(16) : '0')).join(''),
    );
    return BigInt.asUintN(width, marks.includes(digits[0]) ? own | (-1n << BigInt(digits.length * bits)) : own);
  };
  return {
    value: BigInt.asUintN(width, BigInt(prefix + digits.replace(/[xz?]/g, '0'))),
    unknown: plane('xz?'),
    floating: plane('z?'),
  };
}

export function stringLiteral(source: string, at: number): Constant {
  const bytes = Buffer.from(source.slice(1, -1), 'utf8').toString('latin1');
  const text = bytes.replace(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|([^]))/g,
    (_, octal?: string, hex?: string, other = '') =>
      (octal ?? hex) ? String.fromCharCode(parseInt((octal ?? hex)!, octal ? 8 : 16) & 255) : (ESCAPES[other] ?? other),
  );
  const { logic, width } = fromText(text);
  return constant(logic, vector(width), at);
}

/** Clause 5.9: a string literal fills an unpacked array of bytes from the left. */
export function asBytes(literal: Constant, type: Type | undefined): Constant {
  if (!type || !isUnpackedArray(type) || !type.element.packed || type.element.width !== 8) return literal;
  const spare = checkedWidth(type.width, literal.at) - literal.type.width;
  return constant(known(literal.logic.value << BigInt(spare), type.width), type, literal.at);
}
