import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';
import type { Update } from '../sva/formulas.js';
import { integerOf, lowestBit } from '../design/fold.js';
import { emptyFootprint } from '../design/effects.js';
import { findExpression } from '../design/traverse.js';
import { type Expression, nameOf, type Variable } from '../design/tree.js';
import { vector } from '../design/types.js';
import { bindSides } from './assignments.js';
import { type Binder, withEffects } from './binder.js';
import { bindSettled } from './expressions.js';
import { concatenation, field } from './sizing.js';

/** What one match item does to the local variables. */
export function bindUpdate(binder: Binder, item: syntax.Expression): Update<Expression, Variable>[] {
  if (item.kind === 'system') return [];
  if (item.kind !== 'assignment') {
    const [, effects] = withEffects(binder, () => bindSettled({ ...binder, footprint: emptyFootprint() }, item));
    return effects ? unsupported(item.at, 'a match item that calls something with side effects') : [];
  }
  return [updateOf(bindSides(binder, item))];
}

/** Clause 16.10. A property is bound from left to right, so no thread can have assigned what nothing before has. */
export function requireAssigned(value: Expression): void {
  const early = findExpression(value, (each) => each.kind === 'variable' && each.variable.isUnassigned === true);
  if (early?.kind === 'variable')
    fail(early.at, `the local variable '${nameOf(early.variable)}' is read before it is assigned`);
}

export function updateOf({ target, value }: { target: Expression; value: Expression }): Update<Expression, Variable> {
  requireAssigned(value);
  // An assignment to a part is one to the whole, with the rest as it was.
  while (target.kind !== 'variable') {
    const { at, type } = target;
    const low =
      target.kind === 'field'
        ? target.low
        : target.kind === 'select' && target.index.kind === 'constant'
          ? lowestBit(target, integerOf(target.index))
          : -1;
    if (!('target' in target) || low < 0 || low + type.width > target.target.type.width)
      unsupported(at, 'a match item whose target is not a fixed part of one variable');
    const outer: Expression = target.target;
    const kept = (from: number, to: number): Expression[] => (from < to ? [field(outer, from, vector(to - from))] : []);
    value = concatenation([...kept(low + type.width, outer.type.width), value, ...kept(0, low)], at, outer.type);
    target = outer;
  }
  const whole = target.variable;
  if (!whole.isAssertionLocal) fail(target.at, `'${nameOf(whole)}' is not a local variable of a sequence or property`);
  whole.isUnassigned = false;
  return { local: whole, value };
}
