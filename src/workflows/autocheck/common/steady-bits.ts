// Which bits never change, by ternary simulation to a fixed point from one state after the reset. Most bits of a design
// toggle, and the high bits of a counter take too long to show it. So only those found here are asked about one by one.

import type { Model } from '../../../ir/model.js';
import { applyOperator } from '../../../ir/terms/evaluate.js';
import { allOnes, isArray, isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import { fold } from '../../../ir/terms/traverse.js';

/** `value` is zero outside `known`. */
interface Bits {
  readonly known: bigint;
  readonly value: bigint;
}

const OPEN: Bits = { known: 0n, value: 0n };

export function steadyBits({ states }: Model, start: ReadonlyMap<Term, bigint>): (term: Term) => bigint {
  const values = new Map(
    states.flatMap(({ variable, next }) =>
      next && start.has(variable)
        ? [[variable, { known: allOnes(variable.width), value: start.get(variable)! }] as const]
        : [],
    ),
  );
  for (;;) {
    const results = new Map<Term, Bits>(values);
    const bitsOf = (root: Term): Bits =>
      fold(root, results, (term) =>
        compute(
          term,
          term.operands.map((each) => results.get(each)!),
        ),
      );
    let changed = false;
    for (const { variable, next } of states) {
      const before = values.get(variable);
      if (!before?.known) continue;
      const after = merged(before, bitsOf(next!));
      if (after.known === before.known) continue;
      changed = true;
      values.set(variable, after);
    }
    if (!changed) return (term) => bitsOf(term).known;
  }
}

const within = (known: bigint, value: bigint): Bits => ({ known, value: value & known });
const merged = (left: Bits, right: Bits): Bits =>
  within(left.known & right.known & ~(left.value ^ right.value), left.value);

function compute(term: Term, operands: readonly Bits[]): Bits {
  const [first, second, third] = operands;
  const all = allOnes(term.width);
  if (isConstant(term)) return { known: all, value: term.value };
  if (isVariable(term) || isArray(term) || term.operator === 'read') return OPEN;
  if (operands.every(({ known }, index) => known === allOnes(term.operands[index].width)))
    return {
      known: all,
      value: applyOperator(
        term,
        operands.map(({ value }) => value),
      ) as bigint,
    };
  switch (term.operator) {
    case 'not':
      return within(first.known, ~first.value);
    case 'and':
      return within(
        (first.known & second.known) | (first.known ^ first.value) | (second.known ^ second.value),
        first.value & second.value,
      );
    case 'or':
      return within((first.known & second.known) | first.value | second.value, first.value | second.value);
    case 'xor':
      return within(first.known & second.known, first.value ^ second.value);
    case 'add':
    case 'sub':
    case 'mul': {
      const both = first.known & second.known;
      return within(both & ~(both + 1n), applyOperator(term, [first.value, second.value]) as bigint);
    }
    case 'eq':
      return (first.value ^ second.value) & first.known & second.known ? { known: 1n, value: 0n } : OPEN;
    case 'ite':
      return first.known ? (first.value ? second : third) : merged(second, third);
    case 'extract':
      return within((first.known >> BigInt(term.low)) & all, first.value >> BigInt(term.low));
    case 'concat':
      return operands.reduce((high, low, index) => {
        const width = BigInt(term.operands[index].width);
        return { known: (high.known << width) | low.known, value: (high.value << width) | low.value };
      });
    default:
      return OPEN;
  }
}
