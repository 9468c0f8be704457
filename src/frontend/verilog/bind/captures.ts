import { findExpression } from '../design/traverse.js';
import type { Expression, Variable } from '../design/tree.js';
import type { Binder } from './binder.js';

/** For what is evaluated apart from any attempt: clocks, `disable iff`, end points and sampled value functions. */
export const withoutCaptures = <Kind extends Binder>(binder: Kind): Kind => ({ ...binder, captures: undefined });

/** A settled automatic variable or `const'` cast, as each attempt of a procedural concurrent assertion sees it. */
export function captured({ captures, scope }: Binder, value: Expression): Expression {
  if (!captures || value.kind === 'constant') return value;
  if (findExpression(value, (each) => each.kind === 'variable' && each.variable.isAssertionLocal === true))
    return value;
  const { type, at } = value;
  const source = value.kind === 'variable' ? value.variable : undefined;
  let local: Variable | undefined = captures.find(
    (each) => each.value.kind === 'variable' && each.value.variable === source,
  )?.local;
  if (!local) {
    local = {
      path: [...scope.path, `$captured${at}`],
      type,
      at,
      isAssertionLocal: true,
      readonly: true,
      isLoopIndex: source?.isLoopIndex,
    };
    captures.push({ local, value });
  }
  return { kind: 'variable', type, at, variable: local };
}
