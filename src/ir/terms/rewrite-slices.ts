import { bitLength, isConstant, isZero, type Term } from './term.js';
import type { Terms } from './terms.js';

export const partsOf = (term: Term): readonly Term[] => (term.operator === 'concat' ? term.operands : [term]);

/** Bit positions, from the width down to 0, at which either term has a seam. */
export function commonBoundaries(left: Term, right: Term): number[] {
  const boundaries = new Set([left.width]);
  for (const term of [left, right]) {
    let position = term.width;
    for (const part of partsOf(term)) boundaries.add((position -= part.width));
  }
  return [...boundaries].sort((a, b) => b - a);
}

export function sliceAt(terms: Terms, term: Term, boundaries: readonly number[]): Term[] {
  return boundaries.slice(1).map((low, index) => terms.extract(term, boundaries[index] - 1, low));
}

/** How many low bits are enough to hold the term as an unsigned number, as far as its shape shows. */
export function unsignedWidth(term: Term): number {
  const [top] = partsOf(term);
  return isConstant(top) ? term.width - top.width + bitLength(top.value) : term.width;
}

/** The same for a two's complement number. */
export function signedWidth(terms: Terms, term: Term): number {
  const [top, below] = partsOf(term);
  if (isConstant(top)) {
    const signed = BigInt.asIntN(top.width, top.value);
    return term.width - top.width + bitLength(signed < 0n ? ~signed : signed) + 1;
  }
  const [repeated] = top.operator === 'replicate' ? top.operands : [top];
  if (repeated.width > 1) return term.width;
  return term.width - top.width + (below && terms.sign(below) === repeated ? 0 : 1);
}

export function repeatBit(terms: Terms, bit: Term, count: number): Term {
  if (count === 1) return bit;
  if (isConstant(bit)) return isZero(bit) ? terms.zero(count) : terms.ones(count);
  return terms.table.node('replicate', count, [bit]);
}

export function concatenate(terms: Terms, given: readonly Term[]): Term {
  if (given.length === 1) return given[0];
  const parts: Term[] = [];
  let width = 0;
  for (const each of given) {
    width += each.width;
    for (const part of partsOf(each)) appendPart(terms, parts, part);
  }
  return parts.length === 1 ? parts[0] : terms.table.node('concat', width, parts);
}

function appendPart(terms: Terms, parts: Term[], lower: Term): void {
  const upper = parts.at(-1);
  const joined = upper && join(terms, upper, lower);
  if (joined) {
    parts.pop();
    appendPart(terms, parts, joined);
    return;
  }
  // A sign extension written bit by bit must give its last copy of the sign back to the word.
  const whole = upper?.operator === 'replicate' ? joinSlices(terms, upper.operands[0], lower) : undefined;
  if (upper && whole) parts[parts.length - 1] = terms.replicate(upper.operands[0], upper.width - 1);
  parts.push(whole ?? lower);
}

function join(terms: Terms, upper: Term, lower: Term): Term | undefined {
  const width = upper.width + lower.width;
  if (isConstant(upper) && isConstant(lower))
    return terms.constant(width, (upper.value << BigInt(lower.width)) | lower.value);
  const repeated = (term: Term): Term => (term.operator === 'replicate' ? term.operands[0] : term);
  if (repeated(upper).width === 1 && repeated(upper) === repeated(lower))
    return terms.replicate(repeated(upper), width);
  return joinSlices(terms, upper, lower);
}

function joinSlices(terms: Terms, upper: Term, lower: Term): Term | undefined {
  if (upper.operator === 'not' && lower.operator === 'not') {
    const joined = joinSlices(terms, upper.operands[0], lower.operands[0]);
    return joined && terms.not(joined);
  }
  if (upper.operator !== 'extract' || upper.low < lower.width) return undefined;
  const [source] = upper.operands;
  const low = upper.low - lower.width;
  // The lower slice may have been pushed into the source's operands, so it is compared as it would be built.
  const continues =
    lower.operator === 'extract'
      ? lower.operands[0] === source && lower.low === low
      : lower.operator === source.operator && lower === terms.extract(source, upper.low - 1, low);
  const joined = continues ? terms.extract(source, upper.low + upper.width - 1, low) : undefined;
  return joined?.operator === 'concat' ? undefined : joined;
}

