// Functions that become instructions.
import type * as Syntax from '../../../../grammar/c/syntax.js';
import { counted } from '../../../source/wording.js';
import { fail } from '../../errors.js';
import { ROUNDING_BITS } from '../float/format.js';
import type { Claim, Expression, Place } from '../program/code.js';
import {
  CHAR,
  DOUBLE,
  FLOAT,
  INT,
  pointerTo,
  SIZE,
  UNSIGNED_CHAR,
  VOID,
  type ScalarType,
  type Type,
} from '../program/types.js';
import type { Binder } from './binder.js';
import { bindExpression, conditionOf, unevaluated } from './expressions.js';
import { floatOperation } from './floats.js';
import type { Linker } from './linker.js';
import { converted, fromTruth, operandOf } from './operands.js';
import type { Operand } from './scope.js';
import { spellExpression } from './spelling.js';

type Call = Syntax.ExpressionOf<'call'>;
type Builtin = (binder: Binder, call: Call) => Operand;

const NOTHING: Operand = { type: VOID };
const POINTER = pointerTo(VOID);

function taking(
  types: readonly ScalarType[],
  emit: (binder: Binder, operands: Expression[], call: Call) => Operand | void,
): Builtin {
  return (binder, call) => {
    const { operands, at } = call;
    if (operands.length !== types.length)
      fail(at, `this function takes ${counted(types.length, 'argument')}, not ${operands.length}`);
    const given = operands.map((operand, index) =>
      converted(binder, bindExpression(binder, operand), types[index], at),
    );
    return emit(binder, given, call) ?? NOTHING;
  };
}

/** What lies deeper in a condition is left out of its text. */
const CLAIM_DEPTH = 12;

const claiming =
  (verb: Claim['verb']): Builtin =>
  (binder, { operands, at }) => {
    if (operands.length === 0 || operands.length > 2) fail(at, `'${verb}' takes a condition`);
    const { isWatching } = binder;
    binder.isWatching = verb !== 'assume';
    const condition = conditionOf(binder, operands[0]);
    binder.isWatching = isWatching;
    binder.claim(verb, at, condition, `${verb}(${spellExpression(operands[0], CLAIM_DEPTH)})`);
    return NOTHING;
  };

const emitting = (kind: 'cycle' | 'drive'): Builtin => taking([], (binder, _, { at }) => binder.emit({ kind, at }));
/** The last three are how other headers and other checkers spell a failed assertion. */
const ABORTS = ['abort', '__builtin_trap', '__assert_fail', '__VERIFIER_error', 'reach_error'];

const aborting: Builtin = (binder, { at }) => {
  binder.claimLabel ??= 'abort';
  binder.claim('assert', at, binder.values.false);
  binder.emit({ kind: 'exit', at });
  return NOTHING;
};

const exiting = taking([INT], (binder, [status], { at }) => {
  binder.checkStatus(status, at);
  binder.emit({ kind: 'exit', at });
});

const target = (pointer: Expression, at: number): Place => ({ kind: 'target', pointer, at });

function allocate(binder: Binder, size: Expression, isZeroed: boolean, { operands, at }: Call): Operand {
  const result = binder.temporary(POINTER, at);
  const element = operands.map((operand) => measuredIn(binder, operand)).find((type) => type);
  binder.emit({ kind: 'allocate', at, result, size, isZeroed, element });
  return { ...operandOf(result), isConst: true };
}

/** The type that a `sizeof` in a size speaks of. */
function measuredIn(binder: Binder, syntax: Syntax.Expression, depth = 4): Type | undefined {
  if (syntax.kind === 'sizeof') return unevaluated(binder, syntax.operand).type;
  if (syntax.kind !== 'binary' || depth === 0) return undefined;
  return measuredIn(binder, syntax.left, depth - 1) ?? measuredIn(binder, syntax.right, depth - 1);
}

/** These mean the same whatever body a file gives them, as it may in order to be compiled. */
const VERIFICATION = new Map<string, Builtin>([
  ...['assert', '__CPROVER_assert', '__VERIFIER_assert'].map((name) => [name, claiming('assert')] as const),
  ...['assume', '__CPROVER_assume', '__VERIFIER_assume'].map((name) => [name, claiming('assume')] as const),
  ['__CPROVER_cover', claiming('cover')],
  ['next_cycle', emitting('cycle')],
  ['next_timeframe', emitting('cycle')],
  ['set_inputs', emitting('drive')],
]);

/** What the library of `math-library.ts` is built on, for each of the two types. */
const FLOAT_PRIMITIVES = Object.entries({ f: FLOAT, '': DOUBLE }).flatMap(([suffix, type]) => {
  const operandTypes = {
    sqrt: [type],
    fma: [type, type, type],
    fmod: [type, type],
    scale: [type, INT],
    integral: [type, INT],
  };
  return (Object.keys(operandTypes) as (keyof typeof operandTypes)[]).map((name) => {
    const builtin = taking(operandTypes[name], (binder, operands, { at }) => {
      const mode = name === 'integral' ? binder.values.resize(operands.pop()!, ROUNDING_BITS) : undefined;
      return { type, value: floatOperation(binder, { name, type }, operands, at, mode) };
    });
    return [`__rtlprove_${name}${suffix}`, builtin] as const;
  });
});

const OTHERS = new Map<string, Builtin>(
  Object.entries({
    cover: claiming('cover'),
    ...Object.fromEntries(FLOAT_PRIMITIVES),
    ...Object.fromEntries(ABORTS.map((name) => [name, aborting])),
    ...Object.fromEntries(['exit', '_Exit', '_exit', 'quick_exit'].map((name) => [name, exiting])),
    __builtin_unreachable: taking([], (binder, _, { at }) => binder.claim('assert', at, binder.values.false)),
    malloc: taking([SIZE], (binder, [size], call) => allocate(binder, size, false, call)),
    calloc: taking([SIZE, SIZE], (binder, [count, size], call) =>
      allocate(binder, binder.values.sizeOfMany(count, size), true, call),
    ),
    free: taking([POINTER], (binder, [pointer], { at }) => binder.emit({ kind: 'free', at, pointer })),
    __builtin_next_arg: taking([], (binder, _, { at }) => {
      const rest = binder.routine?.rest ?? fail(at, "'va_start' needs a function that ends in '...'");
      return { ...operandOf(rest), type: pointerTo(CHAR) };
    }),
    __rtlprove_copy: taking([POINTER, POINTER, SIZE], (binder, [to, from, size], { at }) =>
      binder.emit({ kind: 'copy', at, target: target(to, at), source: target(from, at), size }),
    ),
    __rtlprove_fill: taking([POINTER, UNSIGNED_CHAR, SIZE], (binder, [to, byte, size], { at }) =>
      binder.emit({ kind: 'fill', at, target: target(to, at), byte, size }),
    ),
    __rtlprove_is_known: taking([SIZE], (binder, [operand]) =>
      fromTruth(binder, { kind: 'is-known', operand, width: 1, depth: operand.depth + 1 }),
    ),
    __rtlprove_allocated: taking([POINTER], (_, [operand]) => ({
      type: SIZE,
      value: { kind: 'allocated', operand, width: 64, depth: operand.depth + 1 },
    })),
  }),
);

export const isVerificationBuiltin = (name: string): boolean => VERIFICATION.has(name);

export function builtinNamed(linker: Linker, name: string): Builtin | undefined {
  return VERIFICATION.get(name) ?? (linker.definedNames.has(name) ? undefined : OTHERS.get(name));
}
