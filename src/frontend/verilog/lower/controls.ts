/** What the shape of a process with several events tells about its asynchronous controls. */
import { withCallees } from '../design/effects.js';
import { findExpression, rootsOf } from '../design/traverse.js';
import type { Expression, Process, Statement, Variable } from '../design/tree.js';

/** The conditions that a process tests before anything else, which is where its controls appear. */
export function leadingConditions(statement: Statement | undefined): Expression[] {
  switch (statement?.kind) {
    case 'block':
      return statement.body.flatMap(leadingConditions);
    case 'if':
      return [...statement.arms.map(({ condition }) => condition), ...leadingConditions(statement.otherwise)];
    case 'case':
      return [statement.subject, ...statement.arms.flatMap(({ labels }) => labels.flat())];
    case 'loop':
      return leadingConditions(statement.body);
    case 'evaluate': {
      const choice = findExpression(statement.expression, ({ kind }) => kind === 'conditional');
      return choice?.kind === 'conditional' ? choice.arms.map(({ condition }) => condition) : [];
    }
    default:
      return [];
  }
}

/**
 * The variables assigned in a branch on one of the events: `all` of them, and those in an `arm` that such a test
 * guards directly, as reset values are.
 */
export function controlledBy({ events, body }: Process): { all: Set<Variable>; arm: Set<Variable> } {
  const signals = new Set(events.flatMap((event) => (event.edge === 'global' ? [] : rootsOf(event.signal))));
  const tests = (expression: Expression): boolean =>
    findExpression(expression, (each) => each.kind === 'variable' && signals.has(each.variable)) !== undefined;
  const result = { all: new Set<Variable>(), arm: new Set<Variable>() };
  const visit = (statement: Statement | undefined, inBranch: boolean, inArm: boolean): void => {
    switch (statement?.kind) {
      case 'block':
        return statement.body.forEach((each) => visit(each, inBranch, inArm));
      case 'loop':
        return visit(statement.body, inBranch, inArm);
      case 'if': {
        const branches = inBranch || statement.arms.some(({ condition }) => tests(condition));
        for (const { condition, body: each } of statement.arms) visit(each, branches, inArm || tests(condition));
        return visit(statement.otherwise, branches, inArm);
      }
      case 'case': {
        const branches = leadingConditions(statement).some(tests);
        return [...statement.arms.map((arm) => arm.body), statement.otherwise].forEach((each) =>
          visit(each, inBranch || branches, inArm || branches),
        );
      }
      case 'evaluate':
        return void findExpression(statement.expression, (each) => {
          const footprint = each.kind === 'call' ? withCallees(each.subroutine.footprint) : undefined;
          const targets =
            each.kind === 'assignment'
              ? [each.target]
              : each.kind === 'call'
                ? each.outputs.map(({ target }) => target)
                : [];
          for (const variable of [
            ...targets.flatMap(rootsOf),
            ...(footprint?.blocking ?? []),
            ...(footprint?.nonblocking ?? []),
          ]) {
            if (inBranch || tests(each)) result.all.add(variable).add(variable.floating ?? variable);
            if (inArm || tests(each)) result.arm.add(variable);
          }
          return false;
        });
      default:
        return;
    }
  };
  visit(body, false, false);
  return result;
}
