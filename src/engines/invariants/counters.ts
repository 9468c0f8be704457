// Which words of a design count something, and how.
import { appendTo } from '../../base/maps.js';
import type { Cdfg } from '../../ir/cdfg.js';
import { evaluator } from '../../ir/terms/evaluate.js';
import { allOnes, isConstant, isZero, type Term } from '../../ir/terms/term.js';
import { postOrder } from '../../ir/terms/traverse.js';
import type { State } from '../../ir/transition-system.js';

/** The counters that are cleared, or not, by a comparison of their own value with a constant. */
export function moduliOf(cdfg: Cdfg, counters: readonly Term[]): Map<Term, bigint> {
  const moduli = new Map<Term, bigint>();
  for (const { operator, operands } of cdfg.nodes) {
    if (operator !== 'ite' || !operands.slice(1).some(isZero)) continue;
    const [counter, ...others] = cdfg.supportOf(operands[0]);
    if (
      others.length > 0 ||
      !counters.includes(counter) ||
      !cdfg.supportOf(isZero(operands[1]) ? operands[2] : operands[1]).includes(counter)
    )
      continue;
    const clears = (value: bigint): boolean => (evaluator(() => value)(operands[0]) === 1n) === isZero(operands[1]);
    const last = postOrder([operands[0]])
      .filter(isConstant)
      .flatMap(({ value }) => [value - 1n, value])
      .find((value) => value > 0n && value < allOnes(counter.width) && clears(value) && !clears(value - 1n));
    if (last) moduli.set(counter, last + 1n);
  }
  return moduli;
}

/** The operands and results of arithmetic, and what is copied into them or from them. */
export function numbersIn(nodes: readonly Term[], states: readonly State[]): Set<Term> {
  const neighbours = new Map<Term, Term[]>();
  const link = (one: Term, other: Term): void => {
    if (isConstant(one) || isConstant(other) || one.width === 1 || other.width === 1) return;
    appendTo(neighbours, one, other);
    appendTo(neighbours, other, one);
  };
  for (const node of nodes)
    if (node.operator !== 'read' && node.operator !== 'write') node.operands.forEach((operand) => link(node, operand));
  for (const { variable, next } of states) if (next) link(variable, next);
  for (const { operator, operands } of nodes) if (operator === 'eq') link(operands[0], operands[1]);
  const numbers = new Set(
    nodes.flatMap(({ operator, operands }) =>
      ['add', 'sub', 'ult', 'slt'].includes(operator) || (operator === 'eq' && isConstant(operands[1])) ? operands : [],
    ),
  );
  for (const number of numbers) {
    const { operator, operands } = number;
    if (operator === 'concat' && operands.length === 2 && isZero(operands[0]) && operands[1].width > 1)
      numbers.add(operands[1]);
    for (const neighbour of neighbours.get(number) ?? []) if (neighbour.width === number.width) numbers.add(neighbour);
  }
  return numbers;
}
