import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { bitLength } from '../../../ir/terms/term.js';
import { fail, unsupported } from '../../errors.js';
import { constant, fold, integerOf } from '../design/fold.js';
import { known, type Logic } from '../design/logic.js';
import type { Constant, Expression } from '../design/tree.js';
import {
  arrayOf,
  BIT,
  describeType,
  INT,
  INTEGER,
  LOGIC,
  REAL,
  SHORTREAL,
  sizeOf,
  stringType,
  vector,
  VOID,
  wordsOf,
  type EnumType,
  type Field,
  type Range,
  type Type,
} from '../design/types.js';
import type { Scope } from './scope.js';
import { LIMITS } from '../design/limits.js';
import { binderFor, type Binder } from './binder.js';
import { constantInteger, constantValue } from './constants.js';
import { bindExpression } from './expressions.js';
import { resolveActual } from './names.js';
import { checkedWidth, concatenation } from './sizing.js';

const BUILTIN: Record<string, Type> = {
  logic: LOGIC,
  reg: LOGIC,
  bit: BIT,
  byte: vector(8, true, false),
  shortint: vector(16, true, false),
  int: INT,
  longint: vector(64, true, false),
  integer: INTEGER,
  time: vector(64),
  real: REAL,
  realtime: REAL,
  shortreal: SHORTREAL,
  string: stringType(8 * LIMITS.stringLength),
};

/** What `$typename` gives, clause 20.6.1, for a built-in type or a vector of bits. */
export function simpleNameOf(type: Type): string | undefined {
  const keyword = Object.keys(BUILTIN).find((each) => BUILTIN[each] === type);
  if (keyword || type.isAtom) return keyword;
  let [element, ranges] = [type, ''];
  for (; element.kind === 'array' && element.packed; element = element.element)
    ranges += `[${element.left}:${element.right}]`;
  if (element.kind !== 'scalar') return undefined;
  return `${type.fourState ? 'logic' : 'bit'}${type.signed ? ' signed' : ''}${ranges}`;
}

export const isBare = (type: syntax.DataType): boolean =>
  type.kind === 'implicit' && type.signed === undefined && type.packed.length === 0;

export function bindType(binder: Binder, node: syntax.DataType): Type {
  switch (node.kind) {
    case 'unsupported':
      return unsupported(node.at, node.what);
    case 'implicit':
      return withPacked(binder, LOGIC, node.packed, node.signed);
    case 'builtin': {
      const type = BUILTIN[node.name] ?? unsupported(node.at, `the type '${node.name}' here`);
      if (type.kind !== 'scalar' && node.packed.length > 0)
        fail(node.at, `'${node.name}' cannot have a packed dimension`);
      return withPacked(binder, type, node.packed, node.signed);
    }
    case 'named':
      return withPacked(
        binder,
        typeOf(binder, node.name) ?? fail(node.at, 'this is not the name of a type'),
        node.packed,
      );
    case 'typeOf':
      return typeOf(binder, node.operand) ?? bindExpression(binder, node.operand).type;
    case 'enum':
    case 'struct': {
      let type = binder.scope.types.get(node);
      if (!type)
        binder.scope.types.set(node, (type = node.kind === 'enum' ? bindEnum(binder, node) : bindStruct(binder, node)));
      return withPacked(binder, type, node.packed);
    }
  }
}

/** The type that an expression names, if it names one. */
export function typeOf(binder: Binder, node: syntax.Expression): Type | undefined {
  if (node.kind === 'type') return bindType(binder, node.type);
  const dimensions: syntax.Dimension[] = [];
  let name: syntax.Expression = node;
  for (; name.kind === 'slice' && name.mode === ':'; name = name.target) dimensions.unshift({ ...name, kind: 'range' });
  const meaning = resolveActual(binder, name);
  if (meaning?.kind === 'opaque') unsupported(node.at, meaning.what);
  if (meaning?.kind === 'alias' && meaning.syntax.kind === 'type')
    return bindType({ ...binder, scope: meaning.scope }, meaning.syntax.type);
  return meaning?.kind === 'type' ? withPacked(binder, meaning.type, dimensions) : undefined;
}

