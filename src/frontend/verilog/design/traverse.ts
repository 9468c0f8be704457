import type { Expression, Variable } from './tree.js';

/** The variables that an assignment to `target` changes. */
export function rootsOf(target: Expression): Variable[] {
  if (target.kind === 'variable') return [target.variable];
  if (target.kind === 'select' || target.kind === 'field') return rootsOf(target.target);
  return target.kind === 'concatenation' ? target.items.flatMap(rootsOf) : [];
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'constant':
    case 'variable':
    case 'free':
    case 'triggered':
      return [];
    case 'select':
      return [expression.target, expression.index];
    case 'field':
      return [expression.target];
    case 'unary':
    case 'replication':
    case 'conversion':
    case 'past':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'conditional':
      return [...expression.arms.flatMap(({ condition, body }) => [condition, body]), expression.otherwise];
    case 'concatenation':
      return expression.items;
    case 'intrinsic':
      return expression.operands;
    case 'call':
      return expression.inputs.filter((input) => input !== undefined);
    case 'assignment':
      return [expression.target, expression.value];
  }
}

/** The first expression under `root`, itself included, that passes `test`. */
export function findExpression(root: Expression, test: (expression: Expression) => boolean): Expression | undefined {
  for (const stack = [root]; stack.length > 0;) {
    const expression = stack.pop()!;
    if (test(expression)) return expression;
    for (const operand of operandsOf(expression).toReversed()) stack.push(operand);
  }
  return undefined;
}

export function variablesIn(root: Expression): Variable[] {
  const variables: Variable[] = [];
  findExpression(root, (each) => each.kind === 'variable' && variables.push(each.variable) < 0);
  return variables;
}
