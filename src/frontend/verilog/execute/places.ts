/** Reading and writing through selects. An index out of range reads an arbitrary value, and writes nothing. */
import { knownLowBits } from '../../../ir/terms/low-bits.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { fail } from '../../errors.js';
import { lowestBit } from '../design/fold.js';
import { type Expression, type Select, type Variable } from '../design/tree.js';
import { isUnpackedArray, lowestOf, sizeOf, vector, wordsOf } from '../design/types.js';
import { LIMITS } from '../design/limits.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { addressWidth, flipPosition } from './memory-log.js';
import { joined, overlap, within, writePiece, type Piece, type Span } from './pieces.js';
import type { Site } from './statement-log.js';

export type Reader = (span: Span) => Term;

/** The bits `span` of a variable, or of one word of a memory, take the bits from `skip` up of the assigned value. */
export interface Destination extends Span {
  readonly variable: Variable;
  readonly address?: Term;
  readonly guard: Term;
  readonly skip: number;
}

/** The values of an index for which a select touches its target, and the index as a distance from the first of them. */
interface Reach {
  readonly first: bigint;
  readonly last: bigint;
  readonly valid: Term;
  readonly offset: Term;
}

function reachOf(terms: Terms, { range, bias, count, index: { type } }: Select, index: Term): Reach | undefined {
  const magnitude = 1n << BigInt(type.signed ? type.width - 1 : type.width);
  const [least, most] = [type.signed ? -magnitude : 0n, magnitude - 1n];
  const [from, to] = [BigInt(lowestOf(range) - bias - count + 1), BigInt(lowestOf(range) + sizeOf(range) - 1 - bias)];
  const [first, last] = [from > least ? from : least, to < most ? to : most];
  if (first > last) return undefined;
  const distance = terms.sub(index, terms.constant(index.width, first));
  const valid = terms.ule(distance, terms.constant(index.width, last - first));
  return { first, last, valid, offset: terms.resize(distance, (last - first).toString(2).length) };
}

/** Some part of the select lies outside its target. */
export function overhangs(terms: Terms, select: Select, index: Term): Term {
  const { range, count } = select;
  const starts = { left: lowestOf(range), right: lowestOf(range) + sizeOf(range) - count };
  const inside = count <= sizeOf(range) ? reachOf(terms, { ...select, range: starts, count: 1 }, index) : undefined;
  return terms.not(inside?.valid ?? terms.false);
}

const valueOf = (index: Term, { index: { type } }: Select): bigint =>
  type.signed ? BigInt.asIntN(index.width, index.value) : index.value;
const isUnknown = ({ index }: Select): boolean => index.kind === 'constant' && index.logic.unknown !== 0n;

/** The value of a select's index, as the host takes it, and the select with an index of that type. */
function indexed(machine: Machine, select: Select): [select: Select, index: Term] {
  const { target, type, at } = select;
  const given = evaluate(machine, select.index);
  const isWord = target.kind === 'variable' && isUnpackedArray(target.type) && !isUnpackedArray(type);
  const index = (isWord && machine.host.address?.(target.variable, given, at)) || given;
  return [index === given ? select : { ...select, index: { ...select.index, type: vector(index.width) } }, index];
}

