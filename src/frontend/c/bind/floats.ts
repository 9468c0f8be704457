import { fail, unsupported } from '../../errors.js';
import { ROUNDING, ROUNDING_BITS } from '../float/format.js';
import type { Expression } from '../program/code.js';
import type { FloatOperation } from '../program/floats.js';
import { describeType, LONG_DOUBLE, type FloatType, type ScalarType, type Type } from '../program/types.js';
import type { Binder } from './binder.js';
import { accessOf } from './values.js';

/** It may be declared, so that headers can be read. */
export function refuseLongDouble(type: Type, at: number): void {
  if (type === LONG_DOUBLE) unsupported(at, "computing with 'long double'");
}

/** Without a `mode` it rounds as `fesetround` last said; the constants of static variables always round to nearest. */
export function floatOperation(
  { values, linker, routine }: Binder,
  operation: FloatOperation,
  operands: readonly Expression[],
  at: number,
  mode?: Expression,
): Expression {
  const variable = routine && linker.roundingMode;
  const current = variable
    ? values.resize(values.resize(values.load(accessOf(variable)), 2), ROUNDING_BITS)
    : values.number(ROUNDING_BITS, ROUNDING.nearest);
  return values.float(operation, operands, mode ?? current, at);
}

/** One of the two types is a floating one. */
export function floatConversion(
  binder: Binder,
  value: Expression,
  from: ScalarType,
  to: ScalarType,
  at: number,
): Expression {
  if (from.kind === 'pointer' || to.kind === 'pointer')
    fail(at, `'${describeType(from)}' cannot be converted to '${describeType(to)}'`);
  refuseLongDouble(to, at);
  if (from === to) return value;
  if (to.kind === 'integer' && to.isBoolean) return isNonzeroFloat(binder, value);
  return floatOperation(binder, { name: 'convert', from, type: to }, [value], at);
}

export const isNonzeroFloat = ({ values }: Binder, value: Expression): Expression =>
  values.isNonzero(values.resize(value, value.width - 1));

export function negatedFloat({ values }: Binder, value: Expression): Expression {
  return values.binary('^', false, value, values.number(value.width, 1n << BigInt(value.width - 1)));
}

/** Every comparison but `!=` is false of a NaN. */
export function floatComparison(
  binder: Binder,
  operator: string,
  type: FloatType,
  sides: Expression[],
  at: number,
): Expression {
  const name = operator === '==' || operator === '!=' ? 'equal' : operator.length === 1 ? 'less' : 'atMost';
  const holds = floatOperation(binder, { name, type }, operator[0] === '>' ? sides.toReversed() : sides, at);
  return operator === '!=' ? binder.values.not(holds) : holds;
}
