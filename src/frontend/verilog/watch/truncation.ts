import { match, P } from 'ts-pattern';
import type { Machine } from '../execute/machine.js';
import type { Term } from '../../../ir/terms/term.js';
import { findExpression } from '../design/traverse.js';
import type { Expression } from '../design/tree.js';
import { evaluate } from '../execute/evaluate.js';
// Bits that an assignment drops because its target is narrower than what the source names. A carry is not among them:
// `count <= count + 1` is meant to wrap, and overflow.ts is for that.

const MAX_DEPTH = 200;

/** The condition on which assigning `value` drops a bit that says something; nothing if it has no such bits. */
export function truncationIn(machine: Machine, value: Expression): Term | undefined {
  const { terms } = machine;
  if (value.kind === 'constant') return value.isTruncated ? terms.true : undefined;
  const dropped = (
    { operand, type }: Extract<Expression, { kind: 'conversion' }>,
    limit = Infinity,
  ): Term | undefined => {
    const top = Math.min(namedWidth(operand), operand.type.width, limit);
    if (!type.packed || !operand.type.packed || top <= type.width || hasEffects(operand)) return undefined;
    const term = evaluate(machine, operand);
    const [lost, withSign] = [type.width, type.width - 1].map((low) => terms.extract(term, top - 1, low));
    return terms.and(terms.reduceOr(lost), terms.not(operand.type.signed ? terms.reduceAnd(withSign) : terms.false));
  };
  if (value.kind === 'conversion' && value.isImplicit) return dropped(value);
  // A cast says that the loss is meant, but not of the bits that a shift after it would have brought into range.
  if (value.kind !== 'binary' || !value.operator.startsWith('>>') || value.right.kind !== 'constant') return undefined;
  let cast = value.left;
  while (cast.kind === 'conversion' && cast.operand.type.width <= cast.type.width) cast = cast.operand;
  return cast.kind === 'conversion' ? dropped(cast, value.type.width + Number(value.right.logic.value)) : undefined;
}

export const hasEffects = (root: Expression): boolean =>
  findExpression(
    root,
    (node) =>
      node.kind === 'assignment' || (node.kind === 'call' && (!node.subroutine.pure || node.outputs.length > 0)),
  ) !== undefined;

/** The width that its signals give an expression. Numbers in arithmetic, and loop indices, give none. */
export function namedWidth(node: Expression, depth = 0): number {
  const inner = (operand: Expression): number => (depth < MAX_DEPTH ? namedWidth(operand, depth + 1) : 0);
  return (
    match(node)
      .with({ kind: 'constant' }, { kind: 'variable', variable: { isLoopIndex: true } }, () => 0)
      .with({ kind: 'conversion' }, ({ operand, type }) => Math.min(type.width, inner(operand)))
      .with({ kind: 'unary', operator: P.union('+', '-', '~') }, ({ operand }) => inner(operand))
      .with({ kind: 'conditional' }, ({ arms, otherwise }) =>
        arms.reduce((widest, { body }) => Math.max(widest, inner(body)), inner(otherwise)),
      )
      // A shift to the right, or a division, picks a part on purpose.
      .with({ kind: 'binary', operator: P.union('>>', '>>>', '/', '%') }, () => 0)
      .with({ kind: 'binary', operator: P.union('<<', '**') }, ({ left }) => inner(left))
      .with({ kind: 'binary', operator: P.union('+', '-', '*', '&', '|', '^') }, ({ left, right }) =>
        Math.max(inner(left), inner(right)),
      )
      .otherwise(({ type }) => type.width)
  );
}
