// Bits that arithmetic loses, found by doing it again at widths that lose none.
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { findExpression, operandsOf } from '../design/traverse.js';
import type { Expression } from '../design/tree.js';
import { evaluate } from '../execute/evaluate.js';
import type { Machine } from '../execute/machine.js';
import { hasEffects } from './truncation.js';

const DEEPEST = 200;
const WIDEST_SHIFT = 256;

function isArithmetic(node: Expression): boolean {
  return node.kind === 'binary' && node.type.packed && ['+', '-', '*', '<<'].includes(node.operator);
}

/** The condition on which some arithmetic in `root` does not fit; nothing if it has none. */
export function lossIn(machine: Machine, root: Expression): Term | undefined {
  const { terms } = machine;
  if (!findExpression(root, isArithmetic)) return undefined;
  if (hasEffects(root)) return undefined;
  let lost = terms.false;

  /** The true value, in two's complement. */
  const exact = (node: Expression, guard: Term, depth: number): Term => {
    if (node.kind === 'conditional' && node.type.packed && depth < DEEPEST) {
      let open = guard;
      const arms = node.arms.map(({ condition, body }) => {
        visit(condition, open, depth + 1);
        const test = evaluate(machine, condition);
        const value = exact(body, terms.and(open, test), depth + 1);
        open = terms.and(open, terms.not(test));
        return { test, value };
      });
      return arms.reduceRight(
        (rest, { test, value }) => {
          const width = Math.max(rest.width, value.width);
          return terms.ite(test, terms.resize(value, width, true), terms.resize(rest, width, true));
        },
        exact(node.otherwise, open, depth + 1),
      );
    }
    if (node.kind !== 'binary' || !isArithmetic(node) || depth >= DEEPEST) {
      if (depth < DEEPEST) inside(node, guard, depth);
      return terms.resize(evaluate(machine, node), node.type.width + 1, node.type.signed);
    }
    const left = exact(node.left, guard, depth + 1);
    if (node.operator === '<<') {
      const amount = evaluate(machine, node.right);
      const most = Math.min(
        isConstant(amount) ? Number(amount.value) : 2 ** amount.width,
        node.type.width,
        WIDEST_SHIFT,
      );
      const limit = terms.constant(amount.width + 32, most);
      const wide = terms.resize(amount, limit.width);
      return terms.shl(terms.resize(left, left.width + most, true), terms.ite(terms.ult(wide, limit), wide, limit));
    }
    const right = exact(node.right, guard, depth + 1);
    const width = node.operator === '*' ? left.width + right.width : Math.max(left.width, right.width) + 1;
    const method = node.operator === '+' ? 'add' : node.operator === '-' ? 'sub' : 'mul';
    return terms[method](terms.resize(left, width, true), terms.resize(right, width, true));
  };

  const requireFit = (node: Expression, width: number, signed: boolean, guard: Term, depth: number): void => {
    const value = exact(node, guard, depth);
    const kept = terms.resize(terms.resize(value, width, true), Math.max(width, value.width), signed);
    lost = terms.or(lost, terms.and(guard, terms.ne(kept, terms.resize(value, kept.width, true))));
  };
  const computes = (node: Expression): boolean =>
    isArithmetic(node) ||
    (node.kind === 'conditional' && [node.otherwise, ...node.arms.map(({ body }) => body)].some(computes));

  const visit = (node: Expression, guard: Term, depth: number): void => {
    if (computes(node)) requireFit(node, node.type.width, node.type.signed, guard, depth);
    else if (node.kind === 'conditional' && node.type.packed) exact(node, guard, depth);
    else if (depth < DEEPEST) inside(node, guard, depth);
  };
  const inside = (node: Expression, guard: Term, depth: number): void => {
    if (node.kind === 'conversion') {
      const { operand, type } = node;
      // A cast to a width says that the loss is meant.
      if (operand.kind === 'conversion' && operand.type.width === type.width && computes(operand.operand)) return;
      if (type.packed && type.width < operand.type.width && computes(operand))
        return requireFit(operand, type.width, type.signed && operand.type.signed, guard, depth + 1);
    }
    for (const operand of operandsOf(node)) visit(operand, guard, depth + 1);
  };
  visit(root, terms.true, 0);
  return lost;
}
