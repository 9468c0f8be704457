import { allOnes } from '../../../ir/terms/term.js';

/** A four-state constant. `value` is zero at the `unknown` bits, which are `z` where `floating` and `x` elsewhere. */
export interface Logic {
  readonly value: bigint;
  readonly unknown: bigint;
  readonly floating: bigint;
}

export const known = (value: bigint, width: number): Logic => ({
  value: BigInt.asUintN(width, value),
  unknown: 0n,
  floating: 0n,
});
export const unknown = (width: number): Logic => ({ value: 0n, unknown: allOnes(width), floating: 0n });
export const floating = (width: number): Logic => ({ value: 0n, unknown: allOnes(width), floating: allOnes(width) });

const [FALSE, TRUE, UNKNOWN] = [known(0n, 1), known(1n, 1), unknown(1)];
const fromTruth = (truth: boolean | undefined): Logic => (truth === undefined ? UNKNOWN : truth ? TRUE : FALSE);
const partly = (value: bigint, unknown: bigint): Logic => ({ value: value & ~unknown, unknown, floating: 0n });

export const truthOf = ({ value, unknown }: Logic): boolean | undefined =>
  value !== 0n ? true : unknown !== 0n ? undefined : false;

/** The same movement of bits in all three planes. */
export function mapPlanes(logic: Logic, move: (plane: bigint) => bigint): Logic {
  if (logic.unknown === 0n) return { value: move(logic.value), unknown: 0n, floating: 0n };
  return { value: move(logic.value), unknown: move(logic.unknown), floating: move(logic.floating) };
}

export function resize(logic: Logic, from: number, to: number, signed: boolean): Logic {
  return mapPlanes(logic, (plane) => BigInt.asUintN(to, signed ? BigInt.asIntN(from, plane) : plane));
}

/** Bits outside the `from` that there are read as `x`. */
export function slice(logic: Logic, from: number, low: number, width: number): Logic {
  if (low >= from || low + width <= 0) return unknown(width);
  const cut = (plane: bigint): bigint => BigInt.asUintN(width, plane >> BigInt(low));
  const inside = mapPlanes(logic, cut);
  if (low >= 0 && low + width <= from) return inside;
  return { ...inside, unknown: inside.unknown | (allOnes(width) ^ cut(allOnes(from))) };
}

/** By halves, so that the cost is not quadratic. */
export function concatenate(parts: readonly { logic: Logic; width: number }[]): Logic {
  const join = (start: number, end: number): { logic: Logic; width: number } => {
    if (end - start === 1) return parts[start];
    const middle = (start + end) >> 1;
    const [high, low] = [join(start, middle), join(middle, end)];
    const plane = (name: keyof Logic): bigint => (high.logic[name] << BigInt(low.width)) | low.logic[name];
    return {
      logic: { value: plane('value'), unknown: plane('unknown'), floating: plane('floating') },
      width: high.width + low.width,
    };
  };
  return join(0, parts.length).logic;
}

export function replicate(logic: Logic, width: number, count: number): Logic {
  const ones = allOnes(width * count) / allOnes(width);
  return mapPlanes(logic, (plane) => plane * ones);
}

export function countOnes(value: bigint): number {
  return value.toString(2).replaceAll('0', '').length;
}

/** What `?:` yields when its condition is unknown. */
export function merge(left: Logic, right: Logic): Logic {
  return partly(left.value, left.unknown | right.unknown | (left.value ^ right.value));
}

export function unary(operator: string, operand: Logic, width: number): Logic {
  const { value, unknown: open } = operand;
  switch (operator) {
    case '+':
      return open ? unknown(width) : operand;
    case '-':
      return open ? unknown(width) : known(-value, width);
    case '~':
      return partly(value ^ allOnes(width), open);
    case '|':
      return fromTruth(truthOf(operand));
    case '&':
      return (value | open) !== allOnes(width) ? FALSE : open ? UNKNOWN : TRUE;
    case '^':
      return open ? UNKNOWN : fromTruth(countOnes(value) % 2 === 1);
    default:
      throw new Error(`no unary operator ${operator}`);
  }
}

/** The operands have the type `{width, signed}`, but for the right one of a shift or a power. */
export function binary(
  operator: string,
  left: Logic,
  right: Logic,
  width: number,
  signed: boolean,
  exponent: bigint,
): Logic {
  const open = left.unknown | right.unknown;
  switch (operator) {
    case '&':
    case '&&':
      return partly(left.value & right.value, open & (left.value | left.unknown) & (right.value | right.unknown));
    case '|':
    case '||':
      return partly(left.value | right.value, open & ~(left.value | right.value));
    case '^':
      return partly(left.value ^ right.value, open);
    case '==':
      return (left.value ^ right.value) & ~open ? FALSE : open ? UNKNOWN : TRUE;
    case '===':
      return fromTruth(
        left.value === right.value && left.unknown === right.unknown && left.floating === right.floating,
      );
    case '==?':
      return (left.value ^ right.value) & ~open ? FALSE : left.unknown & ~right.unknown ? UNKNOWN : TRUE;
    case '<<':
    case '>>':
    case '>>>': {
      if (right.unknown) return unknown(width);
      const amount = right.value < width ? right.value : BigInt(width);
      const extended = (plane: bigint): bigint => (operator === '>>>' && signed ? BigInt.asIntN(width, plane) : plane);
      return mapPlanes(left, (plane) =>
        BigInt.asUintN(width, operator === '<<' ? plane << amount : extended(plane) >> amount),
      );
    }
  }
  const [first, second] = [left, right].map(({ value }) => (signed ? BigInt.asIntN(width, value) : value));
  const result = open ? undefined : arithmetic(operator, first, operator === '**' ? exponent : second, width);
  if (COMPARISONS.has(operator)) return fromTruth(result as boolean | undefined);
  return result === undefined ? unknown(width) : known(result as bigint, width);
}

export const COMPARISONS = new Set(['==', '===', '==?', '<', '<=', '>', '>=']);

function arithmetic(operator: string, left: bigint, right: bigint, width: number): bigint | boolean | undefined {
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return right === 0n ? undefined : left / right;
    case '%':
      return right === 0n ? undefined : left % right;
    case '**':
      return power(left, right, width);
    case '<':
      return left < right;
    case '<=':
      return left <= right;
    case '>':
      return left > right;
    case '>=':
      return left >= right;
    default:
      throw new Error(`no binary operator ${operator}`);
  }
}

/** Table 11-4. */
function power(base: bigint, exponent: bigint, width: number): bigint | undefined {
  if (exponent < 0n) return base === 0n ? undefined : base === 1n || base === -1n ? base ** (exponent & 1n) : 0n;
  let result = 1n;
  for (let square = base, rest = exponent; rest > 0n; rest >>= 1n) {
    if (rest & 1n) result = BigInt.asUintN(width, result * square);
    square = BigInt.asUintN(width, square * square);
  }
  return result;
}

const floats = new DataView(new ArrayBuffer(8));

export function fromReal(real: number): Logic {
  floats.setFloat64(0, real);
  return known(floats.getBigUint64(0), 64);
}

export function toReal({ value }: Logic): number {
  floats.setBigUint64(0, value);
  return floats.getFloat64(0);
}

export function fromText(text: string): { logic: Logic; width: number } {
  const width = Math.max(8, text.length * 8);
  return { logic: known(BigInt(`0x0${Buffer.from(text, 'latin1').toString('hex')}`), width), width };
}

export function toText({ value }: Logic): string {
  const digits = value.toString(16);
  return Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex')
    .toString('latin1')
    .replaceAll('\0', '');
}
