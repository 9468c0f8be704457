import type * as Syntax from '../../../../grammar/c/syntax.js';
import { fail, unsupported } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import * as Types from '../program/types.js';
import type { Binder } from './binder.js';
import { constantOf, unevaluated, valueIfConstant } from './expressions.js';
import { enumerationOf, recordOf } from './records.js';

export interface Qualified {
  readonly type: Types.Type;
  readonly isConst: boolean;
  /** In bytes, where an attribute asks for one. */
  readonly alignment?: number;
}

export interface Specified extends Qualified {
  readonly words: ReadonlySet<string>;
  readonly attributes: readonly Syntax.Attribute[];
}

const BASES = /^(?:void|char|short|long|_Bool|bool|__CPROVER_bool|__int128|event|float|double)$/;
const WIDTHS: Record<string, number> = { '': 32, char: 8, short: 16, long: 64, 'long long': 64, __int128: 128 };
const FLOATS: Record<string, Types.Type> = {
  float: Types.FLOAT,
  double: Types.DOUBLE,
  'long double': Types.LONG_DOUBLE,
  'double long': Types.LONG_DOUBLE,
};
/** Attributes that change what a program does, and have no model. */
const MEANINGFUL = /^(?:mode|vector_size|cleanup|constructor|destructor|alias|scalar_storage_order|transparent_union)$/;

export function specified(binder: Binder, specifiers: readonly Syntax.Specifier[], isAlone = false): Specified {
  const keywords = specifiers.flatMap((each) => (each.kind === 'keyword' ? each : []));
  const words = new Set(keywords.map(({ word }) => word));
  const attributes = specifiers.flatMap((each) => (each.kind === 'attributes' ? each.attributes : []));
  if (words.has('_Complex')) unsupported(specifiers[0].at, "'_Complex'");
  refuseAttributes(attributes);
  const base = keywords.flatMap(({ word }) => (BASES.test(word) ? word : [])).join(' ');
  const [other, second] = specifiers.filter((each) => each.kind !== 'keyword' && each.kind !== 'attributes');
  const isNumber = words.has('int') || words.has('signed') || words.has('unsigned');
  const isWrong =
    second ||
    (other && (base || (isNumber && other.kind !== 'bits'))) ||
    (words.has('signed') && words.has('unsigned'));
  const signed = !words.has('unsigned');
  let result: Partial<Qualified> = {};
  if (isWrong) result = {};
  else if (other) result = namedType(binder, other, signed, isAlone);
  else if (base in WIDTHS) result = { type: Types.standardType(WIDTHS[base], signed) };
  else if (!isNumber && base in FLOATS) result = { type: FLOATS[base] };
  else if (!isNumber && !base.includes(' '))
    result = { type: base === 'void' ? Types.VOID : base === 'event' ? { kind: 'event' } : Types.BOOLEAN };
  const type = result.type ?? fail(specifiers[0].at, 'these words make no type');
  return {
    type,
    isConst: words.has('const') || result.isConst === true,
    alignment: result.alignment,
    words,
    attributes,
  };
}

function namedType(binder: Binder, specifier: Syntax.Specifier, signed: boolean, isAlone: boolean): Partial<Qualified> {
  const { at } = specifier;
  switch (specifier.kind) {
    case 'named': {
      const meaning = binder.scope.find(specifier.name);
      if (meaning?.kind === 'class')
        fail(at, `a ${meaning.definition.keyword} can only be a member or a port of another`);
      return meaning?.kind === 'type' ? meaning : fail(at, `'${specifier.name}' is not a type`);
    }
    case 'typeof':
      return { type: unevaluated(binder, specifier.operand).type };
    case 'bits': {
      const [first = 1, second] = [specifier.left, specifier.right].map(
        (end) => end && Number(constantOf(binder, end)),
      );
      const width = second === undefined ? first : Math.abs(first - second) + 1;
      if (width < 1 || width > LIMITS.bitVectorWidth)
        fail(at, `a bit-vector has from 1 to ${LIMITS.bitVectorWidth} bits`);
      return {
        type: second === undefined ? Types.bitVector(signed, first - 1) : Types.bitVector(signed, first, second),
      };
    }
    case 'record':
      return { type: recordOf(binder, specifier, isAlone) };
    case 'enum':
      return { type: enumerationOf(binder, specifier) };
    default:
      return {};
  }
}

