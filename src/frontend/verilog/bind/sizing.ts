/**
 * The rules of clauses 11.6 and 11.8. An operator is first built with its self-determined type, and is then settled,
 * exactly once, at the type of its context.
 */
import { allOnes } from '../../../ir/terms/term.js';
import { fail, unsupported } from '../../errors.js';
import { constant, fold, stringConstant } from '../design/fold.js';
import { COMPARISONS, fromReal, known, resize, toText } from '../design/logic.js';
import { operandsOf } from '../design/traverse.js';
import type { Binary, Constant, Expression } from '../design/tree.js';
import { describeType, INT, isEquivalent, LOGIC, REAL, SHORTREAL, vector, type Type } from '../design/types.js';
import { LIMITS } from '../design/limits.js';

const ARITHMETIC = new Set(['+', '-', '*', '/', '%', '&', '|', '^']);
const LEFT_SIZED = new Set(['<<', '>>', '>>>', '**']);
const ON_REALS = new Set(['+', '-', '*', '/', '**', '==', '<', '<=', '>', '>=']);
const NEGATED: Record<string, string> = {
  '!=': '==',
  '!==': '===',
  '!=?': '==?',
  '~&': '&',
  '~|': '|',
  '~^': '^',
  '^~': '^',
};

export const integer = (value: number | bigint, at: number, type = INT): Constant =>
  constant(known(BigInt(value), type.width), type, at);

export const settle = (expression: Expression): Expression => settleAt(expression, expression.type);

/** `expression` as an operand of the integral type `type`, which is at least as wide. */
function settleAt(expression: Expression, type: Type): Expression {
  if (expression.type.kind === 'real') return expression;
  const spine: Binary[] = [];
  let leftmost = expression;
  for (; leftmost.kind === 'binary' && takesContext(leftmost.operator); leftmost = leftmost.left) spine.push(leftmost);
  let result = settleOperand(leftmost, type);
  for (let index = spine.length - 1; index >= 0; index--) {
    const { operator, right, at } = spine[index];
    result = fold({
      kind: 'binary',
      type,
      at,
      operator,
      left: result,
      right: ARITHMETIC.has(operator) ? settleAt(right, type) : right,
    });
  }
  return result;
}

const takesContext = (operator: string): boolean => ARITHMETIC.has(operator) || LEFT_SIZED.has(operator);

function settleOperand(expression: Expression, type: Type): Expression {
  if (expression.kind === 'unary' && '+-~'.includes(expression.operator)) {
    return fold({ ...expression, type, operand: settleAt(expression.operand, type) });
  }
  if (expression.kind === 'conditional') {
    const arms = expression.arms.map(({ condition, body }) => ({ condition, body: settleAt(body, type) }));
    return fold({ ...expression, type, arms, otherwise: settleAt(expression.otherwise, type) });
  }
  if (expression.type.width === type.width && expression.type.signed === type.signed) return expression;
  if (expression.kind !== 'constant')
    return { kind: 'conversion', type, at: expression.at, operand: expression, extendsSign: type.signed };
  const { logic, fills = false, at, name, pruned } = expression;
  return {
    ...constant(resize(logic, expression.type.width, type.width, type.signed || fills), type, at),
    name,
    pruned,
  };
}

/** A settled operand as a value of another type. No context reaches through it. */
export function converted(operand: Expression, type: Type): Expression {
  return fold({ kind: 'conversion', type, at: operand.at, operand, extendsSign: operand.type.signed });
}

/** A settled expression, closed to the context that it is then used in. */
export const sealed = (operand: Expression): Expression => converted(operand, operand.type);

/** An unsettled expression as it is assigned to `type`. */
export function assigned(expression: Expression, type: Type, cast = false): Expression {
  const from = expression.type;
  if (type.kind === 'string' && from.width > type.width && expression.kind === 'constant') {
    fail(expression.at, `this string is longer than the limit of ${LIMITS.stringLength} characters`);
  }
  if (!cast && type.kind === 'enum' && from.kind === 'enum' && type.at !== from.at) mismatch(expression, type);
  if (type.packed && from.packed) {
    const value = settleAt(expression, type.width > from.width ? vector(type.width, from.signed) : from);
    const unchanged = value.kind !== 'constant' && value.type.width === type.width && !cast;
    return unchanged ? value : cast ? converted(value, type) : implicitlyConverted(value, type);
  }
  const numeric = (each: Type): boolean => each.packed || each.kind === 'real';
  const bitStream = cast && from.width === type.width && from.kind !== 'real' && type.kind !== 'real';
  if (!(numeric(type) && numeric(from)) && !isEquivalent(type, from) && !bitStream) mismatch(expression, type);
  return converted(settle(expression), type);
}

function implicitlyConverted(value: Expression, type: Type): Expression {
  const result = converted(value, type);
  if (result.kind === 'conversion') return { ...result, isImplicit: true };
  const spare = value.type.width - type.width;
  if (value.kind !== 'constant' || result.kind !== 'constant' || spare <= 0) return result;
  const dropped = value.logic.value >> BigInt(type.width);
  return dropped === 0n || (spare > 1 && dropped === allOnes(spare)) ? result : { ...result, isTruncated: true };
}

function mismatch({ at, type }: Expression, wanted: Type): never {
  fail(at, `cannot convert ${describeType(type)} to ${describeType(wanted)}`);
}

export function integral(expression: Expression): Expression {
  if (!expression.type.packed)
    fail(expression.at, `expected an integral value, but found ${describeType(expression.type)}`);
  return expression;
}

