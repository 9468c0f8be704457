import { isConstant, type Term } from '../../../ir/terms/term.js';
import { compute, constant } from '../design/fold.js';
import { known, truthOf, type Logic } from '../design/logic.js';
import { operandsOf } from '../design/traverse.js';
import type { Binary, Conditional, Expression, Constant, ConstantIntrinsic } from '../design/tree.js';
import type { Type } from '../design/types.js';
import { applyBinary, applyUnary, ceilingLogarithm, countOnes } from './arithmetic.js';
import { assign } from './assignments.js';
import { limitWidth } from './budget.js';
import { call } from './calls.js';
import type { Machine } from './machine.js';
import { joined } from './pieces.js';
import { readerOf } from './places.js';
import { compareWithWildcards, fourStated } from './unknowns.js';

/** A one-bit condition. An `x` that is known before the run counts as false. */
export function decide(machine: Machine, condition: Expression): Term {
  return condition.kind === 'constant'
    ? machine.terms.boolean(truthOf(condition.logic) === true)
    : evaluate(machine, condition);
}

export function evaluate(machine: Machine, expression: Expression): Term {
  const { journal, terms } = machine;
  // What has no entry stands in an arm that is never taken.
  if (journal?.isClosed) return journal.values.get(expression) ?? terms.zero(expression.type.width);
  const term = evaluateAfresh(machine, expression);
  journal?.values.set(expression, term);
  return term;
}

function evaluateAfresh(machine: Machine, expression: Expression): Term {
  const { terms, host } = machine;
  const { type } = expression;
  limitWidth(expression);
  switch (expression.kind) {
    case 'constant':
      return fromLogic(machine, expression.logic, type.width, expression);
    case 'variable':
    case 'select':
    case 'field': {
      const term = typed(machine, type, readerOf(machine, expression)({ low: 0, width: type.width }));
      return host.observe?.(term) ?? term;
    }
    case 'unary': {
      if (type.kind === 'real') return computed(machine, expression);
      const operand = evaluate(machine, expression.operand);
      return applyUnary(terms, expression.operator, operand);
    }
    case 'binary':
      return evaluateChain(machine, expression);
    case 'conditional':
      return evaluateConditional(machine, expression);
    case 'concatenation':
      return terms.concat(expression.items.map((item) => evaluate(machine, item)));
    case 'replication':
      return terms.replicate(evaluate(machine, expression.operand), expression.count);
    case 'conversion': {
      const from = expression.operand.type;
      if ((type.kind === 'real') !== (from.kind === 'real') || (type.isShort && !from.isShort))
        return computed(machine, expression);
      const operand = evaluate(machine, expression.operand);
      return type.width === 0
        ? terms.false
        : typed(machine, type, terms.resize(operand, type.width, expression.extendsSign));
    }
    case 'intrinsic':
      return evaluateIntrinsic(machine, expression);
    case 'call':
      return typed(machine, type, call(machine, expression));
    case 'assignment':
      return assign(machine, expression);
    case 'past':
    case 'triggered':
    case 'free':
      return host.temporal(expression, machine);
  }
}

/** A type of two states holds no `x`. */
const typed = ({ terms }: Machine, { fourState }: Type, value: Term): Term =>
  fourState ? value : terms.annotate('known', value);

/** Each run of `x` or `z` bits is arbitrary. */
export function fromLogic(
  { terms, host }: Machine,
  { value, unknown }: Logic,
  width: number,
  origin: Expression | number,
): Term {
  if (width === 0) return terms.false;
  if (unknown === 0n) return terms.constant(width, value);
  const marks = unknown.toString(2).padStart(width, '0');
  let low = 0;
  const parts = marks
    .match(/0+|1+/g)!
    .reverse()
    .map((run) => {
      low += run.length;
      return run[0] === '1'
        ? typeof origin === 'number'
          ? host.arbitrary(run.length, undefined, { at: origin, message: 'this gives an x' })
          : host.arbitrary(run.length, origin)
        : terms.constant(run.length, value >> BigInt(low - run.length));
    });
  return joined(terms, parts);
}

/** An operator that exists only on constants, such as those on reals. */
function computed(
  machine: Machine,
  expression: Expression,
  values = operandsOf(expression).map((each) => evaluate(machine, each)),
): Term {
  if (!values.every(isConstant)) {
    const { type, at } = expression;
    const source = { at, message: 'a real number or a string that is computed from run-time values is not supported' };
    return machine.host.temporal({ kind: 'free', type, at, source }, machine);
  }
  const operands = operandsOf(expression).map(({ type, at }, index) =>
    constant(known(values[index].value, type.width), type, at),
  );
  return fromLogic(machine, compute(expression, operands)!, expression.type.width, expression.at);
}

