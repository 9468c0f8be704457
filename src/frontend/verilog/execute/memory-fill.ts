/** Runs `for (i = first; i < end; i++) memory[i] = constant` over a whole memory in one step, however large that is. */
import { integerOf } from '../design/fold.js';
import { takesEffect } from '../design/effects.js';
import type { Expression, Loop, Statement, Variable } from '../design/tree.js';
import { isUnpackedArray, lowestOf, sizeOf, type Range } from '../design/types.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { addressWidth } from './memory-log.js';

/** From the bound in a loop's condition to the first value that it refuses. */
const SLACK: Record<string, bigint | undefined> = { '<': 0n, '<=': 1n, '>': 0n, '>=': -1n };

/** False, with nothing done, where the loop is of any other kind. */
export function fillMemory(machine: Machine, loop: Loop): boolean {
  const { terms } = machine;
  const statement = only(loop.body);
  if (statement.kind !== 'evaluate' || statement.expression.kind !== 'assignment' || !loop.testsFirst) return false;
  const { target, value, nonblocking } = statement.expression;
  if (target.kind !== 'select' || target.target.kind !== 'variable' || isUnpackedArray(target.type)) return false;
  const memory = target.target.variable;
  const index = variableOf(target.index);
  const log = memory.type.packed ? undefined : machine.memoryLog(memory);
  if (!log || !index || machine.references.has(index) || !isKnown(value)) return false;

  const sweep = sweepOf(loop, index, target.range);
  if (!sweep) return false;
  const { width } = index.type;
  if (machine.read(index, { low: 0, width }, loop.at) !== terms.constant(width, sweep.first)) return false;
  if (machine.delay !== undefined) machine.host.late?.(memory, machine.delay);
  if (takesEffect(statement.expression, memory)) {
    const whole = terms.fill(
      addressWidth(memory.type),
      machine.withFault(statement.expression, evaluate(machine, value)),
    );
    log[nonblocking ? 'pending' : 'blocking'].push({ guard: machine.reached, whole });
    machine.note(machine.log.site(target.at), { variable: memory, low: 0, width: whole.width }, whole, !!nonblocking);
  }
  machine.write(index, { low: 0, width, term: terms.constant(width, sweep.end), enable: terms.true }, false);
  return true;
}

/** Where `index` must start, and where it then ends, for the loop to visit all of `range` and nothing else. */
function sweepOf(
  { condition, steps }: Loop,
  index: Variable,
  range: Range,
): { first: bigint; end: bigint } | undefined {
  if (condition.kind !== 'binary' || variableOf(condition.left) !== index) return undefined;
  const { operator, left, right } = condition;
  const slack = SLACK[operator];
  const direction = operator[0] === '<' ? 1n : -1n;
  if (slack === undefined || right.kind !== 'constant' || !isKnown(right)) return undefined;
  if (steps.length !== 1 || incrementOf(steps[0], index) !== direction) return undefined;
  const [lowest, size] = [BigInt(lowestOf(range)), BigInt(sizeOf(range))];
  const [first, end] = direction > 0n ? [lowest, lowest + size] : [lowest + size - 1n, lowest - 1n];
  const { width, signed } = index.type;
  const fits = (number: bigint): boolean =>
    (signed ? BigInt.asIntN(width, number) : BigInt.asUintN(width, number)) === number &&
    (number >= 0n || left.type.signed);
  return integerOf(right) + slack === end && lowest >= 0n && fits(first) && fits(end) ? { first, end } : undefined;
}

/** The constant that a loop's step adds to `index`. */
function incrementOf(step: Expression, index: Variable): bigint | undefined {
  if (step.kind !== 'assignment' || step.nonblocking || variableOf(step.target) !== index) return undefined;
  const sum = step.value.kind === 'conversion' ? step.value.operand : step.value;
  if (sum.kind !== 'binary' || variableOf(sum.left) !== index || sum.right.kind !== 'constant') return undefined;
  if (sum.operator === '+') return integerOf(sum.right);
  return sum.operator === '-' ? -integerOf(sum.right) : undefined;
}

const isKnown = (value: Expression): boolean => value.kind === 'constant' && value.logic.unknown === 0n;

function only(statement: Statement): Statement {
  return statement.kind === 'block' && statement.body.length === 1 ? only(statement.body[0]) : statement;
}

/** The variable that an expression is, perhaps widened. */
function variableOf(expression: Expression): Variable | undefined {
  if (expression.kind === 'conversion' && expression.type.width >= expression.operand.type.width)
    return variableOf(expression.operand);
  return expression.kind === 'variable' ? expression.variable : undefined;
}
