// Reading, converting and storing operands.
import { fail } from '../../errors.js';
import { rootOf, type Access, type Expression, type Variable } from '../program/code.js';
import {
  areCompatible,
  commonFloatType,
  describeType,
  INT,
  isComplete,
  isScalar,
  isSigned,
  pointerTo,
  widthOf,
  type IntegerType,
  type ScalarType,
  type Type,
} from '../program/types.js';
import type { Binder } from './binder.js';
import { floatConversion, isNonzeroFloat, refuseLongDouble } from './floats.js';
import type { Operand } from './scope.js';
import { accessOf, placeOf, wholeAccess } from './values.js';

export interface Scalar<Kind extends ScalarType = ScalarType> {
  readonly type: Kind;
  readonly value: Expression;
}

/** A deeper expression goes through a temporary, so that evaluating it cannot overflow the stack. */
const DEEPEST_EXPRESSION = 100;

export const operandOf = (variable: Variable): Operand => ({
  type: variable.type,
  place: placeOf(variable),
  isConst: variable.isConst,
});

export const describeOperand = ({ type, instance }: Operand): string =>
  instance ? `the ${instance.definition.keyword} '${instance.path}'` : `'${describeType(type)}'`;

function accessTo({ type, place, field }: Operand): Access {
  return field ? { place: place!, ...field } : wholeAccess(place!, type as ScalarType);
}

/** The operand's value. An array or a function stands for its address. */
export function scalar(binder: Binder, operand: Operand, at: number): Scalar {
  const { values } = binder;
  const { type, place, field } = operand;
  if (type.kind === 'array') return { type: pointerTo(type.element), value: values.address(place!) };
  if (type.kind === 'function') return { type: pointerTo(type), value: operand.value! };
  if (!isScalar(type)) fail(at, `a number or a pointer is needed here, not ${describeOperand(operand)}`);
  refuseLongDouble(type, at);
  const known = place?.kind === 'variable' && !field ? place.variable.known : undefined;
  let value = operand.value ?? known ?? values.load(accessTo(operand));
  if (value.depth > DEEPEST_EXPRESSION)
    value = keep(binder, { type, value: values.resize(value, widthOf(type), isSigned(type)) }, at).value;
  const becomesInt = field && field.width < 32 && type.kind === 'integer' && !type.range;
  const result = becomesInt ? INT : type;
  return { type: result, value: values.resize(value, widthOf(result), isSigned(type)) };
}

export function integer(binder: Binder, operand: Operand, at: number): Scalar<IntegerType> {
  const { type, value } = scalar(binder, operand, at);
  return type.kind === 'integer' ? { type, value } : fail(at, `an integer is needed here, not '${describeType(type)}'`);
}

export function converted(binder: Binder, operand: Operand, to: ScalarType, at: number): Expression {
  const { type, value } = scalar(binder, operand, at);
  return commonFloatType(type, to)
    ? floatConversion(binder, value, type, to, at)
    : binder.values.convert(value, type, to, at);
}

/** One bit. */
export function truth(binder: Binder, operand: Operand, at: number): Expression {
  const { type, value } = scalar(binder, operand, at);
  return type.kind === 'float' ? isNonzeroFloat(binder, value) : binder.values.isNonzero(value);
}

export const fromTruth = (binder: Binder, bit: Expression): Scalar => ({
  type: INT,
  value: binder.values.resize(bit, 32),
});

/** The value as it is now, whatever is assigned later. */
export function keep(binder: Binder, { type, value }: Scalar, at: number): Scalar {
  if (value.kind === 'constant') return { type, value };
  const access = accessOf(binder.temporary(type, at));
  binder.emit({ kind: 'assign', at, access, value });
  return { type, value: binder.values.load(access) };
}

/** The same for any operand. */
export function snapshot(binder: Binder, operand: Operand, at: number): Operand {
  if (operand.type.kind === 'void') return { type: operand.type };
  if (operand.type.kind !== 'record') return keep(binder, scalar(binder, operand, at), at);
  const copy = operandOf(binder.temporary(operand.type, at));
  store(binder, copy, operand, at);
  return { ...copy, isConst: true };
}

/** Evaluates an operand for its run-time checks alone. */
export function discard(binder: Binder, operand: Operand, at: number): void {
  if (!isScalar(operand.type)) return;
  const { value } = scalar(binder, operand, at);
  const isPlain = value.kind === 'constant' || (value.kind === 'load' && value.access.place.kind === 'variable');
  if (!isPlain) binder.emit({ kind: 'evaluate', at, value });
}

export function requireAssignable(operand: Operand, at: number): void {
  const { type, place, isConst } = operand;
  if (!place || !(isScalar(type) || type.kind === 'record')) fail(at, 'this cannot be assigned');
  const root = rootOf(place);
  if (isConst)
    fail(
      at,
      `${root.kind === 'variable' && !root.variable.isTemporary ? `'${root.variable.name}'` : 'this'} is read-only`,
    );
}

/** `text` names the target in counterexamples. */
export function store(binder: Binder, target: Operand, source: Operand, at: number, text?: string): void {
  const { type } = target;
  if (isScalar(type)) {
    const access = accessTo(target);
    const value = binder.values.resize(converted(binder, source, type, at), access.width);
    guideAllocation(binder, value, type);
    return binder.emit({ kind: 'assign', at, access, value, shown: text === undefined ? undefined : { text, type } });
  }
  if (type.kind !== 'record' || !isComplete(type) || !areCompatible(type, source.type) || !isComplete(source.type))
    fail(at, `${describeOperand(source)} cannot be converted to ${describeOperand(target)}`);
  const size = binder.values.number(64, type.size);
  binder.emit({ kind: 'copy', at, target: target.place!, source: source.place!, size });
}

/** Where `value` comes straight from `malloc`, the type that it is given suggests the layout of the memory. */
export function guideAllocation(binder: Binder, value: Expression, type: Type): void {
  const last = binder.code.at(-1);
  if (last?.kind !== 'allocate' || type.kind !== 'pointer' || !isComplete(type.target)) return;
  const place = value.kind === 'load' ? value.access.place : undefined;
  if (place?.kind === 'variable' && place.variable === last.result) last.element = type.target;
}
