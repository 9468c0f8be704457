import { isConstant } from '../../../ir/terms/term.js';
import type { Update } from '../sva/formulas.js';
import { constant } from '../design/fold.js';
import { known } from '../design/logic.js';
import type { Concurrent, Expression, Sequence, Variable } from '../design/tree.js';
import { LOGIC } from '../design/types.js';
import { evaluate } from '../execute/evaluate.js';
import type { Machine } from '../execute/machine.js';

/** Starts each attempt by storing what it captures. A constant, such as the index of an unrolled loop, needs no store. */
export function withCaptures(claim: Concurrent, machine: Machine): Concurrent {
  const updates = claim.captures.flatMap(({ local, value }): Update<Expression, Variable>[] => {
    const { path, type, at } = local;
    const term = evaluate(machine, value);
    // An automatic variable is read as it is now, where any other would be sampled.
    const holder: Variable = isConstant(term) ? local : { path, type, at, automatic: true };
    machine.declare(holder, term);
    return holder === local ? [] : [{ local, value: { kind: 'variable', type, at, variable: holder } }];
  });
  if (updates.length === 0) return claim;
  const operand: Sequence = { kind: 'boolean', condition: constant(known(1n, 1), LOGIC, updates[0].local.at) };
  const antecedent: Sequence = { kind: 'update', operand, updates };
  return { ...claim, property: { kind: 'implication', antecedent, delayed: false, consequent: claim.property } };
}
