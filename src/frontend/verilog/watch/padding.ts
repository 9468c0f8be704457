import { appendTo } from '../../../base/maps.js';
import { findExpression, variablesIn } from '../design/traverse.js';
import type { Expression, Variable } from '../design/tree.js';
import type { Outline } from './outline.js';
import { namedWidth } from './truncation.js';

/** The variables whose source spells out constant bits, or gives them nothing but constants, and all that take their data. */
export function paddedVariables({ writes }: Outline): Set<Variable> {
  const padded = new Set<Variable>();
  const takers = new Map<Variable, Variable[]>();
  for (const [variable, all] of writes) {
    const data = all.flatMap(({ value }) => dataOf(value));
    if (
      data.every(isConstant) ||
      all.some(({ target, value }) => dataOf(value).some((each) => pads(each, target.type.width))) ||
      all.some(({ target, value }) => target.kind !== 'variable' && isConstant(value))
    )
      padded.add(variable);
    for (const source of data.flatMap(variablesIn)) appendTo(takers, source, variable);
  }
  for (const variable of padded) for (const taker of takers.get(variable) ?? []) padded.add(taker);
  return padded;
}

const isConstant = ({ kind }: Expression): boolean => kind === 'constant';

const dataOf = (value: Expression): Expression[] =>
  value.kind === 'conditional'
    ? [value.otherwise, ...value.arms.map(({ body }) => body)].flatMap(dataOf)
    : value.kind === 'conversion' && value.operand.type.width >= value.type.width
      ? dataOf(value.operand)
      : [value];

/** It is made wider, is joined with a constant, or is shifted by one. */
function pads(value: Expression, width: number): boolean {
  const isPadding = (node: Expression): boolean =>
    (node.kind === 'concatenation' && node.items.some(isConstant)) ||
    (node.kind === 'binary' && /^(<<|>>|\*|\/|%)/.test(node.operator) && [node.left, node.right].some(isConstant)) ||
    node.kind === 'call' ||
    node.kind === 'intrinsic';
  return !isConstant(value) && (namedWidth(value) < width || findExpression(value, isPadding) !== undefined);
}