/** The type at which several operands are compared or chosen among. */
export function commonType(operands: readonly Expression[]): Type {
  const [{ type: first }] = operands;
  const aggregate = operands.find(({ type }) => !type.packed && type.kind !== 'real');
  if (aggregate) {
    for (const operand of operands) if (!isEquivalent(operand.type, aggregate.type)) mismatch(operand, aggregate.type);
    return aggregate.type;
  }
  const reals = operands.filter(({ type }) => type.kind === 'real');
  if (reals.length > 0) return reals.every(({ type }) => type.isShort) ? SHORTREAL : REAL;
  if (operands.every(({ type }) => type === first)) return first;
  return vector(
    operands.reduce((widest, { type }) => Math.max(widest, type.width), 0),
    operands.every(({ type }) => type.signed),
  );
}

export function settleCommon(expression: Expression, type: Type): Expression {
  return type.kind === 'real' ? converted(settle(expression), type) : settleAt(expression, type);
}

/** One settled bit: whether the value is not zero. */
export function truth(expression: Expression): Expression {
  const { at, type } = expression;
  if (type.kind === 'real') return binary('!=', expression, constant(fromReal(0), REAL, at), at);
  const operand = settle(integral(expression));
  return operand.kind !== 'constant' && type.width === 1 && !type.signed
    ? operand
    : fold({ kind: 'unary', type: LOGIC, at, operator: '|', operand });
}

const inverted = (bit: Expression): Expression =>
  sealed(fold({ kind: 'unary', type: LOGIC, at: bit.at, operator: '~', operand: bit }));

export function unary(operator: string, operand: Expression, at: number): Expression {
  if (operator === '!') return inverted(truth(operand));
  if (operator in NEGATED) return inverted(unary(NEGATED[operator], operand, at));
  if (operand.type.kind === 'real' && '+-'.includes(operator))
    return fold({ kind: 'unary', type: operand.type, at, operator, operand });
  const { width, signed } = integral(operand).type;
  if ('+-~'.includes(operator)) return { kind: 'unary', type: vector(width, signed), at, operator, operand };
  return fold({ kind: 'unary', type: LOGIC, at, operator, operand: settle(operand) });
}

export function binary(operator: string, left: Expression, right: Expression, at: number, guarded = false): Expression {
  switch (operator) {
    case '&&':
    case '||':
      return fold({ kind: 'binary', type: LOGIC, at, operator, left: truth(left), right: truth(right), guarded });
    case '->':
      return binary('||', unary('!', left, at), right, at, guarded);
    case '<->':
      return binary('==', sealed(truth(left)), sealed(truth(right)), at);
    case '~^':
    case '^~':
      return unary('~', binary('^', left, right, at), at);
    case '<<<':
      return binary('<<', left, right, at);
  }
  if (operator in NEGATED) return inverted(binary(NEGATED[operator], left, right, at));
  const real = ON_REALS.has(operator) && (left.type.kind === 'real' || right.type.kind === 'real');
  if (!real && operator !== '==' && operator !== '===') [left, right].forEach(integral);
  if (operator !== '==' && operator !== '===' && (left.type.kind === 'string' || right.type.kind === 'string')) {
    if (COMPARISONS.has(operator) && left.kind === 'constant' && right.kind === 'constant') {
      const [first, second] = [toText(left.logic), toText(right.logic)];
      return binary(operator, integer(Number(first > second) - Number(first < second), at), integer(0, at), at);
    }
    unsupported(at, `'${operator}' on strings`);
  }
  if (LEFT_SIZED.has(operator) && !real) {
    return {
      kind: 'binary',
      type: vector(left.type.width, left.type.signed),
      at,
      operator,
      left,
      right: settle(right),
    };
  }
  const type = commonType([left, right]);
  if (!real && !COMPARISONS.has(operator))
    return { kind: 'binary', type: vector(type.width, type.signed), at, operator, left, right };
  const [first, second] = [settleCommon(left, type), settleCommon(right, type)];
  const exact = operator === '===' && type.kind === 'real' ? '==' : operator;
  const result = fold({
    kind: 'binary',
    type: COMPARISONS.has(operator) ? LOGIC : REAL,
    at,
    operator: exact,
    left: first,
    right: second,
  });
  return type.isShort && !COMPARISONS.has(operator) ? converted(result, type) : result;
}

export function conditional(
  arms: { condition: Expression; body: Expression }[],
  otherwise: Expression,
  at: number,
  guarded = false,
): Expression {
  const type = commonType([...arms.map(({ body }) => body), otherwise]);
  if (type.kind !== 'real') {
    const choice: Expression = { kind: 'conditional', type, at, arms, otherwise, guarded };
    const values = [...arms.map(({ body }) => body), otherwise];
    const isText =
      values.some((value) => value.type.kind === 'string') &&
      operandsOf(choice).every(({ kind }) => kind === 'constant');
    // A constant choice among strings is a string, not a vector that is padded to the longest.
    return isText ? stringConstant(toText((settle(choice) as Constant).logic), at) : choice;
  }
  const reals = arms.map(({ condition, body }) => ({ condition, body: settleCommon(body, type) }));
  return fold({ kind: 'conditional', type, at, arms: reals, otherwise: settleCommon(otherwise, type), guarded });
}

export function checkedWidth(width: number, at: number): number {
  return width <= LIMITS.width
    ? width
    : fail(at, `this is ${width} bits wide, which is over the limit of ${LIMITS.width}`);
}

/** Of settled items. */
export function concatenation(items: readonly Expression[], at: number, type?: Type): Expression {
  const width = items.reduce((sum, item) => sum + item.type.width, 0);
  return fold({ kind: 'concatenation', type: type ?? vector(checkedWidth(width, at)), at, items });
}

export function field(target: Expression, low: number, type: Type, at = target.at): Expression {
  return fold({ kind: 'field', type, at, target, low });
}