export function bindRange(binder: Binder, dimension: syntax.Dimension): Range {
  if (dimension.kind === 'unsupported') unsupported(dimension.at, dimension.what);
  if (!dimension.right && typeOf(binder, dimension.left)) unsupported(dimension.at, 'an associative array');
  const left = constantInteger(binder, dimension.left);
  if (dimension.right) return { left, right: constantInteger(binder, dimension.right) };
  return left > 0 ? { left: 0, right: left - 1 } : fail(dimension.at, `an array cannot have ${left} elements`);
}

/** A bound of a packed dimension is a 32-bit integer, so `[W-1:0]` with an unsigned zero `W` is `[-1:0]`. */
function packedRange(binder: Binder, dimension: syntax.Dimension): Range {
  if (dimension.kind === 'range' && !dimension.right)
    fail(dimension.at, 'a packed dimension needs both bounds, as in [7:0]');
  const { left, right } = bindRange(binder, dimension);
  const wrapped = (bound: number): number => (bound < 2 ** 32 ? bound | 0 : bound);
  return { left: wrapped(left), right: wrapped(right) };
}

function withPacked(binder: Binder, element: Type, dimensions: readonly syntax.Dimension[], signed?: boolean): Type {
  if (dimensions.length > 0 && !element.packed)
    fail(dimensions[0].at, `${describeType(element)} cannot be packed into an array`);
  const type = dimensions.reduceRight((inner, dimension) => {
    const array = arrayOf(inner, packedRange(binder, dimension), true);
    checkedWidth(array.width, dimension.at);
    return array;
  }, element);
  return signed === undefined || signed === type.signed
    ? type
    : { ...type, signed, isAtom: type.kind === 'array' && type === element };
}

export function withUnpacked(binder: Binder, element: Type, dimensions: readonly syntax.Dimension[]): Type {
  if (dimensions.length === 0) return element;

  const type = dimensions.reduceRight(
    (inner, dimension) => arrayOf(inner, bindRange(binder, dimension), false),
    element,
  );
  if (wordsOf(type).count > LIMITS.memoryWords || !Number.isSafeInteger(type.width)) {
    fail(dimensions[0].at, `this array is over the limit of 2^${Math.log2(LIMITS.memoryWords)} words and 2^53 bits`);
  }
  return type;
}

function bindStruct(binder: Binder, node: syntax.StructType): Type {
  const { union, isTagged, isPacked: packed, at } = node;
  const names = new Set<string>();
  const members = node.members.flatMap((member) => {
    const isVoid = isTagged && member.type.kind === 'builtin' && member.type.name === 'void';
    const common = isVoid ? VOID : bindType(binder, member.type);
    return member.declarators.map(({ name, at, unpacked, value }) => {
      const type = withUnpacked(binder, common, unpacked);
      if (names.has(name)) fail(at, `there is already a member '${name}'`);
      if (packed && !type.packed && !isVoid)
        fail(at, `the member '${name}' of a packed type cannot be ${describeType(type)}`);
      if (value && (packed || union)) fail(value.at, 'only the members of an unpacked struct can have default values');

      names.add(name);
      return { name, type, at, initial: value && constantValue(binder, value, type).logic };
    });
  });
  if (members.length === 0) fail(at, 'this type needs a member');
  const tagWidth = isTagged ? bitLength(BigInt(members.length - 1)) : undefined;
  const width = checkedWidth(
    members.reduce((sum, { type }) => (union ? Math.max(sum, type.width) : sum + type.width), 0) + (tagWidth ?? 0),
    at,
  );
  if (width === 0) fail(at, 'this union needs a second member, or one that is not void');
  let low = width;
  const fields = members.map(({ name, type, at, initial }): Field => {
    if (union && packed && !isTagged && type.width !== width)
      fail(at, 'all members of a packed union must have the same width');
    return { name, type, initial, low: union ? 0 : (low -= type.width) };
  });
  const fourState = members.some(({ type }) => type.fourState);
  return { kind: 'struct', width, signed: node.signed ?? false, fourState, packed, union, tagWidth, fields, at };
}

