// Passing arguments and results between frames.
import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import { converted } from '../program/arithmetic.js';
import type { Argument, InstructionOf, Routine, Variable } from '../program/code.js';
import { areCompatible, commonFloatType, isScalar, sizeOf, widthOf, type Type } from '../program/types.js';
import { copyBlock } from './blocks.js';
import type { Context, CallFrame } from './contexts.js';
import type { Evaluator } from './evaluator.js';
import { fixed } from './offsets.js';
import { locate, type Located } from './places.js';

export interface Passed {
  readonly type: Type;
  readonly value: Term | Located;
}

export function evaluateArguments(evaluator: Evaluator, operands: readonly Argument[]): Passed[] {
  return operands.map((operand) => ({
    type: operand.type,
    value:
      'value' in operand
        ? evaluator.value(operand.value)
        : locate(evaluator, operand.place, sizeOf(operand.type), false),
  }));
}

function whole({ world, terms }: Evaluator, variable: Variable, frame: CallFrame): Located {
  const target = { object: world.objectOf(variable, frame), when: terms.true, offset: fixed(0) };
  return { targets: [target], isValid: terms.true, isSure: true };
}

/** A call without a prototype, or through a cast, may pass another type than the function takes. */
function pass(
  evaluator: Evaluator,
  { type, value }: Passed,
  variable: Variable,
  frame: CallFrame,
  at: number,
): Term | undefined {
  const { terms } = evaluator;
  const [target, wanted] = [whole(evaluator, variable, frame), variable.type];
  if (
    !('targets' in value) &&
    isScalar(type) &&
    isScalar(wanted) &&
    (type === wanted || !commonFloatType(type, wanted))
  ) {
    const result = converted(terms, value, type, wanted);
    evaluator.write(target, 0, terms.resize(result, 8 * sizeOf(wanted)));
    return result;
  }
  if (!('targets' in value) || !areCompatible(type, wanted))
    fail(at, 'this call does not fit the definition of its function');
  copyBlock(evaluator, target, value, sizeOf(wanted));
  return undefined;
}

export function fits({ parameters, type }: Routine, call: InstructionOf<'call'>): boolean {
  return call.operands.length >= parameters.length && (!type.isVariadic || parameters.length === call.operands.length);
}

export function enter(
  evaluator: Evaluator,
  callee: Context,
  call: InstructionOf<'call'>,
  passed: readonly Passed[],
): void {
  const { state, world } = evaluator;
  const { routine, frame } = callee;
  routine.parameters.forEach((parameter, index) => {
    const value = pass(evaluator, passed[index], parameter, frame, call.at);
    if (value && !routine.isLibrary && isScalar(parameter.type))
      evaluator.show(call.at, { text: parameter.name, type: parameter.type }, value);
  });
  if (routine.rest) {
    const { pointers } = world;
    const value = call.rest
      ? evaluator.value({ kind: 'address', place: call.rest, width: 64, depth: 0 })
      : pointers.to(pointers.invalid);
    pass(evaluator, { type: routine.rest.type, value }, routine.rest, frame, call.at);
  }
  [state.context, state.position] = [callee, 0];
}

export function leave(evaluator: Evaluator): void {
  const { state, store, terms } = evaluator;
  const { routine, frame, parent, callPosition } = state.context;
  const call = parent!.routine.code![callPosition] as InstructionOf<'call'>;
  if (call.result && routine.result) {
    const { type } = routine.result;
    const located = whole(evaluator, routine.result, frame);
    const value = isScalar(type) ? terms.resize(evaluator.read(located, 0, sizeOf(type)), widthOf(type)) : located;
    pass(evaluator, { type, value }, call.result, parent!.frame, call.at);
  } else if (call.result) declare(evaluator, call.result, parent!.frame, false);
  for (const { banks } of frame.objects.values()) for (const bank of banks) store.contents.delete(bank);
  state.laps.delete(frame);
  [state.context, state.position] = [parent!, callPosition + 1];
}

export function declare(
  { world, memory, store }: Evaluator,
  variable: Variable,
  frame: CallFrame,
  isZeroed: boolean,
): void {
  for (const bank of world.objectOf(variable, frame).banks) {
    store.set(bank, isZeroed ? memory.uniform(bank) : memory.arbitrary(bank));
    if (!isZeroed) world.unset.set(bank, store.get(bank)!);
  }
}

/** Ends a local variable. Pointers to it become invalid, and stay so when its frame is used again. */
export function retire(evaluator: Evaluator, variable: Variable): void {
  const { world, memory, store, terms } = evaluator;
  const { pointers, heap } = world;
  const object = evaluator.objectOf(variable);
  if (object.banks.length === 0 || !store.get(object.banks[0])) return;
  if (variable.ownsTarget) heap.free(evaluator, store.term(object.banks[0]));
  for (const bank of object.banks) store.contents.delete(bank);
  memory.mapPointers(store, (pointer) => pointers.redirected(pointer, object, terms.true, pointers.invalid));
}
