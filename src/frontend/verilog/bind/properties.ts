import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail } from '../../errors.js';
import type { Window } from '../sva/formulas.js';
import { truthOf } from '../design/logic.js';
import {
  type Capture,
  type Clock,
  type Concurrent,
  type Expression,
  type Property,
  type Sequence,
} from '../design/tree.js';
import { BIT, LOGIC } from '../design/types.js';
import type { Scope } from './scope.js';
import { LIMITS } from '../design/limits.js';
import { type Binder, warn } from './binder.js';
import { withoutCaptures } from './captures.js';
import { bindClock, defaultClock } from './clocks.js';
import { constantInteger, constantValue } from './constants.js';
import { warnIfDegenerate } from './degeneracy.js';
import { bindCondition } from './expressions.js';
import { bindUpdate } from './match-items.js';
import { bindOperand } from './named-properties.js';
import { resolveActual } from './names.js';
import { binary, integer, sealed } from './sizing.js';
import { bindCaseValues } from './statements.js';

/** What the parts of one concurrent assertion have in common. */
interface Whole {
  /** A sequence that stands as a property is strong in a cover. */
  readonly strong: boolean;
  readonly clocks: Clock[];
  readonly clockOf: Map<object, Clock>;
  /** Some expression is under no clock of its own. */
  unclocked: boolean;
  disable?: Expression;
  readonly identities: Map<syntax.Expression, { scope: Scope }>;
  /** The named properties that are being expanded. */
  readonly open: {
    template: syntax.Template;
    actuals: readonly unknown[];
    instance: Extract<Property, { kind: 'instance' }>;
  }[];
}

export interface Context extends Binder {
  readonly whole: Whole;
  readonly clock?: Clock;
  /** No operator stands around this part, so it may be `disable iff`. */
  readonly outermost: boolean;
}

export type Temporal = Sequence | Property;

const SEQUENCE_OPERATORS: Record<string, 'either' | 'both'> = { or: 'either', and: 'both' };
const PROPERTY_KINDS = new Set([
  'match',
  'not',
  'and',
  'or',
  'iff',
  'implies',
  'implication',
  'if',
  'always',
  'eventually',
  'until',
  'abort',
  'instance',
]);
const isProperty = (temporal: Temporal): temporal is Property => PROPERTY_KINDS.has(temporal.kind);

function contextFor(binder: Binder, strong: boolean): Context {
  return {
    ...binder,
    isConcurrent: true,
    whole: { strong, clocks: [], clockOf: new Map(), unclocked: false, identities: new Map(), open: [] },
    outermost: true,
  };
}

export function bindConcurrent(binder: Binder, { condition, verb, form, at }: syntax.Assertion): Concurrent {
  if (binder.subroutine) fail(at, 'a concurrent assertion cannot stand in a function or task');
  const captures: Capture[] = [];
  const context = contextFor(binder.process?.isImplicit === false ? { ...binder, captures } : binder, verb === 'cover');
  const { whole } = context;
  const bound = bindTemporal(context, condition);
  if (form === 'sequence') asSequence(bound, condition.at);
  else warnIfDegenerate(binder, bound, condition.at);
  if (verb === 'cover' && unwrapped(bound).kind === 'implication') {
    warn(
      binder,
      at,
      "a cover of an implication is hit whenever its antecedent fails; '##0' or '##1' may be what is meant",
    );
  }
  // Inside a clocked process, lowering supplies the clock, since it knows which of the events that is.
  const inherited = whole.unclocked && !binder.process?.events.length ? defaultClock(binder) : undefined;
  const fallback = binder.scope.inherited((scope) => scope.defaultDisable);
  const disable = whole.disable ?? (fallback && bindCondition({ ...binder, scope: fallback.scope }, fallback.syntax));
  return {
    property: asProperty(context, bound),
    captures,
    clocks: whole.clocks,
    clockOf: whole.clockOf,
    inherited,
    disable,
    unclocked: whole.unclocked,
  };
}

function unwrapped(temporal: Temporal): Temporal {
  return temporal.kind === 'instance' && temporal.body && !temporal.recursive ? unwrapped(temporal.body) : temporal;
}

/** `target.triggered` or `target.matched`, if `target` is a sequence. */
export function bindTriggered(binder: Binder, target: syntax.Expression, isStored: boolean): Expression | undefined {
  const meaning = resolveActual(binder, target.kind === 'call' ? target.callee : target);
  if (meaning?.kind !== 'template' && meaning?.kind !== 'alias') return undefined;
  const context = { ...contextFor(withoutCaptures(binder), true), outermost: false };
  const sequence = bindSequence(context, target);
  return {
    kind: 'triggered',
    type: BIT,
    at: target.at,
    sequence,
    clocks: context.whole.clocks,
    isStored,
    defaultClock: defaultClock(binder),
  };
}

