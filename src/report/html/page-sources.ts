import { getOrMake } from '../../base/maps.js';
import type { SourcePosition } from '../../source/diagnostics.js';
import type { PageSource } from './page-data.js';

const CONTEXT_LINES = 3;
export const LONGEST_LINE = 240;

/** The page holds each line once, however many traces run through it. */
export class PageSources {
  readonly all: PageSource[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(private readonly linesOf: (file: string) => readonly string[] | undefined) {}

  /** Adds the lines around a place, and returns the number of its file. */
  add({ file, line }: SourcePosition): number {
    const number = getOrMake(this.numbers, file, () => this.all.push({ name: file, lines: {} }) - 1);
    const lines = this.linesOf(file) ?? [];
    for (let each = Math.max(1, line - CONTEXT_LINES); each <= Math.min(lines.length, line + CONTEXT_LINES); each++)
      this.all[number].lines[each] = lines[each - 1].slice(0, LONGEST_LINE);
    return number;
  }
}