const comparesUnknowns = ({ operator }: Binary): boolean => operator === '===' || operator === '==?';

/** Walks a chain of operators from its left end, so that its length does not matter. */
function evaluateChain(machine: Machine, root: Binary): Term {
  const { terms } = machine;
  if (comparesUnknowns(root)) return compareWithWildcards(machine, root);
  const spine: Binary[] = [];
  let leftmost: Expression = root;
  for (; leftmost.kind === 'binary' && !comparesUnknowns(leftmost); leftmost = leftmost.left) spine.push(leftmost);
  let left = evaluate(machine, leftmost);
  for (let index = spine.length - 1; index >= 0; index--) {
    const step = spine[index];
    if (step.operator !== '&&' && step.operator !== '||') {
      const right = evaluate(machine, step.right);
      left =
        step.left.type.kind === 'real'
          ? computed(machine, step, [left, right])
          : applyBinary(machine, step, left, right);
      continue;
    }
    const conjunction = step.operator === '&&';
    const needed = conjunction ? left : terms.not(left);
    if (needed === terms.false) continue;
    let right = terms.false;
    if (step.guarded) machine.branch([needed], (arm) => arm === 0 && (right = evaluate(machine, step.right)));
    else right = evaluate(machine, step.right);
    const operator = conjunction ? 'and' : 'or';
    left = terms.annotate(operator, terms[operator](left, right), left, right);
  }
  return left;
}

function evaluateConditional(machine: Machine, { arms, otherwise, guarded }: Conditional): Term {
  const { terms } = machine;
  const choice = (test: Term, first: Term, second: Term): Term =>
    isConstant(test)
      ? terms.ite(test, first, second)
      : terms.annotate('choice', terms.ite(test, first, second), test, first, second);
  if (guarded && arms.length > 0) {
    const [{ condition, body }, ...others] = arms;
    const test = evaluate(machine, condition);
    const values: Term[] = [];
    const rest: Conditional = {
      kind: 'conditional',
      type: otherwise.type,
      at: otherwise.at,
      arms: others,
      otherwise,
      guarded,
    };
    machine.branch([test], (arm) => (values[arm] = evaluate(machine, arm === 0 ? body : rest)));
    return choice(test, values[0] ?? values[1], values[1] ?? values[0]);
  }
  const open: [Term, Term][] = [];
  let last = otherwise;
  for (const { condition, body } of arms) {
    const test = evaluate(machine, condition);
    if (test === terms.true) {
      last = body;
      break;
    }
    if (test !== terms.false) open.push([test, evaluate(machine, body)]);
  }
  return open.reduceRight((rest, [test, value]) => choice(test, value, rest), evaluate(machine, last));
}

const stateOf = ({ value, unknown, floating }: Logic): 0 | 1 | 'x' | 'z' =>
  floating & 1n ? 'z' : unknown & 1n ? 'x' : value & 1n ? 1 : 0;

function evaluateIntrinsic(machine: Machine, expression: Extract<Expression, { kind: 'intrinsic' }>): Term {
  const { terms } = machine;
  const [operand, ...controls] = expression.operands;
  switch (expression.name) {
    case '$clog2': {
      const value = evaluate(machine, operand);
      return terms.annotate('strict', ceilingLogarithm(terms, value), value);
    }
    case '$isunknown':
      return terms.reduceOr(fourStated(machine, operand).unknown);
    case '$countbits': {
      const states = controls.map((control) => stateOf((control as Constant).logic));
      // Without x or z among them it is no test for those, and an x counts as what it may turn out to be.
      const none = terms.zero(operand.type.width);
      const isTest = states.includes('x') || states.includes('z');
      const { value, unknown, floating } = isTest
        ? fourStated(machine, operand)
        : { value: evaluate(machine, operand), unknown: none, floating: none };
      const bits = {
        0: terms.not(terms.or(value, unknown)),
        1: terms.and(value, terms.not(unknown)),
        x: terms.and(unknown, terms.not(floating)),
        z: floating,
      };
      return terms.annotate(
        'known',
        countOnes(
          terms,
          states.reduce((all, state) => terms.or(all, bits[state]), none),
        ),
      );
    }
    default:
      expression.name satisfies ConstantIntrinsic;
      return computed(machine, expression);
  }
}
