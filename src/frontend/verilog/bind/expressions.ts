import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported, UnsupportedError } from '../../errors.js';
import { constant, fold, stringConstant } from '../design/fold.js';
import { known, toText, truthOf } from '../design/logic.js';
import { findExpression, rootsOf } from '../design/traverse.js';
import type { Expression, Variable } from '../design/tree.js';
import {
  arrayOf,
  asArray,
  describeType,
  INT,
  isMatching,
  isUnpackedArray,
  LOGIC,
  sizeOf,
  stringType,
  vector,
  VOID,
  type Type,
} from '../design/types.js';
import type { Meaning, Scope } from './scope.js';
import { bindAssignment } from './assignments.js';
import { withEffects, type Binder } from './binder.js';
import { bindCall, bindCallTo } from './calls.js';
import { captured, withoutCaptures } from './captures.js';
import { constantInteger } from './constants.js';
import { bindType, typeOf } from './data-types.js';
import { asBytes, numberLiteral, stringLiteral } from './literals.js';
import { bindMethod, bindWith, characterOf } from './methods.js';
import { resolve } from './names.js';
import { bindArrayConcatenation, bindPattern, bindStream } from './patterns.js';
import { bindTriggered } from './properties.js';
import {
  assigned,
  binary,
  checkedWidth,
  concatenation,
  conditional,
  converted,
  field,
  integer,
  integral,
  sealed,
  settle,
  truth,
  unary,
} from './sizing.js';
import { bindSystemFunction } from './system-functions.js';
import { bindPredicate, bindTagged, fieldNamed, tagOf, withBindings } from './tagged-unions.js';
import { timeLiteral } from './time-literals.js';

export const bindSettled = (binder: Binder, node: syntax.Expression): Expression =>
  settle(bindExpression(binder, node));
export const bindCondition = (binder: Binder, node: syntax.Expression): Expression =>
  truth(bindExpression(binder, node));
export const read = (variable: Variable, at: number): Expression => ({
  kind: 'variable',
  type: variable.type,
  at,
  variable,
});

export function bindAssigned(binder: Binder, node: syntax.Expression, type: Type): Expression {
  if (!binder.constant) refuseUnbounded(node);
  return assigned(bindExpression(binder, node, type), type);
}

function refuseUnbounded({ kind, at }: syntax.Expression): void {
  if (kind === 'unbounded') fail(at, "'$' is not a value; it may only end a range or be given to a parameter");
}

