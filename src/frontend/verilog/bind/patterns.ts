import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail } from '../../errors.js';
import { fold } from '../design/fold.js';
import type { Expression } from '../design/tree.js';
import { asArray, describeType, isEquivalent, isMatching, isUnpackedArray, sizeOf, vector } from '../design/types.js';
import type { ArrayType, StructType, Type } from '../design/types.js';
import { bindTarget } from './assignments.js';
import type { Binder } from './binder.js';
import { constantInteger } from './constants.js';
import { typeOf } from './data-types.js';
import { bindAssigned, bindExpression, bindSettled } from './expressions.js';
import { evaluatedOnce } from './sharing.js';
import { assigned, checkedWidth, concatenation, converted, field, integer, settle } from './sizing.js';

/** The keys of a pattern that reach members which it does not name. */
interface Fallbacks {
  readonly types: { type: Type; value: syntax.Expression }[];
  value?: syntax.Expression;
}

/** An assignment pattern, clause 10.9. */
export function bindPattern(binder: Binder, node: syntax.Pattern, wanted: Type | undefined): Expression {
  const { at } = node;
  const type =
    (node.type ? typeOf(binder, node.type) : wanted) ??
    fail(at, "this pattern has no type to take; write it as T'{...}");
  if (type.kind === 'struct' ? type.union : !type.packed && type.kind !== 'array')
    fail(at, `a pattern cannot make ${describeType(type)}`);
  const shape = type.kind === 'struct' ? type : asArray(type);
  const keyed = node.items.filter(({ key }) => key !== undefined).length;
  if (keyed > 0 && keyed < node.items.length) fail(at, 'a pattern cannot mix items with and without keys');
  return converted(keyed > 0 ? bindKeyed(binder, node, shape) : bindPositional(binder, node, shape), type);
}

function bindPositional(
  binder: Binder,
  { items, count: countNode, at }: syntax.Pattern,
  type: StructType | ArrayType,
): Expression {
  const count = countNode ? constantInteger(binder, countNode) : 1;
  const needed = type.kind === 'struct' ? type.fields.length : sizeOf(type);
  if (items.length * count !== needed)
    fail(at, `this pattern has ${items.length * count} items, but its type needs ${needed}`);
  if (type.kind === 'struct') {
    return concatenation(
      type.fields.map((each, index) => bindAssigned(binder, items[index % items.length].value, each.type)),
      at,
      type,
    );
  }
  const values = items.map(({ value }) => bindAssigned(binder, value, type.element));
  return repeated(values.length === 1 ? values[0] : concatenation(values, at), count, type);
}

function repeated(operand: Expression, count: number, type: Type): Expression {
  return fold({ kind: 'replication', type, at: operand.at, count, operand });
}

function bindKeyed(binder: Binder, { items, at }: syntax.Pattern, type: StructType | ArrayType): Expression {
  const fallbacks: Fallbacks = { types: [] };
  const named = new Map<string | number, syntax.Expression>();
  const name = (key: string | number, value: syntax.Expression): void => {
    if (named.has(key)) fail(value.at, `this pattern gives '${key}' twice`);
    named.set(key, value);
  };
  for (const { key, value } of items) {
    if (key === 'default' || key === undefined) {
      if (fallbacks.value) fail(value.at, "a pattern can have only one 'default'");
      fallbacks.value = value;
    } else if (type.kind === 'struct' && key.kind === 'name' && type.fields.some((each) => each.name === key.name))
      name(key.name, value);
    else {
      const misspelt =
        type.kind === 'struct' && key.kind === 'name' && !key.qualifier && !binder.scope.find(key.name, key.at);
      const keyType = misspelt ? undefined : typeOf(binder, key);
      if (keyType) fallbacks.types.unshift({ type: keyType, value });
      else if (type.kind === 'struct') {
        const text = key.kind === 'name' ? key.name : '';
        fail(
          key.at,
          `there is no member '${text}'${suggestion(
            text,
            type.fields.map((each) => each.name),
          )}`,
        );
      } else {
        const position = (constantInteger(binder, key) - type.left) * (type.left > type.right ? -1 : 1);
        if (position < 0 || position >= sizeOf(type)) fail(key.at, 'this index is outside the array');
        name(position + 0, value);
      }
    }
  }
  const valueFor = (key: string | number, member: Type): Expression => {
    const value = named.get(key);
    const what = typeof key === 'string' ? `the member '${key}'` : 'every element';
    return value
      ? bindAssigned(binder, value, member)
      : (fallback(binder, fallbacks, member) ?? fail(at, `this pattern has no value for ${what}`));
  };
  if (type.kind === 'struct')
    return concatenation(
      type.fields.map((each) => valueFor(each.name, each.type)),
      at,
      type,
    );
  const rest = named.size < sizeOf(type) ? valueFor(-1, type.element) : undefined;
  if (named.size === 0) return repeated(rest!, sizeOf(type), type);
  checkedWidth(type.width, at);
  return concatenation(
    Array.from({ length: sizeOf(type) }, (_, position) =>
      named.has(position) ? valueFor(position, type.element) : rest!,
    ),
    at,
    type,
  );
}

