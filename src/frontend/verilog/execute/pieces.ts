import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';

export interface Span {
  readonly low: number;
  readonly width: number;
}

/** Some bits of a variable take the value `term` if `enable` holds, and are otherwise left as they were. */
export interface Piece extends Span {
  readonly term: Term;
  readonly enable: Term;
}

/** The part of `term`, which lies at `whole`, that lies at `part`. */
export function within(terms: Terms, term: Term, whole: Span, part: Span): Term {
  return part.width === whole.width
    ? term
    : terms.extract(term, part.low - whole.low + part.width - 1, part.low - whole.low);
}

export function overlap(first: Span, second: Span): Span | undefined {
  const low = Math.max(first.low, second.low);
  const width = Math.min(first.low + first.width, second.low + second.width) - low;
  return width > 0 ? { low, width } : undefined;
}

export function narrowed(terms: Terms, piece: Piece, part: Span): Piece {
  return part.width === piece.width
    ? piece
    : { low: part.low, width: part.width, term: within(terms, piece.term, piece, part), enable: piece.enable };
}

/** Of parts that run from the least significant up. */
export const joined = (terms: Terms, parts: Term[]): Term =>
  parts.length === 1 ? parts[0] : terms.concat(parts.toReversed());

/** Cuts at the ends of all the spans, and tells which of them cover each interval. Gaps are left out. */
export function partition<Item extends Span>(items: readonly Item[]): (Span & { items: Item[] })[] {
  const [first] = items;
  if (items.every(({ low, width }) => low === first.low && width === first.width)) {
    return first ? [{ low: first.low, width: first.width, items: [...items] }] : [];
  }
  const ends = [...new Set(items.flatMap(({ low, width }) => [low, low + width]))].sort((left, right) => left - right);
  const positions = new Map(ends.map((end, index) => [end, index]));
  const intervals = ends
    .slice(1)
    .map((end, index) => ({ low: ends[index], width: end - ends[index], items: [] as Item[] }));
  for (const item of items) {
    for (let index = positions.get(item.low)!; ends[index] < item.low + item.width; index++)
      intervals[index].items.push(item);
  }
  return intervals.filter((interval) => interval.items.length > 0);
}

/** In sorted, disjoint pieces: the first that ends above `low`. */
function firstAbove(pieces: readonly Piece[], low: number): number {
  let start = 0;
  for (let end = pieces.length; start < end;) {
    const middle = (start + end) >> 1;
    if (pieces[middle].low + pieces[middle].width <= low) start = middle + 1;
    else end = middle;
  }
  return start;
}

/** The value of `span` under sorted pieces; `below` gives what they leave open, if it can. */
export function readPieces(
  terms: Terms,
  pieces: readonly Piece[],
  span: Span,
  below: (span: Span) => Term | undefined,
): Term | undefined {
  const parts: Term[] = [];
  const end = span.low + span.width;
  for (let index = firstAbove(pieces, span.low), low = span.low; low < end;) {
    const piece = pieces[index] as Piece | undefined;
    const inside = piece !== undefined && piece.low <= low;
    const part = { low, width: Math.min(end, inside ? piece.low + piece.width : (piece?.low ?? end)) - low };
    let term: Term | undefined;
    if (inside && piece.enable === terms.true) term = within(terms, piece.term, piece, part);
    else {
      term = below(part);
      if (!term) return undefined;
      if (inside) term = terms.ite(piece.enable, within(terms, piece.term, piece, part), term);
    }
    parts.push(term);
    low += part.width;
    if (inside) index++;
  }
  return joined(terms, parts);
}

/** Lays `piece` over sorted pieces, in place. */
export function writePiece(terms: Terms, pieces: Piece[], piece: Piece): void {
  if (piece.enable === terms.false) return;
  const end = piece.low + piece.width;
  const start = firstAbove(pieces, piece.low);
  let stop = start;
  while (stop < pieces.length && pieces[stop].low < end) stop++;
  const replacement: Piece[] = [];
  const keep = (source: Piece, low: number, high: number): void => {
    if (low < high) replacement.push(narrowed(terms, source, { low, width: high - low }));
  };
  if (stop > start) keep(pieces[start], pieces[start].low, piece.low);
  let done = piece.low;
  for (let index = start; index < stop && piece.enable !== terms.true; index++) {
    const shared = overlap(pieces[index], piece)!;
    keep(piece, done, shared.low);
    const [under, over] = [narrowed(terms, pieces[index], shared), narrowed(terms, piece, shared)];
    replacement.push({
      ...shared,
      term: terms.ite(over.enable, over.term, under.term),
      enable: terms.or(over.enable, under.enable),
    });
    done = shared.low + shared.width;
  }
  keep(piece, done, end);
  if (stop > start) keep(pieces[stop - 1], end, pieces[stop - 1].low + pieces[stop - 1].width);
  if (replacement.length < 1000) pieces.splice(start, stop - start, ...replacement);
  else for (const each of [...replacement, ...pieces.splice(start).slice(stop - start)]) pieces.push(each);
}