/** The value that the defaults of struct members give a type, if it has any. `rest` is that of the other parts. */
export function memberDefaults(type: Type, at: number, rest: (part: Type) => Logic): Expression | undefined {
  if (type.packed) return undefined;
  if (type.kind === 'array') {
    const operand = memberDefaults(type.element, at, rest);
    return operand && fold({ kind: 'replication', type, at, count: sizeOf(type), operand });
  }
  if (type.kind !== 'struct' || type.union) return undefined;
  const given = type.fields.map((each) =>
    each.initial ? constant(each.initial, each.type, at) : memberDefaults(each.type, at, rest),
  );
  if (given.every((each) => each === undefined)) return undefined;
  return concatenation(
    type.fields.map((each, index) => given[index] ?? constant(rest(each.type), each.type, at)),
    at,
    type,
  );
}

/** `A[2]` stands for `A0` and `A1`. */
function memberNames(binder: Binder, { name, unpacked }: syntax.Declarator): string[] {
  if (unpacked.length === 0) return [name];
  const { left, right } = bindRange(binder, unpacked[0]);
  if (Math.abs(left - right) > LIMITS.generateIterations) fail(unpacked[0].at, 'this range names too many members');
  return Array.from(
    { length: Math.abs(left - right) + 1 },
    (_, step) => `${name}${left < right ? left + step : left - step}`,
  );
}

/** Clause 6.19. Bits that only extend the sign may be cut off, as those of `-1` are. */
function memberValue(binder: Binder, node: syntax.Expression, base: Type, name: string): Logic {
  const given = constantValue(binder, node, node.kind === 'pattern' ? base : undefined);
  if (given.logic.unknown && !base.fourState)
    fail(node.at, `'${name}' has x or z bits, so its enum needs a four-state base type`);
  const spare = given.type.width - base.width;
  if (spare > 0 && node.kind === 'number' && /^\d.*'/.test(node.text) && !binder.scope.elaboration.options.asYosys)
    fail(
      node.at,
      `the value of '${name}' does not fit the ${base.width} bits of its enum: it is written with ${given.type.width}`,
    );
  const cut = given.logic.value >> BigInt(base.width);
  if (given.type.packed && spare > 0 && cut !== 0n && BigInt.asIntN(spare, cut) !== -1n)
    fail(node.at, `the value of '${name}' does not fit the ${base.width} bits of its enum`);
  return constantValue(binder, node, base).logic;
}

function bindEnum(binder: Binder, node: syntax.EnumType): Type {
  const base = node.base ? bindType(binder, node.base) : INT;
  if (!base.packed) fail(node.at, `an enum cannot be based on ${describeType(base)}`);
  const { width, signed, fourState } = base;
  const type: EnumType = { kind: 'enum', width, signed, fourState, packed: true, base, members: [], at: node.at };
  const taken = new Map<string, string>();
  let previous: Constant | undefined;
  for (const member of node.members) {
    memberNames(binder, member).forEach((name, position) => {
      let logic;
      if (member.value && position === 0) logic = memberValue(binder, member.value, base, name);
      else {
        const next = previous ? integerOf(previous) + 1n : 0n;
        logic = known(next, width);
        if (previous?.logic.unknown || integerOf({ logic, type }) !== next)
          fail(member.at, `the enum has no value left for '${name}'`);
      }
      const key = `${logic.value} ${logic.unknown} ${logic.floating}`;
      if (taken.has(key)) fail(member.at, `'${name}' has the same value as '${taken.get(key)}'`);
      taken.set(key, name);
      previous = constant(logic, type, member.at);
      if (!logic.unknown) type.members.push({ name, value: logic.value });
      binder.scope.entries.get(name)?.settle({ kind: 'constant', value: previous });
    });
  }
  return type;
}

/** Declares the members of the enums that a type spells out. */
export function declareEnumMembers(scope: Scope, node: syntax.DataType | undefined): void {
  if (node?.kind === 'struct') for (const member of node.members) declareEnumMembers(scope, member.type);
  if (node?.kind !== 'enum') return;
  const binder = binderFor(scope);
  for (const member of node.members) {
    for (const name of memberNames(binder, member)) {
      const entry = scope.declare({ name, at: member.at }, () => {
        bindType(binder, node);
        return entry.meaning;
      });
      entry.hidesOnlyLater = true;
    }
  }
}
