import { fail } from '../../errors.js';
import { bitsOfConstant } from '../float/literals.js';
import { LIMITS } from '../program/limits.js';
import {
  bitVector,
  INT,
  LONG,
  SIZE,
  UNSIGNED,
  DOUBLE,
  FLOAT,
  LONG_DOUBLE,
  type FloatType,
  type IntegerType,
  type NumberType,
} from '../program/types.js';

const NUMBER = /^(0[xX][\da-fA-F]+|0[bB][01]+|0[0-7]*|[1-9]\d*)([uU]?(?:ll|LL|[lL])?|(?:ll|LL|[lL])[uU])$/;

/** `1101b` and `1101ub` are SpecC's bit-vectors. */
export function numberLiteral(text: string, at: number): { value: bigint; type: NumberType } {
  const [, bits, mark] = /^([01]+)(b|ub|bu)$/i.exec(text) ?? [];
  if (bits && bits.length <= LIMITS.bitVectorWidth)
    return { value: BigInt(`0b${bits}`), type: bitVector(mark.length === 1, bits.length - 1) };
  const [, digits, suffix] = (text.length < 200 && NUMBER.exec(text)) || [];
  if (digits === undefined) return floatLiteral(text) ?? fail(at, `'${text.slice(0, 40)}' is not a number`);
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const [isUnsigned, isLong] = [/u/i.test(suffix), /l/i.test(suffix)];
  const isAllowed = (type: IntegerType): boolean =>
    (!isLong || type.width === 64) && (type.signed ? !isUnsigned : isUnsigned || digits[0] === '0' || type === SIZE);
  const type = [INT, UNSIGNED, LONG, SIZE].find(
    (each) => isAllowed(each) && value < 1n << BigInt(each.width - Number(each.signed)),
  );
  return { value, type: type ?? fail(at, 'this number needs more than 64 bits') };
}

function floatLiteral(text: string): { value: bigint; type: FloatType } | undefined {
  if (text.length > LIMITS.constantLength || !/\.|^\d+[eE]|^0[xX].*[pP]/.test(text)) return undefined;
  const type = /f$/i.test(text) ? FLOAT : /l$/i.test(text) ? LONG_DOUBLE : DOUBLE;
  const value = bitsOfConstant(type === DOUBLE ? text : text.slice(0, -1), type === FLOAT ? FLOAT : DOUBLE);
  return value === undefined ? undefined : { value, type };
}

const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

/** The bytes between the quotes, in UTF-8. */
export function bytesOf(text: string, at: number): number[] {
  if (!/^(?:u8)?["']/.test(text)) fail(at, 'wide characters are not supported');
  const inside = text.slice(text.search(/["']/) + 1, -1);
  return [...inside.matchAll(/\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\u([\da-fA-F]{4})|\\(.)|[^]/gu)].flatMap(
    ([whole, hexadecimal, octal, unicode, letter]) => {
      if (hexadecimal ?? octal) return [hexadecimal ? parseInt(hexadecimal.slice(-2), 16) : parseInt(octal, 8) & 255];
      const character = unicode ? String.fromCharCode(parseInt(unicode, 16)) : (letter ?? whole);
      return letter in ESCAPES ? [ESCAPES[letter]] : [...Buffer.from(character)];
    },
  );
}

export function characterValue(text: string, at: number): number {
  const bytes = bytesOf(text, at);
  if (bytes.length === 0) fail(at, 'these quotes hold no character');
  return bytes.length === 1 ? (bytes[0] << 24) >> 24 : bytes.reduce((all, byte) => (all << 8) | byte);
}
