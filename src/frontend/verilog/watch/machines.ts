// A state machine is a register that is only ever given constants, under conditions on itself.
import { getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import { findExpression } from '../design/traverse.js';
import type { Constant, Expression, Variable } from '../design/tree.js';
import type { Arm, Outline } from './outline.js';

export interface FoundState {
  name?: string;
  at: number;
  isAssigned: boolean;
}

const MAX_STATES = 1024;

function bare(expression: Expression): Expression {
  return expression.kind === 'conversion' ? bare(expression.operand) : expression;
}

/** The states by their values; nothing if the register is no state machine. `valueOf` tells its copies. */
export function statesOf(
  register: Variable,
  outline: Outline,
  valueOf: (variable: Variable) => Term | undefined,
): Map<bigint, FoundState> | undefined {
  const { type } = register;
  const isState = (node: Expression): boolean =>
    node.kind === 'variable' && valueOf(node.variable) === valueOf(register);
  const states = new Map<bigint, FoundState>();
  const note = ({ logic, name, at }: Constant, isAssigned: boolean): void => {
    if (logic.unknown !== 0n || (!isAssigned && logic.value >> BigInt(type.width) !== 0n)) return;
    const value = BigInt.asUintN(type.width, logic.value);
    const state = getOrMake(states, value, () => ({ at, isAssigned }));
    state.name ??= name;
    state.isAssigned ||= isAssigned;
    // The arm that handles a state is where a reader looks for it.
    if (!isAssigned) state.at = at;
  };

  const carriers = new Set([register]);
  const guards = new Set<Arm>();
  const conditions: Expression[] = [];
  for (const carrier of carriers) {
    const writes = outline.writes.get(carrier);
    if (!writes) return undefined;
    for (const { target, value, place } of writes) {
      if (target.kind !== 'variable') return undefined;
      for (let around = place.arm; around; around = around.place.arm) guards.add(around);
      for (const stack = [value]; stack.length > 0;) {
        const leaf = bare(stack.pop()!);
        if (leaf.kind === 'constant') note(leaf, true);
        else if (leaf.kind === 'variable') carriers.add(leaf.variable);
        else if (leaf.kind !== 'conditional') return undefined;
        else {
          stack.push(leaf.otherwise);
          for (const { condition, body } of leaf.arms) void (stack.push(body), conditions.push(condition));
        }
      }
    }
  }

  for (const statement of new Set([...guards].map((arm) => arm.statement))) {
    if (statement.kind === 'if') for (const { condition } of statement.arms) conditions.push(condition);
    else if (isState(bare(statement.subject))) {
      conditions.push(statement.subject);
      for (const [label, end] of statement.arms.flatMap(({ labels }) => labels))
        if (label.kind === 'constant' && !end) note(label, false);
    }
  }
  if (!conditions.some((condition) => findExpression(condition, isState))) return undefined;
  for (const { name, value } of type.kind === 'enum' ? type.members : [])
    states.set(value, { at: register.at, isAssigned: false, ...states.get(value), name });
  const isFlag = type.width === 1 && [...states.values()].some(({ name }) => name === undefined);
  return states.size < 2 || states.size > MAX_STATES || isFlag ? undefined : states;
}
