// Matches the type of an `extern` with the design's signals, by name. The result says which bytes show which bits.
import { getOrMake } from '../../../base/maps.js';
import type { Model, Signal } from '../../../ir/model.js';
import { suggestion } from '../../../source/suggest.js';
import { counted } from '../../../source/wording.js';
import { fail, SourceError } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import {
  describeType,
  sizeOf,
  type ArrayType,
  isNumber,
  type NumberType,
  type RecordType,
  type Type,
} from '../program/types.js';

/** Some bits of a signal, as a value of `type` at `offset`. For a memory, those of each of its words. */
export interface Port {
  readonly offset: number;
  readonly suffix: string;
  readonly size: number;
  readonly type?: NumberType;
  readonly shows?: Bits;
  readonly words?: { readonly count: number; readonly stride: number };
  /** Why it shows nothing. That is an error only once it is used, since generated structs also list parameters. */
  readonly problem?: SourceError;
}

export interface Bits {
  readonly signal: Signal;
  readonly low: number;
  readonly width: number;
  readonly signed?: boolean;
  readonly isField?: boolean;
  /** Of a memory: the one word that is meant. */
  readonly word?: number;
}

interface Target {
  readonly offset: number;
  readonly suffix: string;
  readonly at: number;
}

/** The design's names, as a tree in which an index is a level of its own. */
export class Hierarchy {
  readonly children = new Map<string, Hierarchy>();
  signal?: Signal;

  constructor(readonly path: string) {}

  static of({ signals }: Model): Hierarchy {
    const root = new Hierarchy('');
    for (const signal of signals) {
      let node = root;
      for (const name of signal.path.flatMap((each) => each.split(/(?=\[-?\d+\])/))) {
        const path = node.path + (name[0] === '[' || node === root ? name : `.${name}`);
        node = getOrMake(node.children, name, () => new Hierarchy(path));
      }
      node.signal ??= signal;
    }
    return root;
  }

  get indices(): number[] {
    return [...this.children.keys()]
      .flatMap((name) => (name[0] === '[' ? Number(name.slice(1, -1)) : []))
      .sort((a, b) => a - b);
  }

  /** A name that C has taken, such as `switch`, is spelled with an underscore after it. */
  named(name: string): Hierarchy | undefined {
    return this.children.get(name) ?? this.children.get(name.replace(/_$/, ''));
  }

  child(name: string, at: number): Hierarchy {
    return (
      this.named(name) ??
      fail(at, `'${this.path}' has no signal or instance '${name}'${suggestion(name, this.children.keys())}`)
    );
  }
}

const bitsOf = (signal: Signal): Bits => ({ signal, low: 0, width: signal.term.width, signed: signal.signed });

const inside = ({ offset, suffix }: Target, more: number, name: string, at: number): Target => ({
  offset: offset + more,
  suffix: suffix + name,
  at,
});

/** In order of their offsets. */
export function portsOf(type: Type, node: Hierarchy, target: Target): Port[] {
  const { signal, path, indices } = node;
  const { at } = target;
  if (signal?.words) return memoryPorts(type, signal, path, target);
  if (signal) return vectorPorts(type, bitsOf(signal), path, target);
  if (indices.length === 0) {
    if (type.kind !== 'record' || type.isUnion) fail(at, `'${path}' is an instance, which a model sees as a struct`);
    return memberPorts(type, target, (name, member, inner) => portsOf(member, node.child(name, inner.at), inner));
  }
  if (type.kind !== 'array') fail(at, `'${path}' is an array of ${indices.length}, and '${describeType(type)}' is not`);
  const first = firstIndex(type.count, indices[0], indices.at(-1)! - indices[0] + 1, path, at);
  return indices.flatMap((index) =>
    portsOf(
      type.element,
      node.child(`[${index}]`, at),
      inside(target, (index - first) * sizeOf(type.element), `[${index - first}]`, at),
    ),
  );
}

/** The index in the design of the element that C calls 0. An array may leave room for the indices below the first. */
function firstIndex(length: number | undefined, lowest: number, count: number, path: string, at: number): number {
  if (length === count) return lowest;
  return lowest > 0 && length === lowest + count
    ? 0
    : fail(at, `'${path}' has ${counted(count, 'element')}, not ${length ?? 'any number'}`);
}

