import { allOnes, isArray, type Term } from './term.js';

/** A word always equals `value` modulo two to the `count`. */
export interface LowBits {
  readonly count: number;
  readonly value: bigint;
}

const NOTHING: LowBits = { count: 0, value: 0n };
const MAX_DEPTH = 8;

/** What the top of a term shows of its lowest bits: `32 * n + 31` ends in five ones. */
export function knownLowBits(term: Term, depth = MAX_DEPTH): LowBits {
  const known = (count: number, value: bigint): LowBits => {
    count = Math.max(0, Math.min(count, term.width));
    return { count, value: value & allOnes(count) };
  };
  if (term.operator === 'constant') return known(term.width, term.value);
  if (depth === 0 || isArray(term)) return NOTHING;
  const of = (index: number): LowBits => knownLowBits(term.operands.at(index)!, depth - 1);
  switch (term.operator) {
    case 'concat':
      return of(-1);
    case 'not': {
      const { count, value } = of(0);
      return known(count, ~value);
    }
    case 'extract': {
      const { count, value } = of(0);
      return known(count - term.low, value >> BigInt(term.low));
    }
    case 'add':
    case 'sub': {
      const [left, right] = [of(0), of(1)];
      return known(
        Math.min(left.count, right.count),
        left.value + (term.operator === 'add' ? right.value : -right.value),
      );
    }
    case 'mul': {
      const [left, right] = [of(0), of(1)];
      return known(Math.min(left.count + zerosOf(right), right.count + zerosOf(left)), left.value * right.value);
    }
    default:
      return NOTHING;
  }
}

function zerosOf({ count, value }: LowBits): number {
  let zeros = 0;
  while (zeros < count && ((value >> BigInt(zeros)) & 1n) === 0n) zeros++;
  return zeros;
}
