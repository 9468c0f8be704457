import type * as Syntax from '../../../../grammar/c/syntax.js';
import { counted } from '../../../source/wording.js';
import { fail } from '../../errors.js';
import type { Argument, Place, Routine } from '../program/code.js';
import * as Types from '../program/types.js';
import type { Binder } from './binder.js';
import { builtinNamed } from './builtins.js';
import { bindExpression, routineOperand } from './expressions.js';
import { converted, describeOperand, operandOf, scalar, snapshot, store } from './operands.js';
import type { Operand } from './scope.js';
import { memberOf, placeOf } from './values.js';

export function bindCall(binder: Binder, syntax: Syntax.ExpressionOf<'call'>): Operand {
  const { linker, scope } = binder;
  const { callee, at } = syntax;
  const meaning = callee.kind === 'name' ? scope.find(callee.name) : undefined;
  const isGlobal =
    !meaning || (meaning.kind === 'routine' && callee.kind === 'name' && meaning.routine.name === callee.name);
  const builtin = callee.kind === 'name' && isGlobal ? builtinNamed(linker, callee.name) : undefined;
  if (builtin) return builtin(binder, syntax);
  // As in C89, a function that was never declared returns `int`.
  const target =
    callee.kind === 'name' && !meaning
      ? routineOperand(linker.withLibraryBody(linker.implicitRoutine(scope, callee)))
      : bindExpression(binder, callee);
  return emitCall(
    binder,
    target,
    syntax.operands.map((operand) => bindExpression(binder, operand)),
    at,
  );
}

export function emitCall(binder: Binder, target: Operand, given: readonly Operand[], at: number): Operand {
  const { type: pointer, value: callee } = scalar(binder, target, at);
  const type = pointer.kind === 'pointer' ? pointer.target : pointer;
  if (type.kind !== 'function') fail(at, `${describeOperand(target)} cannot be called`);
  const routine = callee.kind === 'routine' ? callee.routine : undefined;
  const named = type.parameters?.length ?? given.length;
  if (given.length < named || (given.length > named && !type.isVariadic))
    fail(
      at,
      `${routine ? `'${routine.name}'` : 'the function'} takes ${counted(named, 'argument')}, not ${given.length}`,
    );
  if (type.result.kind !== 'void' && !Types.isComplete(type.result))
    fail(at, `'${Types.describeType(type.result)}' is not defined`);

  const channel = routine?.channel === binder.routine?.channel ? undefined : routine?.channel;
  // What a thread reads for the arguments, it reads before it has the channel's lock.
  const ready = channel === undefined ? given : given.map((operand) => snapshot(binder, operand, at));
  const operands = ready.map((operand, index) => argumentOf(binder, operand, type.parameters?.[index], at));
  const result = type.result.kind === 'void' ? undefined : binder.temporary(type.result, at);
  const rest = type.isVariadic && mayHaveBody(binder, routine) ? inRow(binder, operands.splice(named), at) : undefined;
  if (channel !== undefined) binder.emit({ kind: 'lock', at, channel });
  binder.emit({ kind: 'call', at, callee, operands, rest, result });
  if (channel !== undefined) binder.emit({ kind: 'unlock', at });
  return result ? { ...operandOf(result), isConst: true } : { type: Types.VOID };
}

const mayHaveBody = ({ linker }: Binder, routine?: Routine): boolean =>
  !routine || routine.name.includes('.') || linker.definedNames.has(routine.name);

function argumentOf(binder: Binder, operand: Operand, parameter: Types.Type | undefined, at: number): Argument {
  const type = parameter ?? operand.type;
  if (type.kind === 'record') {
    if (!Types.areCompatible(type, operand.type) || !Types.isComplete(type))
      fail(at, `${describeOperand(operand)} cannot be passed as '${type.name}'`);
    return { type, place: operand.place! };
  }
  const own = scalar(binder, operand, at);
  const promoted =
    own.type.kind === 'integer' ? Types.promoted(own.type) : own.type === Types.FLOAT ? Types.DOUBLE : own.type;
  const wanted = parameter ?? promoted;
  if (!Types.isScalar(wanted)) fail(at, `nothing can be passed as '${Types.describeType(wanted)}'`);
  return { type: wanted, value: converted(binder, own, wanted, at) };
}

/** Puts arguments one after another, each at a multiple of eight bytes, where `va_arg` finds them. */
function inRow(binder: Binder, operands: readonly Argument[], at: number): Place {
  const slots = operands.map(({ type }) => Math.ceil(Types.sizeOf(type) / 8));
  const count = slots.reduce((sum, each) => sum + each, 0);
  const variable = binder.temporary({ kind: 'array', element: Types.pointerTo(Types.VOID), count }, at);
  variable.isExposed = true;
  binder.emit({ kind: 'declare', at, variable, isZeroed: true });
  let offset = 0;
  for (const [index, operand] of operands.entries()) {
    store(binder, { type: operand.type, place: memberOf(placeOf(variable), offset) }, operand, at);
    offset += 8 * slots[index];
  }
  return placeOf(variable);
}