function fallback(binder: Binder, fallbacks: Fallbacks, type: Type): Expression | undefined {
  const typed = fallbacks.types.find((each) => isMatching(each.type, type));
  if (typed) return bindAssigned(binder, typed.value, type);
  const { value } = fallbacks;
  const descends =
    isUnpackedArray(type) ||
    (type.kind === 'struct' && !type.union) ||
    (type.kind === 'array' && type.element.kind !== 'scalar');
  if (value) {
    const bound = bindExpression(binder, value, value.kind === 'pattern' ? type : undefined);
    const fits = type.packed ? isMatching(bound.type, type) : isEquivalent(bound.type, type);
    // Like the tools in use, and unlike the letter of the standard, a packed member takes a default whole.
    if (!descends || fits || (type.packed && fallbacks.types.length === 0)) return assigned(bound, type);
  }
  if (!descends) return undefined;
  if (type.kind === 'array') {
    const element = fallback(binder, fallbacks, type.element);
    return element && repeated(element, sizeOf(type), type);
  }
  const members = (type as StructType).fields.map((each) => fallback(binder, fallbacks, each.type));
  return members.every((each) => each !== undefined) ? concatenation(members, members[0].at, type) : undefined;
}

/** Clause 10.10: each item is an element, or an array of them. */
export function bindArrayConcatenation(
  binder: Binder,
  nodes: readonly syntax.Expression[],
  type: ArrayType,
  at: number,
): Expression {
  const items = nodes.map((node) => {
    const item = bindExpression(binder, node, node.kind === 'pattern' ? type.element : undefined);
    return isUnpackedArray(item.type) && isEquivalent(item.type.element, type.element)
      ? settle(item)
      : assigned(item, type.element);
  });
  const count = items.reduce((sum, item) => sum + item.type.width, 0) / type.element.width;
  if (count !== sizeOf(type)) fail(at, `this concatenation has ${count} elements, but its type needs ${sizeOf(type)}`);
  return concatenation(items, at, type);
}

/** The widths of the blocks that `<<` reverses, from the right; the last may be short. */
function blockWidths(binder: Binder, node: syntax.Stream, width: number): number[] {
  const size = node.size ? (typeOf(binder, node.size)?.width ?? constantInteger(binder, node.size)) : 1;
  if (size <= 0) fail(node.at, `a stream cannot have slices of ${size} bits`);
  if (!node.reversed) return [width];
  return Array.from({ length: Math.ceil(width / size) }, (_, index) => Math.min(size, width - index * size));
}

function reversed(value: Expression, widths: readonly number[]): Expression {
  let low = 0;
  return evaluatedOnce(value, (shared) =>
    concatenation(
      widths.map((width) => field(shared, (low += width) - width, vector(width))),
      value.at,
    ),
  );
}

/** Clause 11.4.14. In a wider target a stream stands to the left. */
export function bindStream(binder: Binder, node: syntax.Stream, wanted: Type | undefined): Expression {
  const { at } = node;
  const joined = concatenation(
    node.items.map((item) => {
      const value = bindSettled(binder, item);
      return value.type.kind === 'real' ? fail(item.at, 'a real cannot be streamed') : value;
    }),
    at,
  );
  const { width } = joined.type;
  const stream = reversed(joined, blockWidths(binder, node, width));
  if (!wanted) return stream;
  if (wanted.width < width) fail(at, `this stream has ${width} bits, more than the ${wanted.width} of its target`);
  return converted(
    wanted.width === width ? stream : concatenation([stream, integer(0, at, vector(wanted.width - width))], at),
    wanted,
  );
}

/** A stream that is assigned to takes the leftmost bits of the value. */
export function bindUnpacking(
  binder: Binder,
  node: syntax.Stream,
  source: syntax.Expression,
): { target: Expression; value: Expression } {
  const target = concatenation(
    node.items.map((item) => bindTarget(binder, item)),
    node.at,
  );
  const value = bindSettled(binder, source);
  const spare = value.type.width - target.type.width;
  if (spare < 0) fail(source.at, `the stream needs ${target.type.width} bits, and this has ${value.type.width}`);
  return {
    target,
    value: reversed(field(value, spare, target.type), blockWidths(binder, node, target.type.width).reverse()),
  };
}