function memberPorts(
  type: RecordType,
  target: Target,
  ports: (name: string, type: Type, target: Target) => Port[],
): Port[] {
  if (!type.members) fail(target.at, `'${type.name}' is not defined`);
  return type.members.flatMap(({ name, type: own, offset, field, at }) => {
    const inner = inside(target, offset, name === undefined ? '' : `.${name}`, at);
    if (field) fail(at, `a bit-field cannot show a signal; use 'unsigned __CPROVER_bitvector[${field.width}]'`);
    if (name === undefined)
      return own.kind === 'record' && !own.isUnion
        ? memberPorts(own, inner, ports)
        : fail(at, 'a union cannot show signals');
    try {
      return ports(name, own, inner);
    } catch (problem) {
      if (!(problem instanceof SourceError)) throw problem;
      return [{ ...inner, size: sizeOf(own), problem }];
    }
  });
}

/** An integer holds all the bits. An array holds them bit by bit or word by word, the least significant first. */
function vectorPorts(type: Type, bits: Bits, path: string, target: Target): Port[] {
  const { at } = target;
  const { width, signal, low } = bits;
  const mismatch = (): never =>
    fail(at, `'${path}' has ${counted(width, 'bit')}, which does not match '${describeType(type)}'${widthNote(type)}`);
  if (isNumber(type))
    return (type.kind === 'float' || type.range ? type.width === width : type.width >= width)
      ? [{ ...target, size: type.size, type, shows: bits }]
      : mismatch();
  if (type.kind === 'record' && !type.isUnion && signal.fields?.[0]?.suffix[0] === '.' && !bits.isField) {
    return memberPorts(type, target, (name, member, inner) => {
      const field =
        signal.fields!.find((each) => each.suffix === `.${name}`) ??
        signal.fields!.find((each) => `${each.suffix}_` === `.${name}`) ??
        fail(inner.at, `'${path}' has no field '${name}'`);
      return vectorPorts(
        member,
        { ...bits, low: field.low, width: field.width, signed: field.signed, isField: true },
        `${path}.${name}`,
        inner,
      );
    });
  }
  const element = type.kind === 'array' && isNumber(type.element) ? type.element : mismatch();
  const { count } = type as ArrayType;
  if (count !== Math.ceil(width / element.width) || (element.kind === 'float' && width % element.width > 0)) mismatch();
  return Array.from({ length: count! }, (_, index) => {
    const shows = {
      ...bits,
      low: low + index * element.width,
      width: Math.min(element.width, width - index * element.width),
      signed: false,
    };
    return { ...inside(target, index * element.size, `[${index}]`, at), size: element.size, type: element, shows };
  });
}

function widthNote(type: Type): string {
  if (type.kind === 'array' && type.element.kind === 'integer' && type.count !== undefined)
    return ` (${type.count} times ${counted(type.element.width, 'bit')})`;
  return type.kind === 'integer' && !type.range ? ` (${counted(type.width, 'bit')})` : '';
}

function memoryPorts(type: Type, signal: Signal, path: string, target: Target): Port[] {
  const { at } = target;
  const { first: lowest, count, dimensions } = signal.words!;
  if (type.kind !== 'array')
    fail(at, `'${path}' is a memory of ${counted(count, 'word')}, and '${describeType(type)}' is not an array`);
  let [word, length] = [type.element, type.count];
  for (const inner of dimensions?.slice(1) ?? []) {
    if (word.kind !== 'array' || word.count !== inner.count)
      fail(
        at,
        `'${path}' is a memory of ${dimensions!.map((each) => each.count).join(' by ')} words, which this does not match`,
      );
    [word, length] = [word.element, length && length * inner.count];
  }
  const [skipped, stride] = [lowest - firstIndex(length, lowest, count, path, at), sizeOf(word)];
  const ports = vectorPorts(word, bitsOf(signal), `${path}[...]`, { offset: 0, suffix: '', at });
  if (ports.length === 1 && ports[0].size === stride)
    return [{ ...ports[0], ...inside(target, skipped * stride, '', at), words: { count, stride } }];
  if (count * ports.length > LIMITS.objectParts)
    fail(at, `'${path}' is too large to be seen in parts; give each word one integer`);
  return Array.from({ length: count }, (_, index) =>
    ports.map((port) => ({
      ...port,
      ...inside(target, (skipped + index) * stride + port.offset, `[${skipped + index}]${port.suffix}`, at),
      shows: port.shows && { ...port.shows, word: index },
    })),
  ).flat();
}