/** Where a select names one word of a memory: its address, and whether that is in range. */
function memoryWord(
  machine: Machine,
  select: Select,
): { variable: Variable; address: Term; valid: Term; indices: Term[] } | undefined {
  const chain: Select[] = [];
  let root: Expression = select;
  for (
    ;
    root.kind === 'select' && isUnpackedArray(root.target.type) && root.type === root.target.type.element;
    root = root.target
  )
    chain.unshift(root);
  if (
    root.kind !== 'variable' ||
    chain.length === 0 ||
    isUnpackedArray(select.type) ||
    !machine.memoryLog(root.variable)
  )
    return undefined;
  const { terms } = machine;
  const width = addressWidth(root.type);
  let [address, valid] = [terms.zero(width), terms.true];
  const indices: Term[] = [];
  if (machine.host.address && chain.length > 1 && !chain.some(isUnknown)) {
    // Yosys sums the indices up without a look at their ranges, so one that is too large reaches the next row.
    for (const { index, range } of chain) {
      indices.push(evaluate(machine, index));
      const position = terms.sub(
        terms.resize(indices.at(-1)!, width, index.type.signed),
        terms.constant(width, lowestOf(range)),
      );
      address = terms.add(terms.mul(address, terms.constant(width, sizeOf(range))), position);
    }
    valid = terms.ule(address, terms.constant(width, wordsOf(root.type).count - 1));
    return { variable: root.variable, address, valid, indices };
  }
  for (const step of chain) {
    const [typed, index] = isUnknown(step) ? [] : indexed(machine, step);
    const reach = index && reachOf(terms, typed!, index);
    if (index) indices.push(index);
    valid = terms.and(valid, reach?.valid ?? terms.false);
    if (!reach) continue;
    const position = terms.add(
      terms.resize(reach.offset, width),
      terms.constant(width, reach.first - BigInt(lowestOf(step.range))),
    );
    address = terms.add(terms.mul(address, terms.constant(width, sizeOf(step.range))), position);
  }
  return { variable: root.variable, address, valid, indices };
}

/** The words of a memory that a span of its flat value touches. */
function wordsIn(terms: Terms, { type, at }: Variable, span: Span): (Span & { address: Term; base: number })[] {
  if (span.width > LIMITS.width)
    fail(at, `this memory is used as one value of more than the limit of ${LIMITS.width} bits`);
  const { width } = wordsOf(type).word;
  const words = [];
  for (let position = Math.floor(span.low / width); position * width < span.low + span.width; position++) {
    const base = position * width;
    words.push({
      ...overlap(span, { low: base, width })!,
      base,
      address: terms.constant(addressWidth(type), flipPosition(type, position)),
    });
  }
  return words;
}

/** Evaluates the indices of an expression once, and then yields any of its bits, as `leaf` gives them at its root. */
export function readerOf(machine: Machine, expression: Expression, leaf?: (root: Expression) => Reader): Reader {
  const { terms, host } = machine;
  const whole = { low: 0, width: expression.type.width };
  if (expression.kind === 'field') {
    const target = readerOf(machine, expression.target, leaf);
    const member: Reader = ({ low, width }) => target({ low: low + expression.low, width });
    const { tag, at } = expression;
    if (!tag || leaf) return member;
    const isInUse = terms.eq(target(tag), terms.constant(tag.width, tag.value));
    const message = `the tagged union does not hold '${tag.member}' here`;
    if (isInUse === terms.false && machine.reached === terms.true) fail(at, message);
    return (span) => terms.ite(isInUse, member(span), host.arbitrary(span.width, undefined, { at, message }));
  }
  if (expression.kind === 'select') {
    const word = leaf ? undefined : memoryWord(machine, expression);
    if (!word)
      return selectReader(
        machine,
        expression,
        readerOf(machine, expression.target, leaf),
        leaf || (host.fixesOpenResults && expression.target.type.packed && expression.index.kind !== 'constant')
          ? (width) => terms.zero(width)
          : (width) => host.arbitrary(width, expression),
      );
    const stored = machine.wordOfMemory(word.variable, word.address);
    host.probes?.hazard(machine, expression, terms.not(word.valid));
    const value =
      word.valid === terms.true ? stored : terms.ite(word.valid, stored, host.arbitrary(whole.width, expression));
    const indices = word.indices.filter((index) => !isConstant(index));
    if (indices.length > 0) return (span) => terms.annotate('strict', within(terms, value, whole, span), ...indices);
    return (span) => within(terms, value, whole, span);
  }
  if (leaf) return leaf(expression);
  if (expression.kind !== 'variable') {
    const value = evaluate(machine, expression);
    return (span) => within(terms, value, whole, span);
  }
  const { variable, at } = expression;
  const referred = machine.references.get(variable);
  if (referred) return readerOf(machine, referred);
  const memory = isUnpackedArray(variable.type) ? machine.memoryView(variable) : undefined;
  if (!memory) return (span) => machine.read(variable, span, at);
  return (span) =>
    joined(
      terms,
      wordsIn(terms, variable, span).map((word) =>
        within(terms, terms.read(memory, word.address), { low: word.base, width: memory.width }, word),
      ),
    );
}

