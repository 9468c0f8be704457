// Binding an expression emits its side effects as instructions, and leaves an operand that has none.
import type * as Syntax from '../../../../grammar/c/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail } from '../../errors.js';
import { methodOf } from './specc-classes.js';
import { bitsOf } from './specc-slices.js';
import type { Expression, Routine } from '../program/code.js';
import * as Types from '../program/types.js';
import type { Binder } from './binder.js';
import { bindCall } from './calls.js';
import { compoundLiteral, stringLiteral } from './initializers.js';
import { characterValue, numberLiteral } from './literals.js';
import * as Operands from './operands.js';
import { applyLogical, applyOperator, applyUnary, choose, isComparison, strideOf } from './operators.js';
import { addressOf, elementOf, selectMember, targetOf } from './places.js';
import type { Operand } from './scope.js';
import { spellExpression } from './spelling.js';
import { statementExpression } from './statements.js';
import { typeOfName } from './type-names.js';

const { converted, integer, keep, operandOf, scalar, store, truth } = Operands;
const NOTHING: Operand = { type: Types.VOID };

/** `isWanted` is false where only the side effects matter. */
export function bindExpression(binder: Binder, syntax: Syntax.Expression, isWanted = true): Operand {
  const { values } = binder;
  const { at } = syntax;
  const bind = (part: Syntax.Expression): Operand => bindExpression(binder, part);
  switch (syntax.kind) {
    case 'name':
      return bindName(binder, syntax);
    case 'number': {
      const { type, value } = numberLiteral(syntax.text, at);
      return { type, value: values.number(type.width, value) };
    }
    case 'character':
      return { type: Types.INT, value: values.number(32, characterValue(syntax.text, at)) };
    case 'truth':
      return { type: Types.BOOLEAN, value: syntax.text === 'true' ? values.true : values.false };
    case 'string':
      return stringLiteral(binder, syntax);
    case 'unary':
      if (syntax.operator === '&') return addressOf(binder, bind(syntax.operand), at);
      if (syntax.operator === '*') return targetOf(binder, bind(syntax.operand), at);
      return applyUnary(binder, syntax.operator, bind(syntax.operand), at);
    case 'step': {
      const right: Syntax.Expression = { kind: 'number', at, text: '1' };
      const update = { kind: 'assignment', at, operator: syntax.operator[0], left: syntax.operand, right } as const;
      return bindAssignment(binder, update, isWanted, syntax.isPostfix);
    }
    case 'assignment':
      return bindAssignment(binder, syntax, isWanted, false);
    case 'binary':
      return bindChain(binder, syntax, isWanted);
    case 'conditional': {
      const arms = [syntax.whenTrue, syntax.whenFalse].map((arm) => () => bind(arm));
      return choose(binder, conditionOf(binder, syntax.condition), arms, at);
    }
    case 'call':
      return bindCall(binder, syntax);
    case 'index':
      return elementOf(binder, bind(syntax.whole), bind(syntax.index), at);
    case 'slice':
      return bitsOf(
        binder,
        bind(syntax.whole),
        at,
        [syntax.left, syntax.right].map((end) => constantOf(binder, end)),
      );
    case 'member': {
      const whole = bind(syntax.whole);
      if (whole.instance) return methodOf(whole.instance, syntax);
      return selectMember(binder, syntax.isArrow ? targetOf(binder, whole, at) : whole, syntax);
    }
    case 'cast':
      return bindCast(binder, typeOfName(binder, syntax.type), syntax);
    case 'literal':
      return compoundLiteral(binder, typeOfName(binder, syntax.type), syntax.initializer);
    case 'sizeof':
    case 'alignof': {
      const { type, size } = unevaluated(binder, syntax.operand);
      if (size && syntax.kind === 'sizeof') return { type: Types.SIZE, value: size };
      strideOf(Types.pointerTo(type), at);
      return {
        type: Types.SIZE,
        value: values.number(64, (syntax.kind === 'sizeof' ? Types.sizeOf : Types.alignmentOf)(type)),
      };
    }
    case 'statements':
      return statementExpression(binder, syntax.block);
  }
}

export const conditionOf = (binder: Binder, syntax: Syntax.Expression): Expression =>
  truth(binder, bindExpression(binder, syntax), syntax.at);

export const runExpression = (binder: Binder, syntax: Syntax.Expression): void =>
  Operands.discard(binder, bindExpression(binder, syntax, false), syntax.at);

export function unevaluated(binder: Binder, syntax: Syntax.Expression | Syntax.TypeName): Operand {
  if (syntax.kind === 'type') return { type: typeOfName(binder, syntax) };
  return binder.capture(() => bindExpression(binder, syntax))[0];
}

export const constantOf = (binder: Binder, syntax: Syntax.Expression): bigint =>
  valueIfConstant(binder, syntax) ?? fail(syntax.at, 'a constant integer is needed here');

