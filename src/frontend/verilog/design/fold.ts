import { allOnes, bitLength } from '../../../ir/terms/term.js';
import { LIMITS } from './limits.js';
import * as logics from './logic.js';
import { fromReal, known, toReal, truthOf, type Logic } from './logic.js';
import { operandsOf } from './traverse.js';
import type { Binary, Conditional, Constant, Expression, Intrinsic, RealFunction, Select } from './tree.js';
import { stringType, type Type } from './types.js';

export const constant = (logic: Logic, type: Type, at: number): Constant => ({ kind: 'constant', type, at, logic });

export function stringConstant(text: string, at: number): Constant {
  const { logic, width } = logics.fromText(text);
  return constant(logic, stringType(width), at);
}

export const integerOf = ({ logic, type }: Pick<Constant, 'logic' | 'type'>): bigint =>
  type.signed ? BigInt.asIntN(type.width, logic.value) : logic.value;

/** The constant that an expression is, if its operands are constants; else the expression. */
export function fold(expression: Expression): Expression {
  if (expression.kind === 'conditional') return foldConditional(expression);
  const { type, at } = expression;
  if (expression.kind === 'binary' && (expression.operator === '&&' || expression.operator === '||')) {
    const { left, operator } = expression;
    if (left.kind === 'constant' && truthOf(left.logic) === (operator === '||'))
      return { ...constant(left.logic, type, at), pruned: true };
  }
  const operands = operandsOf(expression);
  if (type.width > LIMITS.width || !operands.every((operand) => operand.kind === 'constant')) return expression;
  const logic = compute(expression, operands);
  if (!logic) return expression;
  const name = expression.kind === 'conversion' ? operands[0].name : undefined;
  const pruned = operands.some((operand) => operand.pruned || (operand.name !== undefined && name === undefined));
  return name || pruned ? { ...constant(logic, type, at), name, pruned } : constant(logic, type, at);
}

/** The value of a pure operator on constant operands. */
export function compute(expression: Expression, operands: readonly Constant[]): Logic | undefined {
  const [first, second] = operands;
  const { type } = expression;
  switch (expression.kind) {
    case 'select': {
      const low = second.logic.unknown ? Infinity : lowestBit(expression, integerOf(second));
      return twoStated(logics.slice(first.logic, first.type.width, low, type.width), type);
    }
    case 'field': {
      const { tag, low } = expression;
      const isInUse = !tag || first.logic.value >> BigInt(tag.low) === tag.value;
      return isInUse ? logics.slice(first.logic, first.type.width, low, type.width) : logics.unknown(type.width);
    }
    case 'unary':
      if (type.kind === 'real')
        return fromReal(expression.operator === '-' ? -toReal(first.logic) : toReal(first.logic));
      return logics.unary(expression.operator, first.logic, first.type.width);
    case 'binary':
      if (first.type.kind === 'real') return realBinary(expression, toReal(first.logic), toReal(second.logic));
      return logics.binary(
        expression.operator,
        first.logic,
        second.logic,
        first.type.width,
        first.type.signed,
        integerOf(second),
      );
    case 'concatenation':
      return logics.concatenate(operands.map(({ logic, type: { width } }) => ({ logic, width })));
    case 'replication':
      return logics.replicate(first.logic, first.type.width, expression.count);
    case 'conversion':
      return convert(first, type, expression.extendsSign);
    case 'intrinsic':
      return intrinsic(expression.name, operands);
    default:
      return undefined;
  }
}

/** Where the bits of a select start in its target, for a given value of its index. */
export function lowestBit({ range, bias, count, type }: Select, index: bigint): number {
  const start = Number(index) + bias;
  return (range.left >= range.right ? start - range.right : range.right - start - count + 1) * (type.width / count);
}

export function twoStated(logic: Logic, type: Type): Logic {
  return type.fourState || logic.unknown === 0n ? logic : known(logic.value, type.width);
}

function convert(operand: Constant, type: Type, extendsSign: boolean): Logic {
  if (type.kind === 'real') {
    const real = operand.type.kind === 'real' ? toReal(operand.logic) : Number(integerOf(operand));
    return fromReal(type.isShort ? Math.fround(real) : real);
  }
  if (operand.type.kind !== 'real')
    return twoStated(logics.resize(operand.logic, operand.type.width, type.width, extendsSign), type);
  const real = toReal(operand.logic);
  if (!Number.isFinite(real)) return twoStated(logics.unknown(type.width), type);
  return known(BigInt(Math.sign(real) * Math.round(Math.abs(real))), type.width);
}