/** An unsettled expression. `wanted` is the type that it is assigned to, which patterns and streams need. */
export function bindExpression(binder: Binder, node: syntax.Expression, wanted?: Type): Expression {
  const { at } = node;
  switch (node.kind) {
    case 'number':
      return timeLiteral(binder.scope, node.text, at) ?? numberLiteral(node.text, at);
    case 'string':
      return asBytes(stringLiteral(node.text, at), wanted);
    case 'tagged':
      return bindTagged(binder, node, wanted);
    case 'predicate':
      return fail(at, "'matches' and '&&&' may only stand in the condition of an 'if' or a '?:'");
    case 'unbounded':
      return { ...integer(2 ** 31 - 1, at), unbounded: true };
    case 'name':
    case 'member':
    case 'index':
    case 'slice': {
      const meaning = resolve(binder, node);
      if (meaning) return valueOf(binder, meaning, node, wanted);
      return node.kind === 'member'
        ? bindMember(binder, node)
        : bindSelect(binder, node as syntax.Index | syntax.Slice);
    }
    case 'unary':
      return unary(node.operator, bindExpression(binder, node.operand), at);
    case 'binary':
      return bindBinary(binder, node);
    case 'conditional': {
      const [[arms, otherwise], guarded] = withEffects(binder, () => {
        let rest = binder;
        const bound = node.arms.map((arm) => {
          const { condition, bindings } = bindPredicate(rest, arm.condition);
          const fixed = condition.kind === 'constant' ? truthOf(condition.logic) : undefined;
          const body = bindExpression(
            withBindings(fixed === false ? { ...binder, isUntaken: true } : rest, bindings),
            arm.body,
            wanted,
          );
          if (fixed) rest = { ...binder, isUntaken: true };
          return { condition, body };
        });
        return [bound, bindExpression(rest, node.otherwise, wanted)] as const;
      });
      return conditional(arms, otherwise, at, guarded);
    }
    case 'concatenation':
      return wanted && isUnpackedArray(wanted)
        ? bindArrayConcatenation(binder, node.items, wanted, at)
        : bindConcatenation(binder, node.items, at);
    case 'replication': {
      const count = constantInteger(binder, node.count);
      const operand = bindSettled(binder, node.operand);
      if (count < 0 && !binder.isUntaken)
        throw new UnsupportedError(node.count.at, `a replication cannot have the count ${count}`);
      if (count === 0 && (operand.type.kind === 'string' || wanted?.kind === 'string')) return stringConstant('', at);
      if (count <= 0 && binder.isUntaken && wanted) return integer(0, at, LOGIC);
      if (count <= 0 || operand.type === VOID) return constant(known(0n, 0), VOID, at);
      const width = checkedWidth(count * operand.type.width, at);
      if (operand.type.kind === 'string' && operand.kind === 'constant')
        return stringConstant(toText(operand.logic).repeat(count), at);
      return fold({
        kind: 'replication',
        type: vector(width),
        at,
        count,
        operand,
      });
    }
    case 'inside':
      return bindInside(binder, node.operand, node.set, at);
    case 'cast':
      return bindCast(binder, node.target, node.operand);
    case 'constCast':
      return captured(binder, sealed(bindSettled(withoutCaptures(binder), node.operand)));
    case 'stream':
      return bindStream(binder, node, wanted);
    case 'pattern':
      return bindPattern(binder, node, wanted);
    case 'call':
      return bindCall(binder, node);
    case 'with':
      return bindWith(binder, node);
    case 'system':
      return bindSystemFunction(binder, node, wanted);
    case 'assignment':
      return bindAssignment(binder, node);
    case 'unsupported':
      return unsupported(at, node.what);
    case 'type':
      return fail(at, 'expected a value, but found a type');
    case 'interval':
      return fail(at, "a range of values is only allowed with 'inside'");
    default:
      return fail(at, "expected a value, but found a sequence or property; those need 'assert property'");
  }
}

function valueOf(binder: Binder, meaning: Meaning, node: syntax.Expression, wanted?: Type): Expression {
  const { at } = node;
  const name = 'name' in node ? `'${node.name}'` : 'this';
  switch (meaning.kind) {
    case 'variable':
      if (!binder.isClaim) noteUse(binder.scope, meaning.variable, at);
      return meaning.variable.automatic ? captured(binder, read(meaning.variable, at)) : read(meaning.variable, at);
    case 'constant':
      return { ...meaning.value, at, name: 'name' in node ? node.name : undefined, pruned: false, isTruncated: false };
    case 'element':
      return meaning.value;
    case 'alias': {
      const outer = { ...binder, scope: meaning.scope };
      if (meaning.type) return assigned(bindExpression(outer, meaning.syntax, meaning.type), meaning.type, true);
      return bindExpression(outer, meaning.syntax, wanted);
    }
    case 'subroutine':
    case 'template':
      return bindCallTo(binder, meaning, [], at);
    case 'genvar':
      return fail(at, `the genvar ${name} has a value only inside its loop`);
    case 'opaque':
      return unsupported(at, meaning.what);
    default:
      return fail(at, `expected a value, but ${name} is a ${meaning.kind === 'scopes' ? 'scope' : meaning.kind}`);
  }
}

export function noteUse({ elaboration: { sources } }: Scope, variable: Variable, at: number): void {
  variable.isSynthesised ||= !sources.pragmas.isSimulationOnly(at) && !sources.pragmas.isSimulationOnly(variable.at);
}

