import type { Binder } from './binder.js';
import { converted, integer, type Scalar } from './operands.js';
import type { Operand } from './scope.js';
import type { Expression } from '../program/code.js';
import { bitVector, INT, sizeOf, type IntegerType } from '../program/types.js';
import { fail } from '../../errors.js';

/** One bit of an integer, or the slice between two constant indices. Either is unsigned, and can be assigned. */
export function bitsOf(
  binder: Binder,
  whole: Operand,
  at: number,
  given: Scalar<IntegerType> | readonly bigint[],
): Operand {
  const { values } = binder;
  const { value } = integer(binder, whole, at);
  const declared = whole.type as IntegerType;
  const { left, right } = declared.range ?? { left: declared.width - 1, right: 0 };
  const number = (value: number): Expression => values.number(32, value);
  let [low, width]: [Expression, number] = [number(0), 1];
  if ('type' in given) {
    const index = converted(binder, given, INT, at);
    const position =
      left >= right ? values.binary('-', true, index, number(right)) : values.binary('-', true, number(right), index);
    // A zero that is shifted that far adds nothing, and brings the check that the bit exists.
    const probe = values.binary('>>', false, values.number(declared.width, 0), position, at);
    low = values.binary('+', true, position, values.resize(probe, 32));
  } else {
    const [high, lowest] = given.map((index) => (left >= right ? Number(index) - right : right - Number(index)));
    if (lowest < 0 || high >= declared.width || high < lowest)
      fail(at, `[${given.join(':')}] is not a slice of [${left}:${right}]`);
    [low, width] = [number(lowest), high - lowest + 1];
  }
  const type = bitVector(false, width - 1);
  if (!whole.place) return { type, value: values.resize(values.binary('>>', false, value, low, at), width) };
  const field = {
    low: values.binary('+', true, whole.field?.low ?? number(0), low),
    width,
    size: whole.field?.size ?? sizeOf(declared),
  };
  return { type, place: whole.place, field, isConst: whole.isConst };
}
