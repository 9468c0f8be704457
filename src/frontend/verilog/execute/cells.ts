/** The variables of a constant function, which hold all four states. */
import { allOnes } from '../../../ir/terms/term.js';
import { concatenate, mapPlanes, slice, unknown, type Logic } from '../design/logic.js';
import { overlap, type Span } from './pieces.js';

/** Filling a large table word by word would take quadratic time if each write copied all of it. */
const PAGE_BITS = 16_384;

export class Cell {
  private readonly pages = new Map<number, Logic>();

  constructor(
    readonly width: number,
    private readonly initial: Logic,
  ) {}

  read(span: Span): Logic {
    if (this.pages.size === 0) return slice(this.initial, this.width, span.low, span.width);
    return concatenate(
      pagesIn(span)
        .reverse()
        .map(({ base, low, width }) => ({ logic: slice(this.page(base), PAGE_BITS, low - base, width), width })),
    );
  }

  write(span: Span, logic: Logic): void {
    for (const { base, low, width } of pagesIn(span)) {
      const [before, part] = [this.page(base), slice(logic, span.width, low - span.low, width)];
      const shift = BigInt(low - base);
      const kept = ~(allOnes(width) << shift);
      const plane = (name: keyof Logic): bigint => (before[name] & kept) | (part[name] << shift);
      this.pages.set(base, { value: plane('value'), unknown: plane('unknown'), floating: plane('floating') });
    }
  }

  private page(base: number): Logic {
    if (!this.pages.has(base))
      this.pages.set(
        base,
        mapPlanes(this.initial, (plane) => BigInt.asUintN(PAGE_BITS, plane >> BigInt(base))),
      );
    return this.pages.get(base)!;
  }
}

function pagesIn(span: Span): (Span & { base: number })[] {
  const parts = [];
  for (let base = span.low - (span.low % PAGE_BITS); base < span.low + span.width; base += PAGE_BITS)
    parts.push({ ...overlap(span, { low: base, width: PAGE_BITS })!, base });
  return parts;
}

/** Some bits of a cell. Those that are not `inside` are out of range: they read as `x` and take no writes. */
export interface Place extends Span {
  readonly cell: Cell;
  readonly inside?: Span;
}

export function wholeOf(cell: Cell): Place {
  const span = { low: 0, width: cell.width };
  return { ...span, cell, inside: span };
}

export function partOf({ cell, low, inside }: Place, offset: number, width: number): Place {
  const span = { low: low + offset, width };
  return { ...span, cell, inside: inside && Number.isFinite(offset) ? overlap(inside, span) : undefined };
}

export function readPlace({ cell, low, width, inside }: Place): Logic {
  return inside ? slice(cell.read(inside), inside.width, low - inside.low, width) : unknown(width);
}

export function writePlace({ cell, low, width, inside }: Place, logic: Logic): void {
  if (inside) cell.write(inside, slice(logic, width, inside.low - low, inside.width));
}