function bindMember(binder: Binder, node: syntax.Member): Expression {
  const { name, at } = node;
  const triggered = ['triggered', 'ended', 'matched'].includes(name)
    ? bindTriggered(binder, node.target, name === 'matched')
    : undefined;
  if (triggered) return triggered;
  const iterator = name === 'index' ? resolve(binder, node.target) : undefined;
  if (iterator?.kind === 'element' && iterator.value.type.kind !== 'struct') return integer(iterator.index, at);
  const target = bindSettled(binder, node.target);
  if (target.type.kind !== 'struct') return bindMethod(binder, target, name, [], at);
  const found = fieldNamed(target.type, name, at);
  if (found.type === VOID) fail(at, `the member '${name}' has no value`);
  const member = fold({ kind: 'field', type: found.type, at, target, low: found.low, tag: tagOf(target.type, found) });
  // A member of two states has no x or z, even where its struct has.
  return member.kind === 'constant' && target.type.packed && !found.type.fourState
    ? converted(member, found.type)
    : member;
}

function bindSelect(binder: Binder, node: syntax.Index | syntax.Slice): Expression {
  const { at } = node;
  const target = bindSettled(binder, node.target);
  if (!target.type.packed && target.type.kind !== 'array') fail(at, `${describeType(target.type)} cannot be indexed`);
  if (target.type.kind === 'string' && target.kind !== 'constant')
    return node.kind === 'index'
      ? characterOf(binder, target, node.index, at)
      : unsupported(at, 'a slice of a string variable');
  const range = asArray(target.type);
  const { element, packed } = range;
  const select = (index: Expression, bias: number, count: number, type: Type): Expression => {
    if (!packed && dependsOnState(index)) for (const root of rootsOf(target)) root.indexed ??= 'read';
    return fold({ kind: 'select', type, at, target, range, index, bias, count });
  };
  if (node.kind === 'index') return select(integral(bindSettled(binder, node.index)), 0, 1, element);
  const right = constantInteger(binder, node.right);
  const typeFor = (count: number): Type => {
    checkedWidth(count * element.width, at);
    return element.kind === 'scalar' && packed
      ? vector(count, false, element.fourState)
      : arrayOf(element, { left: count - 1, right: 0 }, packed);
  };
  if (node.mode !== ':') {
    if (right <= 0 && binder.isUntaken) return integer(0, at, LOGIC);
    if (right <= 0) {
      const message = `a part-select cannot have the width ${right}`;
      throw binder.defer ? new UnsupportedError(node.right.at, message) : fail(node.right.at, message);
    }
    return select(integral(bindSettled(binder, node.left)), node.mode === '+:' ? 0 : 1 - right, right, typeFor(right));
  }
  // Bounds are 32-bit integers, as in a packed dimension.
  const [from, to] = [constantInteger(binder, node.left), right].map((bound) =>
    packed && bound < 2 ** 32 ? bound | 0 : bound,
  );
  if (!binder.isUntaken && from !== to && range.left !== range.right && from < to !== range.left < range.right) {
    // Parameterized code guards such a select with a constant `if`, where it is harmless.
    throw new UnsupportedError(at, `[${from}:${to}] runs against the declared range [${range.left}:${range.right}]`);
  }
  const count = sizeOf({ left: from, right: to });
  return select(integer(Math.min(from, to), at, vector(64, true)), 0, count, typeFor(count));
}

/** Loop indices do not count: they are constants by the time that they are used. */
export function dependsOnState(index: Expression): boolean {
  return (
    findExpression(
      index,
      (each) => each.kind === 'free' || (each.kind === 'variable' && !each.variable.isLoopIndex),
    ) !== undefined
  );
}

/** Walks a chain of operators from its left end, so that its length does not matter. */
const spellsUnknown = (operand: Expression): boolean =>
  findExpression(operand, (each) => each.kind === 'constant' && each.logic.unknown !== 0n) !== undefined;