function selectReader(machine: Machine, written: Select, target: Reader, outside: (width: number) => Term): Reader {
  const { terms } = machine;
  const whole = { low: 0, width: written.target.type.width };
  const clipped = (span: Span): Term => {
    const inside = overlap(span, whole);
    if (!inside) return outside(span.width);
    if (inside.width === span.width) return target(span);
    const [under, over] = [inside.low - span.low, span.low + span.width - inside.low - inside.width];
    return joined(terms, [...(under ? [outside(under)] : []), target(inside), ...(over ? [outside(over)] : [])]);
  };
  if (isUnknown(written)) return ({ width }) => outside(width);
  const [select, index] = indexed(machine, written);
  machine.host.probes?.hazard(machine, written, overhangs(terms, select, index));
  if (isConstant(index)) {
    const base = lowestBit(select, valueOf(index, select));
    return ({ low, width }) =>
      Math.abs(base) > Number.MAX_SAFE_INTEGER / 2 ? outside(width) : clipped({ low: base + low, width });
  }
  const reach = reachOf(terms, select, index);
  if (!reach) return ({ width }) => outside(width);
  const { first, last, valid, offset } = reach;
  const positions = Number(last - first) + 1;
  const chosen = (span: Span): Term => {
    const [start, end] = [lowestBit(select, first), lowestBit(select, last)];
    if (select.type.width === select.count && select.target.type.packed) {
      const amount = start <= end ? offset : terms.sub(terms.constant(offset.width, positions - 1), offset);
      const bits = clipped({ low: Math.min(start, end) + span.low, width: positions - 1 + span.width });
      return terms.extract(terms.lshr(bits, amount), span.width - 1, 0);
    }
    if (positions * span.width > LIMITS.width)
      fail(select.at, `this selects among more than the limit of ${LIMITS.width} bits`);
    let level = Array.from({ length: positions }, (_, step) =>
      clipped({ low: lowestBit(select, first + BigInt(step)) + span.low, width: span.width }),
    );
    for (let bit = 0; level.length > 1; bit++) {
      const pairs = level;
      level = Array.from({ length: Math.ceil(pairs.length / 2) }, (_, pair) =>
        terms.ite(terms.bit(offset, bit), pairs[2 * pair + 1] ?? pairs[2 * pair], pairs[2 * pair]),
      );
    }
    return level[0];
  };
  return (span) =>
    terms.annotate(
      'strict',
      valid === terms.true ? chosen(span) : terms.ite(valid, chosen(span), outside(span.width)),
      index,
    );
}