export function asSequence(temporal: Temporal, at: number): Sequence {
  return isProperty(temporal) ? fail(at, 'expected a sequence, but found a property') : temporal;
}

export function asProperty({ whole }: Context, temporal: Temporal): Property {
  return isProperty(temporal) ? temporal : { kind: 'match', sequence: temporal, strong: whole.strong };
}

const bindSequence = (context: Context, node: syntax.Expression): Sequence =>
  asSequence(bindTemporal(context, node), node.at);

function bindProperty(context: Context, node: syntax.Expression): Property {
  const bound = bindTemporal(context, node);
  warnIfDegenerate(context, bound, node.at);
  return asProperty(context, bound);
}

function bindBoolean(context: Context, node: syntax.Expression): Expression {
  const sequence = bindSequence(context, node);
  return sequence.kind === 'boolean'
    ? sequence.condition
    : fail(node.at, 'expected a Boolean expression, but found a sequence');
}

function bindWindow(context: Context, { low: lowNode, high: highNode }: syntax.Count): Window {
  const low = constantInteger(context, lowNode);
  const high = !highNode
    ? low
    : constantValue(context, highNode).unbounded
      ? Infinity
      : constantInteger(context, highNode);
  if (low < 0 || high < low) fail(lowNode.at, `[${low}:${high}] is not a range of counts`);
  if ((high === Infinity ? low : high) > LIMITS.monitorStates)
    fail(lowNode.at, `this count is over the limit of ${LIMITS.monitorStates}`);
  return { low, high };
}

export function bindTemporal(context: Context, node: syntax.Expression): Temporal {
  const {
    clock,
    whole: { clockOf },
  } = context;
  const bound = bindOperator(context, node);
  if (clock && !clockOf.has(bound)) clockOf.set(bound, clock);
  return bound;
}

function bindOperator(outer: Context, node: syntax.Expression): Temporal {
  const context = outer.outermost ? { ...outer, outermost: false } : outer;
  switch (node.kind) {
    case 'clocked': {
      const clock = bindClock(withoutCaptures(outer), node.events, node.at);
      outer.whole.clocks.push(clock);
      return bindTemporal({ ...outer, clock }, node.operand ?? fail(node.at, 'expected a property after this clock'));
    }
    case 'delay': {
      // A long chain leans to the left.
      const spine = [node];
      while (spine.at(-1)!.left?.kind === 'delay') spine.push(spine.at(-1)!.left as typeof node);
      const leftmost = spine.at(-1)!.left;
      return spine.reduceRight<Sequence | undefined>(
        (left, { count, right }) => ({
          kind: 'delay',
          left,
          window: bindWindow(context, count),
          right: bindSequence(context, right),
        }),
        leftmost && bindSequence(context, leftmost),
      )!;
    }
    case 'repetition': {
      const window = bindWindow(context, node.count);
      if (node.operator === '*') return { kind: 'repeat', operand: bindSequence(context, node.operand), window };
      return {
        kind: node.operator === '=' ? 'nonconsecutive' : 'goto',
        condition: bindBoolean(context, node.operand),
        window,
      };
    }
    case 'matchItems':
      return {
        kind: 'update',
        operand: bindSequence(context, node.operand),
        updates: node.items.flatMap((item) => bindUpdate(context, item)),
      };
    case 'infix':
      return bindInfix(context, node.operator, node.left, node.right);
    case 'prefix':
      return bindPrefix(context, node);
    case 'abort': {
      const { operator } = node;
      const inferred = resolveActual(outer, node.condition);
      const inherits =
        inferred?.kind === 'alias' && inferred.syntax.kind === 'system' && inferred.syntax.name === '$inferred_disable';
      const condition = inherits ? undefined : bindCondition(withoutCaptures(outer), node.condition);
      if (operator !== 'disable') {
        return {
          kind: 'abort',
          accepts: operator.includes('accept'),
          synchronous: operator.startsWith('sync'),
          condition: condition!,
          operand: bindProperty(context, node.operand),
        };
      }
      if (!outer.outermost) fail(node.at, "'disable iff' must stand at the top of a property, and only once");
      outer.whole.disable = condition;
      return bindTemporal(context, node.operand);
    }
    case 'propertyIf': {
      const condition = bindBoolean(context, node.arm.condition);
      const decided = condition.kind === 'constant' ? truthOf(condition.logic) === true : undefined;
      if (decided !== undefined) {
        const taken = decided ? node.arm.body : node.otherwise;
        return taken ? bindProperty(context, taken) : asProperty(context, always(node.at));
      }
      return {
        kind: 'if',
        condition,
        then: bindProperty(context, node.arm.body),
        otherwise: node.otherwise && bindProperty(context, node.otherwise),
      };
    }
    case 'propertyCase':
      return bindCase(context, node);
    default:
      return bindOperand(outer, node);
  }
}