function bindBinary(binder: Binder, node: syntax.Binary): Expression {
  const { left, right, operator } = node;
  if (left.kind === 'type' && right.kind === 'type' && /^[=!]==?$/.test(operator)) {
    return integer(
      Number(isMatching(bindType(binder, left.type), bindType(binder, right.type)) === (operator[0] === '=')),
      node.at,
      LOGIC,
    );
  }
  const spine: syntax.Binary[] = [node];
  let leftmost = left;
  for (; leftmost.kind === 'binary' && leftmost.left.kind !== 'type'; leftmost = leftmost.left) spine.push(leftmost);
  const needsType = leftmost.kind === 'pattern' ? bindExpression(binder, spine.at(-1)!.right).type : undefined;
  let result = bindExpression(binder, leftmost, needsType);
  for (let index = spine.length - 1; index >= 0; index--) {
    const step = spine[index];
    [step.left, step.right].forEach(refuseUnbounded);
    const before = binder.tally.effects;
    const operand = bindExpression(binder, step.right, step.right.kind === 'pattern' ? result.type : undefined);
    if (/^[=!]==$/.test(step.operator) && [result, operand].some(spellsUnknown))
      binder.scope.elaboration.testsUnknowns = true;
    result = binary(step.operator, result, operand, step.at, binder.tally.effects !== before);
  }
  return result;
}

function bindConcatenation(binder: Binder, nodes: readonly syntax.Expression[], at: number): Expression {
  const items = nodes
    .map((item) => bindSettled(binder, item))
    .filter((item) => item.kind !== 'constant' || item.type !== VOID);
  if (items.length === 0) return constant(known(0n, 0), VOID, at);
  const joined = concatenation(items.map(integral), at);
  if (items.every(({ type }) => type.kind !== 'string')) return joined;
  if (joined.kind === 'constant') return stringConstant(toText(joined.logic), at);
  return { kind: 'intrinsic', type: stringType(joined.type.width), at, name: 'join', operands: items };
}

function bindInside(
  binder: Binder,
  subject: syntax.Expression,
  set: readonly syntax.Expression[],
  at: number,
): Expression {
  const [operand, effects] = withEffects(binder, () => bindExpression(binder, subject));
  if (effects) unsupported(subject.at, "an operand with side effects before 'inside'");
  const bounded = (operator: string, node: syntax.Expression): Expression => {
    const bound = bindExpression(binder, node);
    return bound.kind === 'constant' && bound.unbounded ? integer(1, at, LOGIC) : binary(operator, operand, bound, at);
  };
  const matches = (value: Expression): Expression[] => {
    if (!isUnpackedArray(value.type))
      return [binary(value.type.packed && operand.type.packed ? '==?' : '==', operand, value, at)];
    const { element } = value.type;
    checkedWidth(value.type.width, at);
    return Array.from({ length: sizeOf(value.type) }, (_, index) =>
      matches(field(value, index * element.width, element)),
    ).flat();
  };
  return set
    .flatMap((item) =>
      item.kind === 'interval'
        ? [binary('&&', bounded('>=', item.low), bounded('<=', item.high), at)]
        : matches(bindExpression(binder, item)),
    )
    .reduce((any, each) => binary('||', any, each, at));
}

function bindCast(binder: Binder, target: syntax.Expression, node: syntax.Expression): Expression {
  if (target.kind === 'type' && target.type.kind === 'implicit')
    return withSign(bindSettled(binder, node), target.type.signed ?? false);
  if (target.kind === 'type' && target.type.kind === 'builtin' && target.type.name === 'void')
    return converted(bindSettled(binder, node), VOID);
  const type = typeOf(binder, target);
  if (type) return assigned(bindExpression(binder, node, type), type, true);
  const width = constantInteger(binder, target);
  if (width <= 0) fail(target.at, `cannot cast to ${width} bits`);
  const operand = bindExpression(binder, node);
  const signed = operand.type.kind === 'real' ? INT.signed : integral(operand).type.signed;
  return sealed(assigned(operand, vector(checkedWidth(width, target.at), signed), true));
}

export function withSign(operand: Expression, signed: boolean): Expression {
  return converted(integral(operand), vector(operand.type.width, signed));
}