/** Every place that an assignment to `target` may reach. */
export function destinationsOf(machine: Machine, target: Expression): Destination[] {
  const { terms } = machine;
  const { width } = target.type;
  const part = (outer: readonly Destination[], low: number, guard: Term): Destination[] =>
    outer.flatMap((each) => {
      const shared = overlap({ low: each.skip, width: each.width }, { low, width });
      if (!shared || guard === terms.false) return [];
      return [
        {
          ...each,
          low: each.low + shared.low - each.skip,
          width: shared.width,
          skip: shared.low - low,
          guard: terms.and(each.guard, guard),
        },
      ];
    });
  switch (target.kind) {
    case 'variable': {
      const referred = machine.references.get(target.variable);
      if (referred) return destinationsOf(machine, referred);
      return [{ variable: target.variable, low: 0, width, skip: 0, guard: terms.true }];
    }
    case 'field':
      return part(destinationsOf(machine, target.target), target.low, terms.true);
    case 'concatenation': {
      let skip = width;
      return target.items.flatMap((item) => {
        skip -= item.type.width;
        return destinationsOf(machine, item).map((each) => ({ ...each, skip: each.skip + skip }));
      });
    }
    case 'select': {
      const word = memoryWord(machine, target);
      if (word) machine.host.probes?.hazard(machine, target, terms.not(word.valid), true);
      if (word) return [{ variable: word.variable, address: word.address, guard: word.valid, low: 0, width, skip: 0 }];
      const outer = destinationsOf(machine, target.target);
      if (isUnknown(target)) return [];
      const [select, index] = indexed(machine, target);
      machine.host.probes?.hazard(machine, target, overhangs(terms, select, index), true);
      if (isConstant(index)) return part(outer, lowestBit(select, valueOf(index, select)), terms.true);
      const reach = reachOf(terms, select, index);
      // An index such as `32 * n` has few of the values in its reach.
      const low = knownLowBits(terms.plain(index));
      const stride = 1n << BigInt(low.count);
      const first = reach ? reach.first + BigInt.asUintN(low.count, low.value - reach.first) : 0n;
      const positions = reach && first <= reach.last ? Number((reach.last - first) / stride) + 1 : 0;
      if (positions * outer.length > LIMITS.loopIterations)
        fail(target.at, `this assigns to one of more than ${LIMITS.loopIterations} places`);
      return Array.from({ length: positions }, (_, step) => first + BigInt(step) * stride).flatMap((value) => {
        const place = terms.constant(index.width, value);
        return part(outer, lowestBit(target, value), terms.annotate('equal', terms.eq(index, place), index, place));
      });
    }
    default:
      return fail(target.at, 'this cannot be assigned to');
  }
}

/** With a `site`, it is entered in the log. */
export function store(
  machine: Machine,
  destinations: readonly Destination[],
  value: Term,
  pending: boolean,
  site?: Site,
): void {
  const { terms } = machine;
  let open: { address: Term; pieces: Piece[] } | undefined;
  for (const destination of destinations) {
    const { variable, low, width, guard, skip } = destination;
    const term = within(terms, value, { low: 0, width: value.width }, { low: skip, width });
    if (machine.delay !== undefined) machine.host.late?.(variable, machine.delay);
    const log = isUnpackedArray(variable.type) ? machine.memoryLog(variable) : undefined;
    if (site && (!log || destination.address)) machine.note(site, destination, term, pending, guard);
    if (!log) {
      machine.write(variable, { low, width, term, enable: guard }, pending);
      continue;
    }
    const writes = pending ? log.pending : log.blocking;
    const reached = machine.reached;
    if (!destination.address) {
      for (const word of wordsIn(terms, variable, destination)) {
        const piece = {
          low: word.low - word.base,
          width: word.width,
          term: within(terms, term, destination, word),
          enable: terms.true,
        };
        writes.push({ guard: terms.and(reached, guard), address: word.address, pieces: [piece] });
        if (site) machine.note(site, { ...piece, variable, address: word.address }, piece.term, pending, guard);
      }
    } else if (destinations.length === 1) {
      writes.push({
        guard: terms.and(reached, guard),
        address: destination.address,
        pieces: [{ low, width, term, enable: terms.true }],
      });
    } else {
      // The places that a run-time index may reach within one word make one write.
      const last = writes.at(-1);
      if (!open || open.address !== destination.address || !last?.address || last.pieces !== open.pieces) {
        open = { address: destination.address, pieces: [] };
        writes.push({ guard: reached, ...open });
      }
      writePiece(terms, open.pieces, { low, width, term, enable: guard });
    }
  }
}
