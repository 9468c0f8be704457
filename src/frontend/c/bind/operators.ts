import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import type { Operator } from '../program/arithmetic.js';
import type { Expression } from '../program/code.js';
import {
  BOOLEAN,
  bitVector,
  commonFloatType,
  commonType,
  isScalar,
  describeType,
  isComplete,
  isSigned,
  LONG,
  pointerTo,
  promoted,
  sizeOf,
  VOID,
  type IntegerType,
  type PointerType,
  type Type,
} from '../program/types.js';
import { newLabel, type Binder, type Pending } from './binder.js';
import { floatComparison, floatOperation, negatedFloat } from './floats.js';
import { converted, discard, fromTruth, integer, operandOf, scalar, store, truth, type Scalar } from './operands.js';
import type { Operand } from './scope.js';

export const isComparison = (operator: string): boolean => /^(?:[=!]=|[<>]=?)$/.test(operator);

export function strideOf({ target }: PointerType, at: number): number {
  if (!isComplete(target) && target.kind !== 'void') fail(at, `the size of '${describeType(target)}' is not known`);
  return sizeOf(target);
}

/** A binary operator that evaluates both sides. */
export function applyOperator(binder: Binder, operator: string, left: Scalar, right: Scalar, at: number): Scalar {
  const { values } = binder;
  if (isComparison(operator)) return fromTruth(binder, compare(binder, operator, left, right, at));
  if (operator === '+' && right.type.kind === 'pointer') [left, right] = [right, left];
  if (left.type.kind === 'pointer' && (operator === '+' || operator === '-')) {
    const stride = strideOf(left.type, at);
    if (operator === '-' && right.type.kind === 'pointer') {
      const bytes = values.between('-', left.value, right.value);
      return { type: LONG, value: values.binary('/', true, bytes, values.number(64, stride), at) };
    }
    const count = converted(binder, integer(binder, right, at), LONG, at);
    return { type: left.type, value: values.advance(left.value, count, operator === '-' ? -stride : stride) };
  }
  const floating = commonFloatType(left.type, right.type);
  if (floating && (operator === '+' || operator === '-' || operator === '*' || operator === '/')) {
    const operands = [left, right].map((side) => converted(binder, side, floating, at));
    return { type: floating, value: floatOperation(binder, { name: operator, type: floating }, operands, at) };
  }
  const [first, second] = [integer(binder, left, at), integer(binder, right, at)];
  if (operator === '@') {
    const value = values.binary('@', false, first.value, second.value);
    if (value.width > LIMITS.bitVectorWidth) fail(at, `a bit-vector has at most ${LIMITS.bitVectorWidth} bits`);
    return { type: bitVector(false, value.width - 1), value };
  }
  const shifts = operator === '<<' || operator === '>>';
  const type = shifts ? promoted(first.type) : commonType(first.type, second.type);
  const amount = converted(binder, second, shifts ? promoted(second.type) : type, at);
  return arithmetic(binder, operator as Operator, { type, value: converted(binder, first, type, at) }, amount, at);
}

function arithmetic(
  { values, linker }: Binder,
  operator: Operator,
  { type, value: left }: Scalar<IntegerType>,
  right: Expression,
  at: number,
): Scalar {
  // Constants that overflow still make a constant where the check is disabled.
  const isFolded = linker.disabled.has('signed_overflow') && left.kind === 'constant' && right.kind === 'constant';
  const mustFit = type.signed && !isFolded && '+-*/%'.includes(operator);
  return {
    type,
    value: mustFit ? values.exactly(operator, left, right, at) : values.binary(operator, type.signed, left, right, at),
  };
}

function compare(binder: Binder, operator: string, left: Scalar, right: Scalar, at: number): Expression {
  const { values } = binder;
  const floating = commonFloatType(left.type, right.type);
  if (floating)
    return floatComparison(
      binder,
      operator,
      floating,
      [left, right].map((side) => converted(binder, side, floating, at)),
      at,
    );
  const type =
    left.type.kind === 'integer' && right.type.kind === 'integer' ? commonType(left.type, right.type) : pointerTo(VOID);
  const sides = [left, right].map((side) => converted(binder, side, type, at));
  if (operator === '>' || operator === '<=') sides.reverse();
  const relation = operator === '==' || operator === '!=' ? '==' : '<';
  const plain =
    relation === '<' && type.kind === 'pointer'
      ? values.between(relation, sides[0], sides[1])
      : values.binary(relation, isSigned(type), sides[0], sides[1]);
  return operator === '!=' || operator === '<=' || operator === '>=' ? values.not(plain) : plain;
}

