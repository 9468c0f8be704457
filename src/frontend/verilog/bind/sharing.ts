import { emptyFootprint } from '../design/effects.js';
import { findExpression, rootsOf } from '../design/traverse.js';
import type { Expression, Subroutine, Variable } from '../design/tree.js';

/** What `use` makes of a settled value. It may name the value many times, and its side effects still happen once. */
export function evaluatedOnce(value: Expression, use: (value: Expression) => Expression): Expression {
  const acts = findExpression(
    value,
    (each) =>
      each.kind === 'assignment' || (each.kind === 'call' && (!each.subroutine.pure || each.outputs.length > 0)),
  );
  if (!acts) return use(value);
  const { at } = value;
  const formal: Variable = { path: ['$operand'], type: value.type, at, automatic: true, direction: 'input' };
  const made = use({ kind: 'variable', type: value.type, at, variable: formal });
  // What does not depend on the value may be needed as a constant.
  if (made.kind === 'constant') return made;
  const { type } = made;
  const result: Variable = { path: ['$result'], type, at, automatic: true };
  const footprint = emptyFootprint();
  if (made.kind === 'call') footprint.calls.add(made.subroutine);
  if (made.kind === 'assignment')
    for (const root of rootsOf(made.target)) if (!root.automatic) footprint.blocking.add(root);
  const subroutine: Subroutine = {
    name: '$once',
    at,
    formals: [formal],
    result,
    footprint,
    pure: footprint.calls.size === 0 && made.kind !== 'assignment',
    prologue: [{ kind: 'declare', variable: result, value: made }],
    body: { kind: 'block', body: [] },
  };
  return { kind: 'call', type, at, subroutine, inputs: [value], outputs: [] };
}
