// Types as on x86-64 Linux. Qualifiers are not part of them.
import type { Format } from '../float/format.js';

export interface IntegerType {
  readonly kind: 'integer';
  readonly name: string;
  /** The bits that hold the value. They are the low ones of `size` bytes, and the rest are zero. */
  readonly width: number;
  readonly signed: boolean;
  readonly size: number;
  readonly isBoolean?: boolean;
  /** Of a bit-vector: the indices of its most and least significant bits. */
  readonly range?: { readonly left: number; readonly right: number };
  readonly enumeration?: readonly { readonly name: string; readonly value: bigint }[];
}

export interface FloatType extends Format {
  readonly kind: 'float';
  readonly name: string;
  readonly size: number;
}

export interface PointerType {
  readonly kind: 'pointer';
  readonly target: Type;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: Type;
  readonly count?: number;
}

export interface Member {
  /** Absent for an anonymous struct or union. */
  readonly name?: string;
  readonly at: number;
  readonly type: Type;
  readonly offset: number;
  /** Of a bit-field: its bits within the `size` bytes at `offset`. */
  readonly field?: { readonly low: number; readonly width: number; readonly size: number };
}

export interface RecordType {
  readonly kind: 'record';
  readonly name: string;
  readonly isUnion: boolean;
  /** Absent until it is defined. */
  members?: readonly Member[];
  size: number;
  alignment: number;
  depth: number;
}

export interface FunctionType {
  readonly kind: 'function';
  readonly result: Type;
  /** Absent where there is no prototype. */
  readonly parameters?: readonly Type[];
  readonly isVariadic: boolean;
}

export type NumberType = IntegerType | FloatType;
export type ScalarType = NumberType | PointerType;
export type Type = ScalarType | ArrayType | RecordType | FunctionType | { readonly kind: 'void' | 'event' };

const STANDARD = ['char', 'short', 'int', 'long', '__int128'].flatMap((base, rank) =>
  [true, false].map((signed): IntegerType => {
    const name = signed ? base : `unsigned ${base}`;
    return { kind: 'integer', name, width: 8 << rank, signed, size: 1 << rank };
  }),
);

/** The smallest standard type that has `width` bits. */
export const standardType = (width: number, signed: boolean): IntegerType | undefined =>
  STANDARD.find((type) => type.width >= width && type.signed === signed);

export const [CHAR, UNSIGNED_CHAR, , , INT, UNSIGNED, LONG, SIZE] = STANDARD;
export const BOOLEAN: IntegerType = {
  kind: 'integer',
  name: '_Bool',
  width: 1,
  signed: false,
  size: 1,
  isBoolean: true,
};
export const FLOAT: FloatType = { kind: 'float', name: 'float', size: 4, width: 32, precision: 24 };
export const DOUBLE: FloatType = { kind: 'float', name: 'double', size: 8, width: 64, precision: 53 };
export const LONG_DOUBLE: FloatType = { kind: 'float', name: 'long double', size: 16, width: 80, precision: 64 };
export const VOID: Type = { kind: 'void' };

export function bitVector(signed: boolean, left: number, right = 0): IntegerType {
  const width = Math.abs(left - right) + 1;
  const size = standardType(width, signed)?.size ?? 16 * Math.ceil(width / 128);
  const name = `${signed ? '' : 'unsigned '}bit-vector of ${width} bits`;
  return { kind: 'integer', name, width, signed, size, range: { left, right } };
}

export const pointerTo = (target: Type): PointerType => ({ kind: 'pointer', target });
export const isNumber = (type: Type): type is NumberType => type.kind === 'integer' || type.kind === 'float';
export const isScalar = (type: Type): type is ScalarType => isNumber(type) || type.kind === 'pointer';
export const widthOf = (type: ScalarType): number => (type.kind === 'pointer' ? 64 : type.width);
export const isSigned = (type: Type): boolean => type.kind === 'integer' && type.signed;

/** An array of unknown length has size 0; `void` and functions have 1, as in GCC. */
export function sizeOf(type: Type): number {
  if (type.kind === 'array') return (type.count ?? 0) * sizeOf(type.element);
  return type.kind === 'pointer' ? 8 : 'size' in type ? type.size : 1;
}

export function alignmentOf(type: Type): number {
  if (type.kind === 'array') return alignmentOf(type.element);
  return type.kind === 'record' ? type.alignment : Math.min(sizeOf(type), 16);
}

export function isComplete(type: Type): boolean {
  if (type.kind === 'array') return type.count !== undefined;
  return type.kind === 'record' ? type.members !== undefined : type.kind !== 'void' && type.kind !== 'function';
}

export function depthOf(type: Type): number {
  if (type.kind === 'record') return type.depth;
  if (type.kind === 'pointer') return type.target.kind === 'record' ? 1 : 1 + depthOf(type.target);
  return type.kind === 'array' ? 1 + depthOf(type.element) : type.kind === 'function' ? 1 + depthOf(type.result) : 0;
}

/** A bit-vector of up to 64 bits computes as the smallest standard type that holds it. */
export function promoted(type: IntegerType): IntegerType {
  return type.width <= 16 ? INT : type.width <= 64 ? standardType(type.width, type.signed)! : type;
}

/** The usual arithmetic conversions. */
export function commonType(first: IntegerType, second: IntegerType): IntegerType {
  const [left, right] = [promoted(first), promoted(second)];
  return left.width > right.width || (left.width === right.width && !left.signed) ? left : right;
}

/** The same where one of them is a floating type; otherwise undefined. */
export function commonFloatType(first: Type, second: Type): FloatType | undefined {
  return [LONG_DOUBLE, DOUBLE, FLOAT].find((type) => type === first || type === second);
}

/** Whether two declarations can mean the same thing. Structs of different files are compared by their layout. */
export function areCompatible(left: Type, right: Type): boolean {
  if (left === right) return true;
  if (left.kind === 'integer' && right.kind === 'integer')
    return left.width === right.width && left.signed === right.signed && left.isBoolean === right.isBoolean;
  if (left.kind === 'float') return false;
  if (left.kind === 'pointer' && right.kind === 'pointer') return true;
  if (left.kind === 'array' && right.kind === 'array')
    return areCompatible(left.element, right.element) && (left.count ?? right.count) === (right.count ?? left.count);
  if (left.kind === 'record' && right.kind === 'record') {
    const [mine, theirs] = [left.members, right.members];
    if (!mine || !theirs) return left.name === right.name;
    const agrees = ({ name, offset }: Member, index: number): boolean =>
      name === theirs[index].name && offset === theirs[index].offset;
    return left.size === right.size && mine.length === theirs.length && mine.every(agrees);
  }
  if (left.kind === 'function' && right.kind === 'function') {
    const [mine, theirs] = [left.parameters, right.parameters];
    const takeTheSame =
      !mine ||
      !theirs ||
      (mine.length === theirs.length && mine.every((type, index) => areCompatible(type, theirs[index])));
    return takeTheSame && areCompatible(left.result, right.result);
  }
  return left.kind === right.kind;
}

export function describeType(type: Type): string {
  if (type.kind === 'pointer') return `pointer to ${describeType(type.target)}`;
  if (type.kind === 'array') return `array of ${describeType(type.element)}`;
  return 'name' in type ? type.name : type.kind;
}

/** The members that lead to `name`, through anonymous structs and unions. */
export function pathToMember({ members = [] }: RecordType, name: string): Member[] | undefined {
  for (const member of members) {
    if (member.name === name) return [member];
    const inner = member.name === undefined && member.type.kind === 'record' && pathToMember(member.type, name);
    if (inner) return [member, ...inner];
  }
  return undefined;
}
