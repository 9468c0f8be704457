// How the source spells values and their parts, for reports.
import { getOrMake } from '../../../base/maps.js';
import type { Cause, Member, Shape } from '../../../ir/debug.js';
import { allOnes, bitLength } from '../../../ir/terms/term.js';
import type { Variable } from '../design/tree.js';
import { sizeOf, type Type, wordsOf } from '../design/types.js';
import { flipPosition } from '../execute/memory-log.js';
import { overlap, type Span } from '../execute/pieces.js';
import { indicesOf } from './nets.js';

/** An array with more elements is shown as one number. */
const MAX_ELEMENTS = 64;
const SHAPES = new WeakMap<Type, Shape>();

export function shapeOf(type: Type): Shape {
  return getOrMake(SHAPES, type, () => {
    const declared = type.kind === 'array' && type.element.width === 1 && (type.right !== 0 || type.left < 0);
    return {
      signed: type.signed || undefined,
      range: declared ? { left: type.left, right: type.right } : undefined,
      enumeration: type.kind === 'enum' ? type.members : undefined,
      fields: membersOf(type),
    };
  });
}

function membersOf(type: Type): Member[] | undefined {
  const member = (suffix: string, low: number, own: Type): Member => ({
    ...shapeOf(own),
    suffix,
    low,
    width: own.width,
  });
  if (type.kind === 'struct')
    return type.fields
      .filter((each) => each.type.width > 0)
      .map((each) => member(`.${each.name}`, each.low, each.type));
  if (type.kind !== 'array' || type.element.kind === 'scalar' || sizeOf(type) > MAX_ELEMENTS) return undefined;
  const { left, right, element, width } = type;
  return Array.from({ length: sizeOf(type) }, (_, place) =>
    member(`[${left < right ? left + place : left - place}]`, width - (place + 1) * element.width, element),
  );
}

/** Some bits of a variable, or of the word of a memory at `index`, with their value. `bits` and `value` count from `low`. */
export interface Part extends Span {
  readonly variable: Variable;
  readonly index?: bigint;
  readonly bits: bigint;
  readonly value: bigint;
}

/** The smallest member that holds the bits of interest, as far as it lies in the part. */
export function spelled(part: Part): Pick<Cause, 'signal' | 'shape' | 'width' | 'value'> {
  const { variable, index, bits } = part;
  const { path, type } = variable;
  const { word } = wordsOf(type);
  const [lowest, highest] = [bits & -bits, bits].map((each) => part.low + bitLength(each));
  const position = index === undefined ? Math.floor((lowest - 1) / word.width) : flipPosition(type, Number(index));
  // The result of a function has the function's name.
  const end = variable.automatic && path.at(-1) === path.at(-2) ? -1 : undefined;
  let signal = path.slice(Math.min(1, path.length - 1), end).join('.') + indicesOf(variable, position);
  let shape = shapeOf(word);
  let span = { low: index === undefined ? position * word.width : 0, width: word.width };
  for (;;) {
    const { low: base } = span;
    const member = shape.fields?.find(({ low, width }) => base + low < lowest && highest <= base + low + width);
    if (!member) break;
    [signal, shape, span] = [signal + member.suffix, member, { low: base + member.low, width: member.width }];
  }
  const { low, width } = overlap(span, part) ?? span;
  if (width < span.width) {
    const { left = 1, right = 0 } = shape.range ?? {};
    const [high, least] = [low + width - 1, low].map(
      (bit) => right + (left >= right ? bit - span.low : span.low - bit),
    );
    [signal, shape] = [`${signal}[${width > 1 ? `${high}:` : ''}${least}]`, {}];
  }
  return { signal, shape, width, value: (part.value >> BigInt(low - part.low)) & allOnes(width) };
}