function foldConditional(expression: Conditional): Expression {
  const { type, at } = expression;
  const truth = (condition: Expression): boolean | undefined =>
    condition.kind === 'constant' ? truthOf(condition.logic) : undefined;
  const taken = expression.arms.findIndex(({ condition }) => truth(condition) === true);
  const arms = expression.arms
    .slice(0, taken < 0 ? undefined : taken)
    .filter(({ condition }) => truth(condition) !== false);
  const otherwise = taken < 0 ? expression.otherwise : expression.arms[taken].body;
  const pruned = expression.pruned || arms.length < expression.arms.length;
  const folded = { ...expression, arms, otherwise, pruned };
  const operands = operandsOf(folded);
  if (!operands.every((operand) => operand.kind === 'constant')) return folded;
  const values = operands.filter((_, index) => index % 2 === 1 || index === operands.length - 1);
  return { ...constant(values.map(({ logic }) => logic).reduce(logics.merge), type, at), pruned };
}

function realBinary({ operator }: Binary, left: number, right: number): Logic {
  const results: Record<string, number | boolean> = {
    '+': left + right,
    '-': left - right,
    '*': left * right,
    '/': left / right,
    '**': left ** right,
    '==': left === right,
    '<': left < right,
    '<=': left <= right,
    '>': left > right,
    '>=': left >= right,
  };
  const result = results[operator];
  return typeof result === 'number' ? fromReal(result) : known(BigInt(result), 1);
}

/** Each takes as many arguments as its JavaScript twin declares. */
export const REAL_FUNCTIONS: Record<RealFunction, (...operands: number[]) => number> = {
  $ln: Math.log,
  $log10: Math.log10,
  $exp: Math.exp,
  $sqrt: Math.sqrt,
  $pow: Math.pow,
  $floor: Math.floor,
  $ceil: Math.ceil,
  $sin: Math.sin,
  $cos: Math.cos,
  $tan: Math.tan,
  $asin: Math.asin,
  $acos: Math.acos,
  $atan: Math.atan,
  $atan2: Math.atan2,
  $hypot: Math.hypot,
  $sinh: Math.sinh,
  $cosh: Math.cosh,
  $tanh: Math.tanh,
  $asinh: Math.asinh,
  $acosh: Math.acosh,
  $atanh: Math.atanh,
};

function intrinsic(name: Intrinsic, operands: readonly Constant[]): Logic {
  const [{ logic, type }, ...controls] = operands;
  switch (name) {
    case '$clog2':
      return logic.unknown
        ? logics.unknown(32)
        : known(BigInt(logic.value === 0n ? 0 : bitLength(logic.value - 1n)), 32);
    case '$countbits': {
      const matching = ({ logic: bit }: Constant): bigint => {
        if (bit.unknown & 1n) return bit.floating & 1n ? logic.floating : logic.unknown ^ logic.floating;
        return bit.value & 1n ? logic.value : allOnes(type.width) ^ (logic.value | logic.unknown);
      };
      return known(BigInt(logics.countOnes(controls.reduce((all, control) => all | matching(control), 0n))), 32);
    }
    case 'join':
      return logics.fromText(operands.map((each) => logics.toText(each.logic)).join('')).logic;
    case 'len':
      return known(BigInt(logics.toText(logic).length), 32);
    case 'getc':
      return known(BigInt(logics.toText(logic).charCodeAt(Number(integerOf(controls[0]))) || 0), 8);
    case '$shortrealtobits':
      return known(BigInt(new Uint32Array(Float32Array.of(toReal(logic)).buffer)[0]), 32);
    case '$bitstoshortreal':
      return fromReal(new Float32Array(Uint32Array.of(Number(logic.value)).buffer)[0]);
    case '$isunknown':
      return known(BigInt(logic.unknown !== 0n), 1);
    case '$rtoi':
      return Number.isFinite(toReal(logic)) ? known(BigInt(Math.trunc(toReal(logic))), 32) : logics.unknown(32);
    default:
      return fromReal(REAL_FUNCTIONS[name](...operands.map((operand) => toReal(operand.logic))));
  }
}