export function valueIfConstant(binder: Binder, syntax: Syntax.Expression): bigint | undefined {
  const [{ type, value }, code] = binder.capture(() => integer(binder, bindExpression(binder, syntax), syntax.at));
  const number = code.length === 0 ? binder.values.numberOf(value) : undefined;
  return number !== undefined && type.signed ? BigInt.asIntN(type.width, number) : number;
}

export function routineOperand(routine: Routine): Operand {
  return { type: routine.type, value: { kind: 'routine', routine, width: 64, depth: 0 } };
}

function bindName(binder: Binder, { name, at }: Syntax.Identifier): Operand {
  const { linker, scope, routine, instance } = binder;
  const meaning = scope.find(name);
  switch (meaning?.kind) {
    case 'variable':
      return operandOf(meaning.variable);
    case 'routine':
      return routineOperand(linker.withLibraryBody(meaning.routine));
    case 'operand':
      return meaning.operand;
    case 'bound':
      return linker.boundAs(meaning.type, at);
    case 'type':
    case 'class':
      return fail(at, `'${name}' is a type, and a value is needed here`);
    case undefined:
      if (name === '__rtlprove_bound' || name === 'CBMC_bound') return linker.boundAs(Types.UNSIGNED, at);
      if (name === '__rtlprove_rounding')
        return linker.roundingMode
          ? operandOf(linker.roundingMode)
          : { type: Types.INT, value: binder.values.number(32, 0) };
      if (name === 'this' && instance) return { ...NOTHING, instance };
      if (/^__(?:func|FUNCTION|PRETTY_FUNCTION)__$/.test(name) && routine)
        return stringLiteral(binder, { kind: 'string', at, pieces: [`"${routine.name}"`] });
      return fail(
        at,
        `'${name}' is not declared${suggestion(
          name,
          scope.chain.flatMap(({ names }) => [...names.keys()]),
        )}`,
      );
  }
}

/** A long chain of operators leans to the left, so it is walked by a loop. */
function bindChain(binder: Binder, syntax: Syntax.ExpressionOf<'binary'>, isWanted: boolean): Operand {
  const chain = [syntax];
  for (let { left } = syntax; left.kind === 'binary'; left = left.left) chain.push(left);
  chain.reverse();
  let result = bindExpression(binder, chain[0].left, chain[0].operator !== ',');
  for (const [position, { operator, left, right, at }] of chain.entries()) {
    const isLast = position === chain.length - 1;
    if (operator === ',') {
      Operands.discard(binder, result, at);
      result = bindExpression(binder, right, isLast ? isWanted : chain[position + 1].operator !== ',');
    } else if (['&&', '||', '==>'].includes(operator)) {
      result = applyLogical(binder, operator, result, () => bindExpression(binder, right), at);
    } else {
      const side = (operand: Operand, part: Syntax.Expression): Operands.Scalar => {
        const { type, value } = scalar(binder, operand, part.at);
        if (!binder.isWatching || !isComparison(operator) || value.kind === 'constant') return { type, value };
        const shown = { text: spellExpression(part), type };
        return { type, value: { kind: 'watch', operand: value, shown, width: value.width, depth: value.depth + 1 } };
      };
      result = applyOperator(binder, operator, side(result, left), side(bindExpression(binder, right), right), at);
    }
  }
  return result;
}

function bindAssignment(
  binder: Binder,
  syntax: Syntax.ExpressionOf<'assignment'>,
  isWanted: boolean,
  givesOld: boolean,
): Operand {
  const { operator, at } = syntax;
  const target = bindExpression(binder, syntax.left);
  Operands.requireAssignable(target, at);
  let source = bindExpression(binder, syntax.right);
  let result = NOTHING;
  if (operator) {
    const old = scalar(binder, target, at);
    const before = isWanted && givesOld ? (result = keep(binder, old, at)) : old;
    source = applyOperator(binder, operator, before, scalar(binder, source, at), at);
  }
  const { type, field } = target;
  if (isWanted && !givesOld) {
    if (Types.isScalar(type)) {
      const whole = converted(binder, source, type, at);
      Operands.guideAllocation(binder, whole, type);
      const stored = binder.values.resize(whole, field?.width ?? whole.width);
      source = keep(binder, { type, value: binder.values.resize(stored, whole.width, Types.isSigned(type)) }, at);
      result = { ...source, field };
    } else result = source = Operands.snapshot(binder, source, at);
  }
  store(binder, target, source, at, spellExpression(syntax.left));
  return result;
}

function bindCast(binder: Binder, type: Types.Type, { operand, at }: Syntax.ExpressionOf<'cast'>): Operand {
  if (type.kind === 'void') return (runExpression(binder, operand), NOTHING);
  const source = bindExpression(binder, operand);
  if (!Types.isScalar(type))
    return type.kind === 'record' && type === source.type
      ? source
      : fail(at, `nothing can be cast to '${Types.describeType(type)}'`);
  const value = converted(binder, source, type, at);
  Operands.guideAllocation(binder, value, type);
  return { type, value };
}