export const always = (at: number): Sequence => ({ kind: 'boolean', condition: integer(1, at, LOGIC) });

function bindCase(context: Context, node: Extract<syntax.Temporal, { kind: 'propertyCase' }>): Property {
  const { subject, labels } = bindCaseValues(context, node.subject, node.arms);
  const fallback = node.arms.find((arm) => arm.labels.length === 0);
  context.whole.unclocked ||= !context.clock;
  return node.arms.reduceRight<Property>(
    (otherwise, { body, at }, index) => {
      if (labels[index].length === 0) return otherwise;
      const condition = labels[index]
        .map(([value]) => binary('===', sealed(subject), sealed(value), at))
        .reduce((any, each) => binary('||', any, each, at));
      return { kind: 'if', condition, then: bindProperty(context, body), otherwise };
    },
    fallback ? bindProperty(context, fallback.body) : asProperty(context, always(node.at)),
  );
}

function bindInfix(
  context: Context,
  operator: string,
  leftNode: syntax.Expression,
  rightNode: syntax.Expression,
): Temporal {
  if (operator === 'throughout')
    return { kind: operator, condition: bindBoolean(context, leftNode), operand: bindSequence(context, rightNode) };
  const [left, right] = [bindTemporal(context, leftNode), bindTemporal(context, rightNode)];
  const properties = { left: asProperty(context, left), right: asProperty(context, right) };
  switch (operator) {
    case 'and':
    case 'or':
      return isProperty(left) || isProperty(right)
        ? { kind: operator, ...properties }
        : { kind: SEQUENCE_OPERATORS[operator], left, right };
    case 'intersect':
    case 'within':
      return { kind: operator, left: asSequence(left, leftNode.at), right: asSequence(right, rightNode.at) };
    case 'iff':
    case 'implies':
      return { kind: operator, ...properties };
    case '|->':
    case '|=>':
      warnIfDegenerate(context, right, rightNode.at);
      if (operator === '|->') warnIfDegenerate(context, left, leftNode.at);
      return {
        kind: 'implication',
        antecedent: asSequence(left, leftNode.at),
        delayed: operator === '|=>',
        consequent: properties.right,
      };
    case '#-#':
    case '#=#': {
      const consequent: Property = { kind: 'not', operand: properties.right };
      return {
        kind: 'not',
        operand: {
          kind: 'implication',
          antecedent: asSequence(left, leftNode.at),
          delayed: operator === '#=#',
          consequent,
        },
      };
    }
    default:
      return { kind: 'until', strong: operator.startsWith('s_'), inclusive: operator.endsWith('_with'), ...properties };
  }
}

function bindPrefix(
  context: Context,
  { operator, count, operand: node, at }: Extract<syntax.Temporal, { kind: 'prefix' }>,
): Temporal {
  if (operator === 'first_match') return { kind: 'firstMatch', operand: bindSequence(context, node) };
  if (operator === 'strong' || operator === 'weak')
    return { kind: 'match', sequence: bindSequence(context, node), strong: operator === 'strong' };
  const operand = bindProperty(context, node);
  if (operator === 'not') return count ? fail(at, "'not' takes no range") : { kind: 'not', operand };
  const next = operator.endsWith('nexttime');
  if (count && next === (count.high !== undefined))
    fail(at, `'${operator}' takes ${next ? 'one count' : 'a range'} in its brackets`);
  const window = count ? bindWindow(context, count) : next ? { low: 1, high: 1 } : { low: 0, high: Infinity };
  if (window.high === Infinity && (operator === 's_always' || operator === 'eventually')) {
    fail(
      at,
      `'${operator}' needs a bounded range${operator === 'eventually' ? "; write 's_eventually' for one without a bound" : ''}`,
    );
  }
  return {
    kind: operator.endsWith('eventually') ? 'eventually' : 'always',
    window,
    strong: operator.startsWith('s_'),
    operand,
  };
}
