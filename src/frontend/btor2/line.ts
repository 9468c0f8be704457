import { failAt, type SourcePosition } from '../../source/diagnostics.js';

/** The fields of one line, taken from left to right. */
export class Line {
  private readonly fields: string[];
  private taken = 0;

  constructor(
    private readonly file: string,
    private readonly number: number,
    private readonly text: string,
  ) {
    this.fields = text.match(/\S+/g) ?? [];
    const comment = text.includes(';') ? this.fields.findIndex((field) => field[0] === ';') : -1;
    if (comment >= 0) this.fields.length = comment;
  }

  get isEmpty(): boolean {
    return this.fields.length === 0;
  }

  get position(): SourcePosition {
    return { file: this.file, line: this.number, column: 1 };
  }

  word(what: string): string {
    return this.fields[this.taken++] ?? this.fail(`expected ${what} before the end of the line`);
  }

  matching(pattern: RegExp, what: string): string {
    const field = this.word(what);
    return pattern.test(field) ? field : this.fail(`expected ${what}, not '${field}'`);
  }

  natural(what: string): number {
    return Number(this.matching(/^\d{1,15}$/, what));
  }

  /** The optional name that closes a line. */
  symbol(): string | undefined {
    return this.taken < this.fields.length ? this.fields.slice(this.taken).join(' ') : undefined;
  }

  /** Points at the field taken last. */
  fail(message: string): never {
    const start = [...this.text.matchAll(/\S+/g)][this.taken - 1]?.index ?? this.text.length;
    const position = { ...this.position, column: start + 1 };
    failAt({ position, sourceLine: this.text }, message);
  }
}
