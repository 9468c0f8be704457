// Addresses, targets of pointers, elements and members.
import type * as Syntax from '../../../../grammar/c/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail } from '../../errors.js';
import { bitsOf } from './specc-slices.js';
import { rootOf, type Place } from '../program/code.js';
import * as Types from '../program/types.js';
import type { Binder } from './binder.js';
import { converted, describeOperand, integer, scalar } from './operands.js';
import { strideOf } from './operators.js';
import type { Operand } from './scope.js';
import { memberOf } from './values.js';

export function addressOf(binder: Binder, { type, place, value, field }: Operand, at: number): Operand {
  if (type.kind === 'function') return { type: Types.pointerTo(type), value };
  if (!place || field || type.kind === 'event') fail(at, 'this has no address');
  return { type: Types.pointerTo(type), value: binder.values.address(place) };
}

export function targetOf(binder: Binder, operand: Operand, at: number): Operand {
  const { type, value } = scalar(binder, operand, at);
  if (type.kind !== 'pointer') fail(at, `a pointer is needed here, not '${Types.describeType(type)}'`);
  if (type.target.kind === 'function') return { type: type.target, value };
  return { type: type.target, place: { kind: 'target', pointer: value, at } };
}

export function elementOf(binder: Binder, whole: Operand, position: Operand, at: number): Operand {
  if (whole.type.kind === 'integer' && whole.type.range)
    return bitsOf(binder, whole, at, integer(binder, position, at));
  if (whole.type.kind === 'integer') [whole, position] = [position, whole];
  if (whole.type.kind !== 'array' && whole.type.kind !== 'pointer')
    fail(at, `an array or a pointer is needed here, not ${describeOperand(whole)}`);
  const index = converted(binder, integer(binder, position, at), Types.LONG, at);
  const base = whole.type.kind === 'array' ? whole : targetOf(binder, whole, at);
  const type = whole.type.kind === 'array' ? whole.type.element : base.type;
  const stride = strideOf(Types.pointerTo(type), at);
  const count = whole.type.kind === 'array' ? whole.type.count : undefined;
  // A last member of one element or none is the old way to write one of any length.
  const isOpenEnded = count !== undefined && count <= 1 && rootOf(base.place!).kind === 'target';
  const place: Place = {
    kind: 'element',
    whole: base.place!,
    index,
    stride,
    count: isOpenEnded ? undefined : count,
    at,
  };
  return { type, place, isConst: base.isConst };
}

export function selectMember(binder: Binder, whole: Operand, { name, at }: Syntax.Identifier): Operand {
  const { type } = whole;
  if (type.kind !== 'record') fail(at, `${describeOperand(whole)} has no members`);
  if (!type.members) fail(at, `'${type.name}' is not defined`);
  const path = Types.pathToMember(type, name);
  if (!path)
    fail(
      at,
      `'${type.name}' has no member '${name}'${suggestion(
        name,
        type.members.flatMap((each) => each.name ?? []),
      )}`,
    );
  return path.reduce((outer, member) => memberOperand(binder, outer, member), whole);
}

export function memberOperand(
  binder: Binder,
  { place, isConst }: Operand,
  { type, offset, field }: Types.Member,
): Operand {
  const bits = field && { ...field, low: binder.values.number(32, field.low) };
  return { type, place: memberOf(place!, offset), field: bits, isConst };
}
