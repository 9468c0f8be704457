import type { Logic } from './logic.js';

/** Every value is a flat vector of bits, with the leftmost element or the first field most significant. */
interface Layout {
  readonly width: number;
  readonly signed: boolean;
  readonly fourState: boolean;
  /** It is integral: it takes part in arithmetic. */
  readonly packed: boolean;
  /** It is a `shortreal`: laid out as a real, but rounded to single precision. */
  readonly isShort?: boolean;
  /** It is an integer type such as `int` with its sign changed, and no vector that was declared with a range. */
  readonly isAtom?: boolean;
}

export interface Range {
  readonly left: number;
  readonly right: number;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly low: number;
  /** What a variable's member starts with, if the variable has no initial value. */
  readonly initial?: Logic;
}

export type ArrayType = Layout & Range & { readonly kind: 'array'; readonly element: Type };
export type StructType = Layout & {
  readonly kind: 'struct';
  readonly union: boolean;
  /** Of a tagged union: so many of its top bits hold the position of the member in use. */
  readonly tagWidth?: number;
  readonly fields: readonly Field[];
  readonly at: number;
};
export type EnumType = Layout & {
  readonly kind: 'enum';
  readonly base: Type;
  readonly members: { readonly name: string; readonly value: bigint }[];
  readonly at: number;
};
/** A real is its 64 IEEE bits. A string constant is as wide as its value, and a variable as the longest. */
export type Type =
  (Layout & { readonly kind: 'scalar' | 'real' | 'string' | 'void' }) | ArrayType | StructType | EnumType;

export const LOGIC: Type = { kind: 'scalar', width: 1, signed: false, fourState: true, packed: true };
export const BIT: Type = { ...LOGIC, fourState: false };
export const REAL: Type = { kind: 'real', width: 64, signed: true, fourState: false, packed: false };
export const SHORTREAL: Type = { ...REAL, isShort: true };
export const VOID: Type = { kind: 'void', width: 0, signed: false, fourState: false, packed: false };

export const stringType = (width: number): Type => ({
  kind: 'string',
  width,
  signed: false,
  fourState: false,
  packed: true,
});

export const sizeOf = ({ left, right }: Range): number => Math.abs(left - right) + 1;
export const lowestOf = ({ left, right }: Range): number => Math.min(left, right);

export function arrayOf(element: Type, { left, right }: Range, packed: boolean, signed = false): ArrayType {
  const width = element.width * sizeOf({ left, right });
  return { kind: 'array', width, signed, fourState: element.fourState, packed, element, left, right };
}

const vectors = new Map<number, Type>();

export function vector(width: number, signed = false, fourState = true): Type {
  const key = width * 4 + (signed ? 2 : 0) + (fourState ? 1 : 0);
  let type = vectors.get(key);
  if (!type) vectors.set(key, (type = arrayOf(fourState ? LOGIC : BIT, { left: width - 1, right: 0 }, true, signed)));
  return type;
}

export const INT = vector(32, true, false);
export const INTEGER = vector(32, true);

export const isUnpackedArray = (type: Type): type is ArrayType & { packed: false } =>
  type.kind === 'array' && !type.packed;

/** What an index selects from: an array's own elements, and the bits of anything else. */
export function asArray(type: Type): ArrayType {
  if (type.kind === 'enum') return asArray(type.base);
  if (type.kind === 'string') return arrayOf(vector(8, true, false), { left: 0, right: type.width / 8 - 1 }, true);
  return (type.kind === 'array' ? type : vector(type.width, false, type.fourState)) as ArrayType;
}

/** The unpacked dimensions of a type, outermost first, and what they hold. */
export function wordsOf(type: Type): { dimensions: ArrayType[]; word: Type; count: number } {
  const dimensions: ArrayType[] = [];
  let word = type;
  for (; isUnpackedArray(word); word = word.element) dimensions.push(word);
  return { dimensions, word, count: type.width / word.width };
}

/** Clause 6.22.2, except that two and four states are not told apart. */
export function isEquivalent(left: Type, right: Type): boolean {
  if (left.packed || right.packed) return left.packed && right.packed && left.width === right.width;
  if (left.kind === 'array' && right.kind === 'array') {
    return sizeOf(left) === sizeOf(right) && isEquivalent(left.element, right.element);
  }
  if (left.kind === 'struct' && right.kind === 'struct') return left.at === right.at && left.width === right.width;
  return left.kind === right.kind;
}

/** Clause 6.22.1. */
export function isMatching(left: Type, right: Type): boolean {
  if (left.kind !== right.kind || left.width !== right.width || left.isShort !== right.isShort) return false;
  if (left.signed !== right.signed || left.fourState !== right.fourState || left.packed !== right.packed) return false;
  if (left.kind === 'array' && right.kind === 'array') {
    return left.left === right.left && left.right === right.right && isMatching(left.element, right.element);
  }
  return !('at' in left && 'at' in right) || left.at === right.at;
}

export function describeType(type: Type): string {
  switch (type.kind) {
    case 'array':
      return type.packed
        ? `a vector of ${type.width} bits`
        : `an unpacked array of ${sizeOf(type)} elements of ${type.element.width} bits`;
    case 'struct':
      return `${type.packed ? 'a packed' : 'an unpacked'} ${type.union ? 'union' : 'struct'}`;
    case 'enum':
      return `the enum {${type.members[0]?.name}, ...}`;
    case 'scalar':
      return 'a bit';
    case 'void':
      return 'nothing';
    default:
      return `a ${type.kind}`;
  }
}
