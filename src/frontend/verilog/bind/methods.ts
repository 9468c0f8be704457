import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';
import { constant, fold, stringConstant as text } from '../design/fold.js';
import { fromReal, toText } from '../design/logic.js';
import type { Expression } from '../design/tree.js';
import { describeType, INT, isUnpackedArray, REAL, sizeOf, vector, type EnumType } from '../design/types.js';
import type { Binder } from './binder.js';
import { constantInteger, constantValue, required } from './constants.js';
import { bindAssigned, bindSettled } from './expressions.js';
import { evaluatedOnce } from './sharing.js';
import { binary, checkedWidth, conditional, field, integer, sealed, settle } from './sizing.js';

const REDUCTIONS: Record<string, string> = { sum: '+', product: '*', and: '&', or: '|', xor: '^' };

/** The built-in methods of enums, strings and unpacked arrays. */
export function bindMethod(
  binder: Binder,
  target: Expression,
  name: string,
  args: readonly syntax.Argument[],
  at: number,
  body?: syntax.Expression,
): Expression {
  const { type } = target;
  if (body && !(isUnpackedArray(type) && Object.hasOwn(REDUCTIONS, name)))
    unsupported(at, `'${name}' with a 'with' clause`);
  const numbers = (): number[] =>
    args.map(({ value }) => (value ? constantInteger(binder, value) : fail(at, 'an argument is missing')));
  if (type.kind === 'enum')
    return evaluatedOnce(target, (value) => enumMethod(value, type, name, numbers()[0] ?? 1, at));
  if (type.kind === 'string' && name === 'len')
    return fold({ kind: 'intrinsic', type: INT, at, name, operands: [target] });
  if (type.kind === 'string' && name === 'getc' && args[0]?.value)
    return characterOf(binder, target, args[0].value, at);
  if (type.kind === 'string' && target.kind !== 'constant') unsupported(at, `'${name}' of a string variable`);
  if (type.kind === 'string' && /^i?compare$/.test(name) && args[0]?.value) {
    const texts = [target, constantValue(binder, args[0].value)].map((each) => toText(required(each).logic));
    const [left, right] = texts.map((each) => (name === 'compare' ? each : each.toLowerCase()));
    return integer(Number(left > right) - Number(left < right), at);
  }
  if (type.kind === 'string') return stringMethod(toText(required(target).logic), name, numbers(), at);
  if (!isUnpackedArray(type)) fail(at, `${describeType(type)} has no member '${name}'`);
  if (name === 'size') return integer(sizeOf(type), at);
  if (!Object.hasOwn(REDUCTIONS, name)) unsupported(at, `the array method '${name}'`);
  checkedWidth(type.width, at);
  return evaluatedOnce(target, (array) => {
    const elements = Array.from({ length: sizeOf(type) }, (_, position) => {
      const value = field(array, position * type.element.width, type.element);
      if (!body) return value;
      const scope = binder.scope.child();
      const iterator = args[0]?.value?.kind === 'name' ? args[0].value : { name: 'item', at };
      const index = type.left > type.right ? type.right + position : type.right - position;
      scope.declare({ name: iterator.name, at }, { kind: 'element', value, index });
      return sealed(bindSettled({ ...binder, scope }, body));
    });
    return sealed(settle(elements.reduce((all, each) => binary(REDUCTIONS[name], all, each, at))));
  });
}

/** `text[index]`, which is zero outside the string. */
export function characterOf(binder: Binder, target: Expression, index: syntax.Expression, at: number): Expression {
  const operands = [target, bindAssigned(binder, index, INT)];
  return fold({ kind: 'intrinsic', type: vector(8, true, false), at, name: 'getc', operands });
}

/** `array.sum(item) with (body)` */
export function bindWith(
  binder: Binder,
  { target, body, at }: Extract<syntax.Expression, { kind: 'with' }>,
): Expression {
  const [method, args] = target.kind === 'call' ? [target.callee, target.args] : [target, []];
  if (method.kind !== 'member') fail(at, "'with' must follow a method of an array");
  return bindMethod(binder, bindSettled(binder, method.target), method.name, args, method.at, body);
}

function enumMethod(target: Expression, type: EnumType, name: string, steps: number, at: number): Expression {
  const values = type.members.map(({ value }) => integer(value, at, type));
  const lookup = (result: (index: number) => Expression, otherwise: Expression): Expression => {
    const arms = values.map((value, index) => ({ condition: binary('==', target, value, at), body: result(index) }));
    return sealed(settle(conditional(arms, otherwise, at)));
  };
  switch (name) {
    case 'first':
      return values[0];
    case 'last':
      return values.at(-1)!;
    case 'num':
      return integer(values.length, at);
    case 'name':
      return lookup((index) => text(type.members[index].name, at), text('', at));
    case 'next':
    case 'prev': {
      const mask = (1n << BigInt(type.width)) - 1n;
      const invalid = constant({ value: 0n, unknown: type.fourState ? mask : 0n, floating: 0n }, type, at);
      return lookup((index) => values.at((index + (name === 'next' ? steps : -steps)) % values.length)!, invalid);
    }
    default:
      return fail(at, `an enum has no method '${name}'`);
  }
}

function stringMethod(value: string, name: string, [first, second]: number[], at: number): Expression {
  switch (name) {
    case 'atoreal':
      return constant(fromReal(parseFloat(value.replaceAll('_', '')) || 0), REAL, at);
    case 'substr':
      return text(first < 0 || second < first || second >= value.length ? '' : value.slice(first, second + 1), at);
    case 'toupper':
      return text(
        value.replace(/[a-z]/g, (letter) => letter.toUpperCase()),
        at,
      );
    case 'tolower':
      return text(
        value.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
        at,
      );
    case 'atohex':
    case 'atooct':
    case 'atobin': {
      const [prefix, pattern] = {
        atohex: ['0x0', /^[\da-f]*/i],
        atooct: ['0o0', /^[0-7]*/],
        atobin: ['0b0', /^[01]*/],
      }[name] as [string, RegExp];
      return integer(BigInt(prefix + pattern.exec(value.replaceAll('_', ''))![0]), at);
    }
    case 'atoi':
      return integer(BigInt(/^-?\d+/.exec(value.replaceAll('_', ''))?.[0] ?? 0), at);
    default:
      return unsupported(at, `the string method '${name}'`);
  }
}
