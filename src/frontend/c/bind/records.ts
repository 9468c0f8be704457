// Structs, unions and enumerations, laid out by the System V ABI for x86-64.
import type * as Syntax from '../../../../grammar/c/syntax.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import * as Types from '../program/types.js';
import type { Binder } from './binder.js';
import { checkStaticAssertion } from './declarations.js';
import { constantOf } from './expressions.js';
import { derived, specified, typeOfName } from './type-names.js';

interface Field extends Pick<Types.Member, 'name' | 'at' | 'type'> {
  readonly width?: number;
  /** What the `typedef` of its type asks for. */
  readonly alignment?: number;
  readonly attributes: readonly Syntax.Attribute[];
}

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;
const isPacked = (attributes: readonly Syntax.Attribute[]): boolean => attributes.some(({ name }) => name === 'packed');

/** `isAlone` is for `struct tag;`, which hides a struct of an outer scope. */
export function recordOf(binder: Binder, syntax: Syntax.Specifier & { kind: 'record' }, isAlone: boolean): Types.Type {
  const { scope } = binder;
  const { tag, isUnion, members, at } = syntax;
  const known = tag === undefined ? undefined : members || isAlone ? scope.tags.get(tag) : scope.findTag(tag);
  const name = `${isUnion ? 'union' : 'struct'}${tag === undefined ? '' : ` ${tag}`}`;
  const type = known ?? { kind: 'record', name, isUnion, size: 0, alignment: 1, depth: 1 };
  if (type.kind !== 'record' || type.isUnion !== isUnion) fail(at, `the tag '${tag}' is that of another kind of type`);
  if (tag !== undefined && !known) scope.tags.set(tag, type);
  if (!members) return type;
  const fields = members.flatMap((member) =>
    member.kind === 'declaration' ? fieldsOf(binder, member) : (checkStaticAssertion(binder, member), []),
  );
  if (type.members) fail(at, `'${name}' is already defined`);
  layOut(binder, type, fields, syntax);
  return type;
}

function fieldsOf(binder: Binder, { specifiers, declared, at }: Syntax.Declaration): Field[] {
  const base = specified(binder, specifiers);
  const isAnonymous = specifiers.some((each) => each.kind === 'record' && each.tag === undefined);
  if (declared.length === 0) return isAnonymous ? [{ at, type: base.type, attributes: [] }] : [];
  return declared.map(({ declarator, width: bits }) => {
    const { name, at, attributes } = declarator;
    const { type } = derived(binder, base, declarator);
    const width = bits && Number(constantOf(binder, bits));
    if (width !== undefined && (type.kind !== 'integer' || width < (name ? 1 : 0) || width > type.width))
      fail(bits!.at, `'${Types.describeType(type)}' has no bit-field of width ${width}`);
    if ((!Types.isComplete(type) && type.kind !== 'array') || type.kind === 'event')
      fail(at, `a member cannot be of type '${Types.describeType(type)}' here`);
    const alignment = declarator.derivations.every(({ kind }) => kind === 'array') ? base.alignment : undefined;
    return { name, at, type, width, alignment, attributes: [...base.attributes, ...attributes] };
  });
}

function layOut(
  binder: Binder,
  record: Types.RecordType,
  fields: readonly Field[],
  syntax: Syntax.Specifier & { kind: 'record' },
): void {
  const members: Types.Member[] = [];
  const names = new Set<string | undefined>();
  let [end, alignment] = [0, requestedAlignment(binder, syntax.attributes)];
  for (const [index, field] of fields.entries()) {
    const { name, at, type, width, attributes } = field;
    if (name !== undefined && names.has(name)) fail(at, `there is already a member '${name}'`);
    if (!Types.isComplete(type) && index < fields.length - 1)
      fail(at, 'only the last member can be an array of no length');
    names.add(name);
    const [natural, size] = [Math.max(Types.alignmentOf(type), field.alignment ?? 1), Types.sizeOf(type)];
    const packed = isPacked([...syntax.attributes, ...attributes]);
    const own = Math.min(
      Math.max(packed ? 1 : natural, requestedAlignment(binder, attributes)),
      syntax.packing ?? Infinity,
    );
    let bit = record.isUnion ? 0 : end;
    if (width === undefined) members.push({ name, at, type, offset: (bit = roundUp(bit, 8 * own)) / 8 });
    else {
      const straddles = (bit % (8 * natural)) + width > 8 * size && !packed && syntax.packing === undefined;
      if (width === 0 || straddles) bit = roundUp(bit, 8 * natural);
      const bits = { low: bit % 8, width, size: Math.ceil(((bit % 8) + width) / 8) };
      if (name !== undefined) members.push({ name, at, type, offset: Math.floor(bit / 8), field: bits });
    }
    if (width === undefined || name !== undefined) alignment = Math.max(alignment, own);
    end = Math.max(end, bit + (width ?? 8 * size));
    record.depth = Math.max(record.depth, 1 + Types.depthOf(type));
  }
  if (end / 8 > LIMITS.objectBytes) fail(syntax.at, `this type has more than ${LIMITS.objectBytes} bytes`);
  if (record.depth > LIMITS.typeDepth) fail(syntax.at, `this type is nested more than ${LIMITS.typeDepth} deep`);
  Object.assign(record, { members, alignment, size: roundUp(end, 8 * alignment) / 8 });
}

export function requestedAlignment(binder: Binder, attributes: readonly Syntax.Attribute[]): number {
  const requests = attributes
    .filter(({ name }) => name === 'aligned')
    .map(({ operands: [operand], at }) => {
      if (!operand) return 16;
      const bytes =
        operand.kind === 'type' ? Types.alignmentOf(typeOfName(binder, operand)) : Number(constantOf(binder, operand));
      return Number.isInteger(Math.log2(bytes)) && bytes <= 1 << 28
        ? bytes
        : fail(at, 'an alignment is a power of two');
    });
  return Math.max(1, ...requests);
}

/** As in GCC, an enumeration is unsigned unless a member is negative. */
export function enumerationOf(
  binder: Binder,
  { tag, members, attributes, at }: Syntax.Specifier & { kind: 'enum' },
): Types.Type {
  const { scope, values } = binder;
  if (!members) {
    const known = scope.findTag(tag!);
    return known?.kind === 'integer' ? known : fail(at, `'enum ${tag}' is not defined`);
  }
  const holds = ({ width, signed }: Types.IntegerType, value: bigint): boolean =>
    (signed ? BigInt.asIntN : BigInt.asUintN)(width, value) === value;
  let next = 0n;
  const enumeration = members.map(({ name, at, value: given }) => {
    const value = given ? constantOf(binder, given) : next;
    const type = [Types.INT, Types.UNSIGNED, Types.LONG, Types.SIZE].find((each) => holds(each, value));
    if (!type) fail(at, `the value of '${name}' needs more than 64 bits`);
    binder.define(name, at, { kind: 'operand', operand: { type, value: values.number(type.width, value) } });
    next = value + 1n;
    return { name, value };
  });
  const signed = enumeration.some(({ value }) => value < 0n);
  const candidates = (isPacked(attributes) ? [8, 16, 32, 64] : [32, 64]).map((width) =>
    Types.standardType(width, signed)!,
  );
  const base = candidates.find((each) => enumeration.every(({ value }) => holds(each, value)));
  if (!base) fail(at, 'no integer type holds all of these values');
  if (tag !== undefined && scope.tags.has(tag)) fail(at, `the tag '${tag}' is already defined`);
  const type = { ...base, name: tag === undefined ? 'enum' : `enum ${tag}`, enumeration };
  if (tag !== undefined) scope.tags.set(tag, type);
  return type;
}
