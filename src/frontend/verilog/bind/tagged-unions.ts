// Tagged unions and pattern matching, clauses 7.3.2, 11.9 and 12.6. The tag is the top bits, and a member the lowest.

import { match } from 'ts-pattern';
import { unknown } from '../design/logic.js';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, unsupported } from '../../errors.js';
import { constant } from '../design/fold.js';
import { known } from '../design/logic.js';
import type { Constant, Expression, Statement, Tag, Variable } from '../design/tree.js';
import { describeType, LOGIC, vector, VOID, type Field, type StructType, type Type } from '../design/types.js';
import { withEffects, type Binder } from './binder.js';
import { constantValue } from './constants.js';
import { bindAssigned, bindCondition, bindSettled } from './expressions.js';
import { binary, concatenation, field, integer, sealed } from './sizing.js';

/** The member `name` of a struct or union. */
export function fieldNamed({ fields }: StructType, name: string, at: number): Field {
  const names = fields.map((each) => each.name);
  return fields[names.indexOf(name)] ?? fail(at, `there is no member '${name}'${suggestion(name, names)}`);
}

/** Nothing where the type has no bits for a tag. */
export function tagOf({ tagWidth: width, fields, width: whole }: StructType, member: Field): Tag | undefined {
  return width ? { member: member.name, low: whole - width, width, value: BigInt(fields.indexOf(member)) } : undefined;
}

const isTaggedUnion = (type: Type | undefined): type is StructType =>
  type?.kind === 'struct' && type.tagWidth !== undefined;

/** `tagged member value` */
export function bindTagged(binder: Binder, { name, value, at }: syntax.Tagged, type: Type | undefined): Expression {
  if (!isTaggedUnion(type)) fail(at, "'tagged' must be assigned or cast to a tagged union");
  const member = fieldNamed(type, name, at);
  if (!value !== (member.type === VOID)) fail(at, `the member '${name}' ${value ? 'takes no' : 'needs a'} value`);
  const tag = tagOf(type, member);
  const spare = type.width - (tag?.width ?? 0) - member.type.width;
  const padding = type.packed && type.fourState ? unknown(spare) : known(0n, spare);
  const parts = [
    tag ? integer(tag.value, at, vector(tag.width)) : [],
    spare > 0 ? constant(padding, vector(spare), at) : [],
    value ? bindAssigned(binder, value, member.type) : [],
  ];
  return concatenation(parts.flat(), at, type);
}

export interface BoundPredicate {
  readonly condition: Expression;
  /** What each `.name` of its patterns stands for. */
  readonly bindings: readonly (syntax.Identifier & { readonly value: Expression })[];
}

/** The condition of an `if` or a `?:`. */
export function bindPredicate(binder: Binder, node: syntax.Expression): BoundPredicate {
  if (node.kind !== 'predicate') return { condition: bindCondition(binder, node), bindings: [] };
  const bindings: BoundPredicate['bindings'][number][] = [];
  const testsOf = (pattern: syntax.MatchPattern, value: Expression): Expression[] => {
    const { type } = value;
    const { at } = pattern;
    const inside = (member: Field, inner: syntax.MatchPattern): Expression[] =>
      testsOf(inner, field(value, member.low, member.type, at));
    return match(pattern)
      .with({ kind: 'binding' }, ({ name }) => {
        if (name !== undefined) bindings.push({ name, at, value });
        return [];
      })
      .with({ kind: 'valuePattern' }, (given) => [
        equalsConstant(value, constantValue(binder, given.value), node.style),
      ])
      .with({ kind: 'taggedPattern' }, ({ name, inner }) => {
        if (!isTaggedUnion(type)) fail(at, `this pattern needs a tagged union, and not ${describeType(type)}`);
        const member = fieldNamed(type, name, at);
        if (inner && member.type === VOID) fail(inner.at, `the member '${name}' has no value to match`);
        const tag = tagOf(type, member);
        const bits = vector(tag?.width ?? 1);
        return [
          ...(tag ? [binary('==', field(value, tag.low, bits), integer(tag.value, at, bits), at)] : []),
          ...(inner ? inside(member, inner) : []),
        ];
      })
      .with({ kind: 'structPattern' }, ({ items }) => {
        if (type.kind !== 'struct' || type.union)
          fail(at, `this pattern needs a struct, and not ${describeType(type)}`);
        if (
          items.some(({ name }) => name === undefined) &&
          (items.length !== type.fields.length || items.some(({ name }) => name))
        )
          fail(at, `this pattern must name its members, or list all ${type.fields.length} in order`);
        return items.flatMap(({ name, inner }, index) =>
          inside(name === undefined ? type.fields[index] : fieldNamed(type, name, inner.at), inner),
        );
      })
      .exhaustive();
  };
  const tests = node.clauses.flatMap(({ value, pattern }) => {
    const [subject, effects] = withEffects(binder, () => bindSettled(withBindings(binder, bindings), value));
    if (effects) unsupported(value.at, 'a pattern match with side effects');
    return pattern ? testsOf(pattern, subject) : subject;
  });
  return {
    condition: tests.reduce((all, each) => binary('&&', all, each, each.at), integer(1, node.at, LOGIC)),
    bindings,
  };
}

/** As a label of a `case` of that style: an `x` or `z` that is no wildcard matches nothing. */
function equalsConstant(value: Expression, label: Constant, style = 'case'): Expression {
  const { unknown: open, floating } = label.logic;
  const wild = style === 'casex' ? open : style === 'casez' ? floating : 0n;
  return open === wild ? binary(open ? '==?' : '==', sealed(value), label, label.at) : integer(0, label.at, LOGIC);
}

/** For an expression, in which what was matched cannot change. */
export function withBindings(binder: Binder, bindings: BoundPredicate['bindings']): Binder {
  if (bindings.length === 0) return binder;
  const scope = binder.scope.child();
  for (const binding of bindings) scope.declare(binding, { kind: 'element', value: binding.value, index: 0 });
  return { ...binder, scope };
}

/** For a statement, which may change what was matched, so each name is a copy. */
export function withCopies(
  binder: Binder,
  bindings: BoundPredicate['bindings'],
  bind: (inner: Binder) => Statement,
): Statement {
  if (bindings.length === 0) return bind(binder);
  const scope = binder.scope.child();
  const copies = bindings.map(({ name, at, value }): Statement => {
    const variable: Variable = { path: [...scope.path, name], type: value.type, at, automatic: true };
    scope.declare({ name, at }, { kind: 'variable', variable });
    return { kind: 'declare', variable, value };
  });
  return { kind: 'block', body: [...copies, bind({ ...binder, scope })] };
}