function refuseAttributes(attributes: readonly Syntax.Attribute[]): void {
  for (const { name, at } of attributes) if (MEANINGFUL.test(name)) unsupported(at, `the attribute '${name}'`);
}

/** The type that a declarator makes of its base. */
export function derived(
  binder: Binder,
  base: Qualified,
  { derivations, attributes, at }: Syntax.Declarator,
): Qualified {
  let { type, isConst } = base;
  refuseAttributes(attributes);
  if (Types.depthOf(type) + derivations.length > LIMITS.typeDepth)
    fail(at, `this type is nested more than ${LIMITS.typeDepth} deep`);
  for (const derivation of derivations.toReversed()) {
    if (derivation.kind === 'pointer') [type, isConst] = [Types.pointerTo(type), derivation.isConst];
    else if (derivation.kind === 'function') [type, isConst] = [functionOf(binder, type, derivation), false];
    else type = arrayOf(type, derivation.size && lengthOf(binder, derivation.size), derivation.at);
  }
  return { type, isConst };
}

export function arrayOf(element: Types.Type, count: number | undefined, at: number): Types.ArrayType {
  if (!Types.isComplete(element) || element.kind === 'event')
    fail(at, `there can be no array of '${Types.describeType(element)}'`);
  if (count !== undefined && count < 0) fail(at, 'the length of this array is negative');
  if ((count ?? 0) * Math.max(1, Types.sizeOf(element)) > LIMITS.objectBytes)
    fail(at, `this array has more than ${LIMITS.objectBytes} bytes`);
  return { kind: 'array', element, count };
}

function lengthOf(binder: Binder, size: Syntax.Expression): number {
  const length = valueIfConstant(binder, size);
  if (length !== undefined) return Number(length);
  return fail(size.at, 'this length must be constant: only the first one of a local array or of a parameter may vary');
}

export const withoutFirst = (declarator: Syntax.Declarator): Syntax.Declarator => ({
  ...declarator,
  derivations: declarator.derivations.slice(1),
});

/** An array or a function is passed as a pointer. */
export function parameterOf(binder: Binder, { specifiers, declarator }: Syntax.TypeName): Qualified {
  const isArray = declarator.derivations[0]?.kind === 'array';
  const { type, isConst } = derived(
    binder,
    specified(binder, specifiers),
    isArray ? withoutFirst(declarator) : declarator,
  );
  if (isArray || type.kind === 'function') return { type: Types.pointerTo(type), isConst: false };
  return type.kind === 'array' ? { type: Types.pointerTo(type.element), isConst: false } : { type, isConst };
}

function functionOf(binder: Binder, result: Types.Type, syntax: Syntax.Derivation & { kind: 'function' }): Types.Type {
  const { at, isVariadic } = syntax;
  if (['array', 'function', 'event'].includes(result.kind))
    fail(at, `a function cannot return '${Types.describeType(result)}'`);
  const typeOf = (parameter: Syntax.TypeName): Types.Type => {
    const { type } = parameterOf(binder, parameter);
    const { name, at } = parameter.declarator;
    // A later parameter may use this one for the length of an array.
    if (name) binder.define(name, at, { kind: 'variable', variable: binder.temporary(type, at) });
    return type;
  };
  const types = binder.scoped(at, () => syntax.parameters?.map(typeOf));
  const isEmpty = types?.length === 1 && types[0].kind === 'void' && !syntax.parameters![0].declarator.name;
  const wrong = isEmpty ? undefined : types?.find(({ kind }) => kind === 'void' || kind === 'event');
  if (wrong) fail(at, `a parameter cannot be of type '${wrong.kind}'`);
  return { kind: 'function', result, parameters: isEmpty ? [] : types, isVariadic };
}

export function typeOfName(binder: Binder, { specifiers, declarator }: Syntax.TypeName): Types.Type {
  if (declarator.name !== undefined) fail(declarator.at, 'a name cannot stand in a type here');
  return derived(binder, specified(binder, specifiers), declarator).type;
}
