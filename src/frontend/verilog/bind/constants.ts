import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail } from '../../errors.js';
import { integerOf } from '../design/fold.js';
import { toReal, toText, truthOf } from '../design/logic.js';
import { findExpression, operandsOf } from '../design/traverse.js';
import { nameOf, type Constant, type Expression } from '../design/tree.js';
import type { Type } from '../design/types.js';
import { evaluateConstantCall } from '../execute/constant-calls.js';
import type { Binder } from './binder.js';
import { bindAssigned, bindExpression, bindSettled } from './expressions.js';
import { integral, truth } from './sizing.js';

export const inConstant = (binder: Binder): Binder => (binder.constant ? binder : { ...binder, constant: true });

/** Fails with the reason why an expression did not fold. */
export function required(expression: Expression): Constant {
  if (expression.kind === 'constant') return expression;
  const culprit = findExpression(
    expression,
    (each) => each.kind !== 'constant' && operandsOf(each).every(({ kind }) => kind === 'constant'),
  );
  if (culprit?.kind === 'call') evaluateConstantCall(culprit);
  const what = culprit?.kind === 'variable' ? `'${nameOf(culprit.variable)}'` : 'this';
  fail((culprit ?? expression).at, `a constant is needed here, and ${what} is not one`);
}

export function constantValue(binder: Binder, node: syntax.Expression, type?: Type): Constant {
  return required(type ? bindAssigned(inConstant(binder), node, type) : bindSettled(inConstant(binder), node));
}

export function constantTruth(binder: Binder, node: syntax.Expression): boolean {
  return truthOf(required(truth(bindExpression(inConstant(binder), node))).logic) === true;
}

export function constantInteger(binder: Binder, node: syntax.Expression): number {
  const value = constantValue(binder, node);
  if (value.unbounded) fail(node.at, "'$' is not allowed here");
  if (value.logic.unknown) fail(node.at, 'this constant has x or z bits');
  const number =
    value.type.kind === 'real' ? Math.round(toReal(value.logic)) : Number(integerOf(integral(value) as Constant));
  return Number.isSafeInteger(number) ? number : fail(node.at, 'this constant is too large');
}

export function constantText(binder: Binder, node: syntax.Expression): string {
  return Buffer.from(toText(constantValue(binder, node).logic), 'latin1').toString('utf8');
}