export function extract(terms: Terms, operand: Term, high: number, low: number): Term {
  const width = high - low + 1;
  if (width === operand.width) return operand;
  const [first] = operand.operands;
  switch (operand.operator) {
    case 'constant':
      return terms.constant(width, operand.value >> BigInt(low));
    case 'extract':
      return terms.extract(first, high + operand.low, low + operand.low);
    case 'replicate':
      return terms.replicate(first, width);
    case 'not':
      return terms.not(terms.extract(first, high, low));
    case 'concat':
      return extractParts(terms, operand, high, low);
    default: {
      const pushed = simplifiesInside(operand, high, low, LOOKAHEAD)
        ? terms.descend(`${operand.id}[${high}:${low}`, () => extractInside(terms, operand, high, low))
        : undefined;
      return pushed ?? terms.table.node('extract', width, [operand], low);
    }
  }
}

const seams = new WeakMap<Term, number[]>();

/** The parts of a concatenation that hold some of the bits `high:low`, from the top, each with its lowest position. */
export function partsBetween(term: Term, high: number, low: number): [part: Term, base: number][] {
  const { operands } = term;
  let bases = seams.get(term);
  if (!bases) {
    let position = term.width;
    bases = operands.map(({ width }) => (position -= width));
    // A vector that is driven bit by bit is also read bit by bit, which must not take quadratic time.
    if (operands.length > 16) seams.set(term, bases);
  }
  let index = 0;
  for (let end = operands.length - 1; index < end;) {
    const middle = (index + end) >> 1;
    if (bases[middle] > high) index = middle + 1;
    else end = middle;
  }
  const parts: [Term, number][] = [];
  for (; index < operands.length && bases[index] + operands[index].width > low; index++)
    parts.push([operands[index], bases[index]]);
  return parts;
}

function extractParts(terms: Terms, term: Term, high: number, low: number): Term {
  const slice = ([part, base]: [Term, number]): Term =>
    terms.extract(part, Math.min(high - base, part.width - 1), Math.max(low - base, 0));
  return terms.concat(partsBetween(term, high, low).map(slice));
}

const LOOKAHEAD = 4;

/** Words stay whole unless slicing the operands drops a padding or picks a field, as after Verilog's widening. */
function simplifiesInside(term: Term, high: number, low: number, lookahead: number): boolean {
  const [first, second, third] = term.operands;
  const simplifies = (operand: Term): boolean => lookahead > 0 && simplifiesInside(operand, high, low, lookahead - 1);
  switch (term.operator) {
    case 'concat':
      return (
        term.width - first.width > high || term.operands[term.operands.length - 1].width <= low || isPadding(first)
      );
    case 'replicate':
      return true;
    case 'not':
      return simplifies(first);
    case 'and':
    case 'or':
    case 'xor':
      return isConstant(second) || simplifies(first) || simplifies(second);
    case 'ite':
      return (isConstant(second) || simplifies(second)) && (isConstant(third) || simplifies(third));
    case 'add':
    case 'sub':
    case 'mul':
      return low === 0 && isWidened(term, high, lookahead + 1);
    case 'shl':
      return low === 0 && (isConstant(first) || simplifies(first));
    default:
      return false;
  }
}

/** A sum is only cut down where it was made of narrower words. A rotation of any other must stay a slice of it. */
function isWidened(term: Term, high: number, lookahead: number): boolean {
  const { operator, operands, width } = term;
  const holds = (operand: Term): boolean => lookahead > 0 && isWidened(operand, high, lookahead - 1);
  if (operator === 'concat')
    return isPadding(operands[0]) && width - operands[0].width <= Math.max(high + 1, width / 2);
  if (operator === 'ite') return operands.slice(1).every((branch) => isConstant(branch) || holds(branch));
  if (operator === 'shl') return isConstant(operands[0]) || holds(operands[0]);
  return operator === 'replicate' || (['add', 'sub', 'mul', 'not'].includes(operator) && operands.some(holds));
}

const isPadding = (part: Term): boolean => isConstant(part) || part.operator === 'replicate';

function extractInside(terms: Terms, term: Term, high: number, low: number): Term {
  const kept = term.operator === 'ite' ? 0 : term.operator === 'shl' ? 1 : -1;
  return terms.rebuild(
    term,
    term.operands.map((each, index) => (index === kept ? each : terms.extract(each, high, low))),
  );
}
