import { isConstant } from '../../../terms/term.js';
import { integerOf } from '../design/fold.js';
import { findExpression, type Expression, type Loop, type Statement, type Variable } from '../design/tree.js';
import { isUnpackedArray, lowestOf, sizeOf } from '../design/types.js';
import { fail } from '../errors.js';
import { LIMITS } from '../limits.js';
import { decide, evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { addressWidth } from './memory-log.js';
import { run } from './run.js';

/** Unrolls a loop until no path is left that goes round again. */
export function runLoop(machine: Machine, loop: Loop): void {
  const { terms } = machine;
  const { condition, steps, body, exit, next, at } = loop;
  if (fillMemory(machine, loop)) return;
  const limit = condition.kind === 'constant' ? LIMITS.openLoopIterations : LIMITS.loopIterations;
  machine.region(exit, () => {
    for (let iteration = 0, open = 0; machine.alive; iteration++) {
      const { live } = machine.frame;
      const goesOn = iteration > 0 || loop.testsFirst ? decide(machine, condition) : terms.true;
      if (goesOn === terms.false) return;
      machine.branch([goesOn], (arm) => arm === 1 && machine.leave(exit));
      if (!machine.alive) return;
      if (next.used) machine.region(next, () => run(machine, body));
      else run(machine, body);
      if (machine.alive) for (const step of steps) evaluate(machine, step);
      machine.step(at);
      const bounded = goesOn === terms.true && condition.kind !== 'constant';
      if (!bounded && machine.frame.live !== live && ++open > LIMITS.openLoopIterations) {
        fail(
          at,
          `this loop has no bound that is known before the run, within the limit of ${LIMITS.openLoopIterations} iterations`,
        );
      }
      if (iteration >= limit) fail(at, `this loop does not end within the limit of ${limit} iterations`);
    }
  });
}

function only(statement: Statement): Statement {
  return statement.kind === 'block' && statement.body.length === 1 ? only(statement.body[0]) : statement;
}

/** The variable that an expression is, perhaps widened. */
function variableOf(expression: Expression): Variable | undefined {
  if (expression.kind === 'conversion' && expression.type.width >= expression.operand.type.width)
    return variableOf(expression.operand);
  return expression.kind === 'variable' ? expression.variable : undefined;
}

/** Runs `for (i = first; i < end; i++) memory[i] = constant` over a whole memory in one step, however large that is. */
function fillMemory(machine: Machine, { condition, steps: [step, ...moreSteps], body, testsFirst, at }: Loop): boolean {
  const { terms } = machine;
  const statement = only(body);
  if (statement.kind !== 'evaluate' || statement.expression.kind !== 'assignment' || !testsFirst) return false;
  const { target, value, nonblocking } = statement.expression;
  if (target.kind !== 'select' || target.target.kind !== 'variable' || isUnpackedArray(target.type)) return false;
  const memory = target.target.variable;
  const index = variableOf(target.index);
  const log = memory.type.packed ? undefined : machine.memoryLog(memory);
  if (
    !log ||
    !index ||
    machine.references.has(index) ||
    findExpression(value, (each) => each.kind !== 'constant' || each.logic.unknown !== 0n)
  )
    return false;
  if (step?.kind !== 'assignment' || step.nonblocking || moreSteps.length > 0 || variableOf(step.target) !== index)
    return false;
  const sum = step.value.kind === 'conversion' ? step.value.operand : step.value;
  if (
    sum.kind !== 'binary' ||
    !'+-'.includes(sum.operator) ||
    variableOf(sum.left) !== index ||
    sum.right.kind !== 'constant'
  )
    return false;
  if (
    condition.kind !== 'binary' ||
    variableOf(condition.left) !== index ||
    condition.right.kind !== 'constant' ||
    condition.right.logic.unknown
  )
    return false;

  const direction = integerOf(sum.right) * (sum.operator === '+' ? 1n : -1n);
  const [lowest, size] = [BigInt(lowestOf(target.range)), BigInt(sizeOf(target.range))];
  const [first, end] = direction > 0n ? [lowest, lowest + size] : [lowest + size - 1n, lowest - 1n];
  const slack = ({ '<': 0n, '<=': 1n, '>': 0n, '>=': -1n } as Record<string, bigint | undefined>)[condition.operator];
  const towards = condition.operator[0] === '<' ? 1n : -1n;
  if (slack === undefined || direction !== towards || integerOf(condition.right) + slack !== end) return false;
  const { width, signed } = index.type;
  const start = machine.read(index, { low: 0, width }, at);
  const fits = (number: bigint): boolean =>
    (signed ? BigInt.asIntN(width, number) : BigInt.asUintN(width, number)) === number &&
    (number >= 0n || condition.left.type.signed);
  if (!isConstant(start) || start !== terms.constant(width, first) || !fits(first) || !fits(end) || lowest < 0n)
    return false;
  log[nonblocking ? 'pending' : 'blocking'].push({
    guard: machine.reached,
    whole: terms.fill(addressWidth(memory.type), evaluate(machine, value)),
  });
  machine.write(index, { low: 0, width, term: terms.constant(width, end), enable: terms.true }, false);
  return true;
}
