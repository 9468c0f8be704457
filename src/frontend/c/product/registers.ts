// The state variables that hold a program's memory between steps. Each is only as general as the values that have been
// seen to reach it, and grows when another does.
import { unsignedWidth } from '../../../ir/terms/rewrite-slices.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { MemoryObject } from '../execute/objects.js';
import { divisorOf, fixed, rebased } from '../execute/offsets.js';
import { REACH, type Pointers } from '../execute/pointers.js';
import { indexWidthFor } from '../execute/tables.js';

export interface Register {
  readonly variables: readonly Term[];
  /** The value, over those variables. */
  readonly view: Term;
  /** The values of the variables that give `value`; undefined where there are none. */
  encode(value: Term): Term[] | undefined;
  /** A register that can also hold `value`. */
  widened(value: Term): Register;
}

/** After growing this often, a number takes all its bits. */
const MAX_GROWTHS = 4;

/** Only its low bits can be other than zero. */
export function numberRegister(terms: Terms, name: string, first: Term, growths = 0): Register {
  const bits = growths > MAX_GROWTHS ? first.width : Math.max(1, unsignedWidth(first));
  const variable = terms.variable(name, bits);
  return {
    variables: [variable],
    view: terms.resize(variable, first.width),
    encode: (value) => (unsignedWidth(value) <= bits ? [terms.resize(value, bits)] : undefined),
    widened: (value) => numberRegister(terms, name, value, growths + 1),
  };
}

export function memoryRegister(terms: Terms, name: string, first: Term): Register {
  const variable = terms.variableLike(first, name);
  const register: Register = {
    variables: [variable],
    view: variable,
    encode: (value) => [value],
    widened: () => register,
  };
  return register;
}

type Shapes = ReadonlyMap<MemoryObject, { readonly base: number; readonly stride: number }>;

/** Which of a few objects it points into, and how many strides from a base. So its targets stay known. */
export function pointerRegister(
  terms: Terms,
  pointers: Pointers,
  name: string,
  first: Term,
  earlier: Shapes = new Map(),
  wasUntraced = false,
): Register {
  const { targets, untraced } = pointers.of(first);
  const shapes = new Map(earlier);
  for (const { object, offset } of targets) {
    const { base, stride } = shapes.get(object) ?? offset;
    shapes.set(object, { base, stride: divisorOf(divisorOf(stride, offset.stride), offset.base - base) });
  }
  const objects = [...shapes.keys()];
  const isUntraced = wasUntraced || untraced !== terms.false;
  // Enough for any two offsets within reach, so that no index is cut short.
  const finest = Math.min(REACH, ...[...shapes.values()].map(({ stride }) => stride || REACH));
  const bits = Math.ceil(Math.log2((2 * REACH) / finest)) + 2;
  const choice = terms.variable(`${name}.$object`, indexWidthFor(objects.length + Number(isUntraced)));
  const [steps, raw] = [terms.variable(`${name}.$index`, bits), terms.variable(name, 64)];
  const number = (index: number): Term => terms.constant(choice.width, index);
  const range = { index: terms.resize(steps, 64, true), low: -(2 ** (bits - 1)), high: 2 ** (bits - 1) - 1 };
  const alternatives = [...shapes].map(([object, { base, stride }]) =>
    pointers.near(object, stride === 0 ? fixed(base) : { base, stride, ...range }),
  );
  if (isUntraced) alternatives.push(raw);
  const isUsed = [alternatives.length > 1, [...shapes.values()].some(({ stride }) => stride > 0), isUntraced];
  return {
    variables: [choice, steps, raw].filter((_, index) => isUsed[index]),
    view: alternatives.reduceRight((others, pointer, index) =>
      terms.ite(terms.eq(choice, number(index)), pointer, others),
    ),
    encode(value): Term[] | undefined {
      const pointee = pointers.of(value);
      if (pointee.untraced !== terms.false && !isUntraced) return undefined;
      let [chosen, index] = [isUntraced ? number(objects.length) : undefined, terms.zero(bits)];
      for (const { object, when, offset } of pointee.targets) {
        const shape = shapes.get(object);
        if (!shape || divisorOf(divisorOf(shape.stride, offset.stride), offset.base - shape.base) !== shape.stride)
          return undefined;
        chosen = terms.ite(when, number(objects.indexOf(object)), chosen ?? number(objects.indexOf(object)));
        if (shape.stride > 0)
          index = terms.ite(when, terms.resize(rebased(terms, offset, shape.base, shape.stride).index, bits), index);
      }
      return [chosen ?? number(0), index, value].filter((_, position) => isUsed[position]);
    },
    widened: (value) => pointerRegister(terms, pointers, name, value, shapes, isUntraced),
  };
}
