/**
 * Operators mean what they mean in SMT-LIB, division by zero included, with these differences: a truth value is a
 * vector of one bit; a shift amount has any width; `replicate` repeats one bit; `fill` is a constant array.
 */
export const OPERATORS = [
  'constant',
  'variable',
  'not',
  'and',
  'or',
  'xor',
  'parity',
  'add',
  'sub',
  'mul',
  'udiv',
  'urem',
  'shl',
  'lshr',
  'ashr',
  'eq',
  'ult',
  'slt',
  'ite',
  'concat',
  'extract',
  'replicate',
  'read',
  'write',
  'fill',
] as const;
export type Operator = (typeof OPERATORS)[number];

/** A hash-consed node: two terms of one `Terms` are the same expression exactly when they are `===`. */
export interface Term {
  /** In order of creation, so operands have smaller ids than their users. */
  readonly id: number;
  readonly operator: Operator;
  /** For an array, the width of a word. */
  readonly width: number;
  /** Zero for a bit-vector. */
  readonly indexWidth: number;
  /** The parts of a `concat` run from the most significant down. */
  readonly operands: readonly Term[];
  /** Of a `constant`, unsigned. */
  readonly value: bigint;
  /** The lowest bit that an `extract` takes. */
  readonly low: number;
  /** Of a `variable`. Only for people: it need not be unique. */
  readonly name: string;
}

export const isConstant = (term: Term): boolean => term.operator === 'constant';
export const isVariable = (term: Term): boolean => term.operator === 'variable';
export const isArray = (term: Term): boolean => term.indexWidth > 0;
export const isBit = (term: Term): boolean => term.width === 1 && term.indexWidth === 0;
export const isZero = (term: Term): boolean => term.operator === 'constant' && term.value === 0n;
export const isOnes = (term: Term): boolean => term.operator === 'constant' && term.value === allOnes(term.width);

const SMALL_MASKS = Array.from({ length: 129 }, (_, width) => (1n << BigInt(width)) - 1n);

export function allOnes(width: number): bigint {
  return SMALL_MASKS[width] ?? (1n << BigInt(width)) - 1n;
}

export function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

/** The exponent, where `value` is a power of two. */
export function exactLogarithm(value: bigint): number | undefined {
  return value > 0n && (value & (value - 1n)) === 0n ? bitLength(value) - 1 : undefined;
}