export function applyUnary(binder: Binder, operator: string, operand: Operand, at: number): Scalar {
  const { values } = binder;
  if (operator === '!') return fromTruth(binder, values.not(truth(binder, operand, at)));
  if (operand.type.kind === 'float' && operator !== '~') {
    const { type, value } = scalar(binder, operand, at);
    return { type, value: operator === '-' ? negatedFloat(binder, value) : value };
  }
  const given = integer(binder, operand, at);
  const type = promoted(given.type);
  const value = converted(binder, given, type, at);
  if (operator === '-') return arithmetic(binder, '-', { type, value: values.number(type.width, 0) }, value, at);
  return { type, value: operator === '~' ? values.not(value) : value };
}

/** `&&`, `||` and `==>`. `right` is bound only here, because its code must not run before the left side has decided. */
export function applyLogical(
  binder: Binder,
  operator: string,
  left: Operand,
  right: () => Operand,
  at: number,
): Scalar {
  const { values } = binder;
  const condition = truth(binder, left, at);
  const rest = (): Operand => ({ type: BOOLEAN, value: truth(binder, right(), at) });
  const settled = (): Operand => ({ type: BOOLEAN, value: operator === '&&' ? values.false : values.true });
  const arms = operator === '||' ? [settled, rest] : [rest, settled];
  return fromTruth(binder, truth(binder, choose(binder, condition, arms, at, BOOLEAN), at));
}

/** Evaluates one of two operands. Where neither has side effects, that is one expression and no branch. */
export function choose(
  binder: Binder,
  condition: Expression,
  arms: readonly (() => Operand)[],
  at: number,
  given?: Type,
): Operand {
  const { values } = binder;
  const bound = arms.map((arm) =>
    binder.capture((): Operand => {
      const operand = arm();
      return operand.type.kind === 'void' || operand.type.kind === 'record' ? operand : scalar(binder, operand, at);
    }),
  );
  const type = given ?? typeOfChoice(bound[0][0], bound[1][0]);
  const isPlain = bound.every(([, code]) => code.length === 0) || condition.kind === 'constant';
  if (isPlain && isScalar(type)) {
    const conversions = bound.map(([operand]) => binder.capture(() => converted(binder, operand, type, at)));
    const taken = values.numberOf(condition) === 0n ? 1 : 0;
    if (condition.kind === 'constant') binder.emitAll([...bound[taken][1], ...conversions[taken][1]]);
    if (condition.kind === 'constant' || conversions.every(([, code]) => code.length === 0))
      return { type, value: values.choice(condition, conversions[0][0], conversions[1][0]) };
  }
  const result = type.kind === 'void' ? undefined : operandOf(binder.temporary(type, at));
  const [otherwise, end] = [newLabel(), newLabel()];
  const emitArm = ([operand, code]: [Operand, Pending[]]): void => {
    binder.emitAll(code);
    if (result) store(binder, result, operand, at);
    else discard(binder, operand, at);
  };
  binder.emit({ kind: 'jump', at, label: otherwise, when: values.not(condition) });
  emitArm(bound[0]);
  binder.emit({ kind: 'jump', at, label: end });
  binder.mark(otherwise);
  emitArm(bound[1]);
  binder.mark(end);
  return result ? { ...result, isConst: true } : { type };
}

function typeOfChoice(left: Operand, right: Operand): Type {
  const types = [left.type, right.type];
  if (types.some(({ kind }) => kind === 'void')) return VOID;
  if (left.type.kind === 'integer' && right.type.kind === 'integer') return commonType(left.type, right.type);
  const floating = commonFloatType(left.type, right.type);
  if (floating) return floating;
  const pointers = [left, right].filter(({ type }) => type.kind === 'pointer');
  return (pointers.find(({ value }) => value?.kind !== 'constant') ?? pointers.find(isTyped) ?? pointers[0] ?? left)
    .type;
}

const isTyped = ({ type }: Operand): boolean => type.kind === 'pointer' && type.target.kind !== 'void';
