/** The `x` and `z` bits of constants, which matter to comparisons and to drivers, and the tests for those of run-time values. */
import { isConstant, isZero, type Term } from '../../../ir/terms/term.js';
import { rootsOf } from '../design/traverse.js';
import type { Binary, Expression, Variable } from '../design/tree.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { within, type Span } from './pieces.js';
import { readerOf } from './places.js';

/** `driven` is `floating`, followed through nets and variables. */
type Plane = 'unknown' | 'floating' | 'driven';

/** The bits of an expression that are `x` or `z`, as far as they get there without an operator changing them. */
export function unknownBits(machine: Machine, expression: Expression, plane: Plane): Term {
  const { terms, host } = machine;
  const whole = { low: 0, width: expression.type.width };
  const inner = (operand: Expression): Term => unknownBits(machine, operand, plane);
  if (!carriesUnknowns(expression, plane)) return terms.zero(whole.width);
  switch (expression.kind) {
    case 'constant':
      return terms.constant(whole.width, expression.logic[plane === 'unknown' ? plane : 'floating']);
    case 'concatenation':
      return terms.concat(expression.items.map(inner));
    case 'replication':
      return terms.replicate(inner(expression.operand), expression.count);
    case 'conversion':
      return terms.resize(inner(expression.operand), whole.width, expression.extendsSign);
    case 'conditional':
      return expression.arms.reduceRight(
        (rest, { condition, body }) => terms.ite(evaluate(machine, condition), inner(body), rest),
        inner(expression.otherwise),
      );
    default:
      // A word of a memory is never taken to be at z.
      if (rootsOf(expression).some((root) => host.memory(root))) return terms.zero(whole.width);
      return readerOf(machine, expression, (root) => (span) => {
        if (root.kind !== 'variable') return within(terms, inner(root), { low: 0, width: root.type.width }, span);
        const { variable, at } = root;
        if (variable.floating) return machine.read(variable.floating, span, at);
        return variable.automatic ? terms.zero(span.width) : floatingOf(machine, variable, span);
      })(whole);
  }
}

/** This may evaluate the drivers of the net on the same machine, and they are no part of its journal. */
function floatingOf(machine: Machine, variable: Variable, span: Span): Term {
  const { journal } = machine;
  machine.journal = undefined;
  const floating = machine.host.floating(variable, span);
  machine.journal = journal;
  return floating;
}

/** The value of an expression, and its `unknownBits` in each of `planes`. Its conditions and indices act only once. */
export function evaluateWithPlanes(machine: Machine, expression: Expression, planes: readonly Plane[]): Term[] {
  const { journal } = machine;
  const values = new Map<Expression, Term>();
  try {
    machine.journal = { values, isClosed: false };
    const value = evaluate(machine, expression);
    machine.journal = { values, isClosed: true };
    return [value, ...planes.map((plane) => unknownBits(machine, expression, plane))];
  } finally {
    machine.journal = journal;
  }
}

function carriesUnknowns(expression: Expression, plane: Plane): boolean {
  const carries = (operand: Expression): boolean => carriesUnknowns(operand, plane);
  switch (expression.kind) {
    case 'constant':
      return expression.logic.unknown !== 0n;
    case 'variable':
      return plane === 'driven' && expression.type.fourState;
    case 'concatenation':
      return expression.items.some(carries);
    case 'replication':
    case 'conversion':
      return expression.type.fourState && carries(expression.operand);
    case 'select':
    case 'field':
      return expression.type.fourState && carries(expression.target);
    case 'conditional':
      return carries(expression.otherwise) || expression.arms.some(({ body }) => carries(body));
    default:
      return false;
  }
}

/** An operand of a four-state comparison. */
export interface Marked {
  readonly value: Term;
  readonly unknown: Term;
  readonly floating: Term;
}

/** Only the `x` and `z` bits that its constants spell out are marked. */
export function marked(machine: Machine, expression: Expression): Marked {
  const [value, unknown, floating] =
    expression.kind === 'constant'
      ? (['value', 'unknown', 'floating'] as const).map((plane) =>
          machine.terms.constant(expression.type.width, expression.logic[plane]),
        )
      : evaluateWithPlanes(machine, expression, ['unknown', 'floating']);
  return { value, unknown, floating };
}

/** With all the bits that are `x` or `z` at run time. */
export function fourStated(machine: Machine, expression: Expression): Marked {
  const { terms, host } = machine;
  if (expression.kind === 'constant') return marked(machine, expression);
  const [value, spelled, driven] = evaluateWithPlanes(machine, expression, ['unknown', 'driven']);
  const unknown = terms.or(spelled, host.unknownBits(value));
  // A driver whose enable is unknown drives x.
  return { value, unknown, floating: terms.and(unknown, terms.and(driven, terms.not(host.unknownBits(driven)))) };
}

/** `match`, which says that two values are equal on the bits that are not `wild`, is unknown as `==` would be. */
export function annotatedMatch({ terms }: Machine, match: Term, left: Marked, right: Marked, wild: Term): Term {
  if (!terms.tracksUnknowns) return match;
  return terms.annotate('equal', match, terms.or(left.value, wild), terms.or(right.value, wild));
}

/** `===` on the bits that are not `wild`. */
export function identical({ terms }: Machine, left: Marked, right: Marked, wild: Term): Term {
  if (isZero(left.unknown) && isZero(right.unknown)) return terms.eq(left.value, right.value);
  const same = (first: Term, second: Term, care: Term): Term =>
    terms.eq(terms.and(first, care), terms.and(second, care));
  const care = terms.not(wild);
  const values = same(left.value, right.value, terms.and(care, terms.not(terms.or(left.unknown, right.unknown))));
  return terms.andAll([same(left.unknown, right.unknown, care), same(left.floating, right.floating, care), values]);
}

/** `===` and `==?`. */
export function compareWithWildcards(machine: Machine, { operator, left: leftNode, right: rightNode }: Binary): Term {
  const { terms, host } = machine;
  const nodes = [leftNode, rightNode];
  const none = terms.zero(leftNode.type.width);
  if (operator === '===' && nodes.some((node) => carriesUnknowns(node, 'unknown')))
    return identical(machine, fourStated(machine, leftNode), fourStated(machine, rightNode), none);
  const [left, right] = nodes.map((node) => marked(machine, node));
  const wild = operator === '==?' ? right.unknown : none;
  const match = annotatedMatch(machine, identical(machine, left, right, wild), left, right, wild);
  const subject = isConstant(right.value) ? left : isConstant(left.value) ? right : undefined;
  return operator === '===' && subject
    ? terms.and(match, terms.not(terms.reduceOr(host.unsetBits(subject.value))))
    : match;
}
