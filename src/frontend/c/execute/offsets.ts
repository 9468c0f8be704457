// Offsets in an object as `base + stride * index`, with limits on the index. That form says which cells an access can
// touch, which a plain term would not.
import { signedWidth, unsignedWidth } from '../../../ir/terms/rewrite-slices.js';
import { isConstant, isZero, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { select } from './tables.js';

export interface Offset {
  readonly base: number;
  /** Positive; zero where there is no index. */
  readonly stride: number;
  /** Signed, of 64 bits. */
  readonly index?: Term;
  readonly low: number;
  readonly high: number;
}

/** Numbers past this are not exact, so a limit there is no limit. */
const HUGE = 2 ** 50;

export const fixed = (base: number): Offset => ({ base, stride: 0, low: 0, high: 0 });
export const divisorOf = (a: number, b: number): number => (b === 0 ? Math.abs(a) : divisorOf(b, a % b));

function stepped(base: number, stride: number, index: Term, low: number, high: number): Offset {
  const isBounded = low > -HUGE && high < HUGE;
  return { base, stride, index, low: isBounded ? low : -Infinity, high: isBounded ? high : Infinity };
}

/** `index` elements of `stride` bytes. */
export function scaled(terms: Terms, index: Term, stride: number): Offset {
  if (stride === 0) return fixed(0);
  if (isConstant(index) && Math.abs(Number(BigInt.asIntN(64, index.value)) * stride) < HUGE)
    return fixed(Number(BigInt.asIntN(64, index.value)) * stride);
  if (stride < 0) return negated(terms, scaled(terms, index, -stride));
  const last = index.operator === 'concat' ? index.operands.at(-1)! : undefined;
  if (last && isZero(last) && last.width <= 8 && stride < 2 ** 32)
    return scaled(terms, terms.resize(terms.extract(index, 63, last.width), 64, true), stride * 2 ** last.width);
  const [bits, limit] = [unsignedWidth(index), 2 ** (signedWidth(terms, index) - 1)];
  return bits < 64 ? stepped(0, stride, index, 0, 2 ** bits - 1) : stepped(0, stride, index, -limit, limit - 1);
}

const negated = (terms: Terms, { base, stride, index, low, high }: Offset): Offset =>
  stepped(-base, stride, terms.neg(index!), -high, -low);

/** The same offset from another base and with a finer stride, both of which must fit it. */
export function rebased(terms: Terms, offset: Offset, base: number, stride: number): Required<Offset> {
  const [shift, scale] = [(offset.base - base) / stride, offset.stride / stride];
  const steps = offset.index ? terms.mul(offset.index, terms.constant(64, scale)) : terms.zero(64);
  const index = terms.add(steps, terms.constant(64, shift));
  return { ...stepped(base, stride, index, offset.low * scale + shift, offset.high * scale + shift), index };
}

export function sum(terms: Terms, left: Offset, right: Offset): Offset {
  const base = left.base + right.base;
  if (!left.index || !right.index) return { ...(left.index ? left : right), base };
  const stride = divisorOf(left.stride, right.stride);
  const [first, second] = [left, right].map((each) => rebased(terms, each, each.base, stride));
  return stepped(base, stride, terms.add(first.index, second.index), first.low + second.low, first.high + second.high);
}

export function either(terms: Terms, condition: Term, whenTrue: Offset, whenFalse: Offset): Offset {
  const stride = divisorOf(divisorOf(whenTrue.stride, whenFalse.stride), whenTrue.base - whenFalse.base);
  if (stride === 0) return whenTrue;
  const base = Math.min(whenTrue.base, whenFalse.base);
  const [first, second] = [whenTrue, whenFalse].map((each) => rebased(terms, each, base, stride));
  const index = select(terms, condition, first.index, second.index);
  return stepped(base, stride, index, Math.min(first.low, second.low), Math.max(first.high, second.high));
}

export function termOf(terms: Terms, { base, stride, index }: Offset): Term {
  const start = terms.constant(64, base);
  return index ? terms.add(terms.mul(index, terms.constant(64, stride)), start) : start;
}

/** The condition that an offset lies from `least` to `most`, and the offset as it then is. */
export function confined(terms: Terms, offset: Offset, least: number, most: number): { holds: Term; offset: Offset } {
  const { base, stride, index } = offset;
  if (!index) return { holds: terms.boolean(base >= least && base <= most), offset };
  const low = Math.max(offset.low, Math.ceil((least - base) / stride));
  const high = Math.min(offset.high, Math.floor((most - base) / stride));
  if (low > high) return { holds: terms.false, offset };
  const width = signedWidth(terms, index);
  let holds = terms.true;
  if (low === 0 && high < offset.high && high < 2 ** (width - 1))
    holds = terms.ule(terms.resize(index, width), terms.constant(width, high));
  else {
    if (low > offset.low) holds = terms.sge(index, terms.constant(64, low));
    if (high < offset.high) holds = terms.and(holds, terms.sle(index, terms.constant(64, high)));
  }
  return { holds, offset: low === high ? fixed(base + stride * low) : { ...offset, low, high } };
}
