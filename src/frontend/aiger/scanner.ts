import { failAt, type SourcePosition } from '../../source/diagnostics.js';

const NEWLINE = 10;

/** Reads the lines of an AIGER file, and the binary numbers that lie between them. */
export class Scanner {
  private offset = 0;
  private lineNumber = 0;
  private text = '';

  constructor(
    private readonly file: string,
    private readonly bytes: Buffer,
  ) {}

  get isAtEnd(): boolean {
    return this.offset >= this.bytes.length;
  }

  get position(): SourcePosition {
    return { file: this.file, line: this.lineNumber, column: 1 };
  }

  line(what: string): string {
    this.lineNumber++;
    this.text = '';
    if (this.isAtEnd) this.fail(`expected ${what} before the end of the file`);
    const found = this.bytes.indexOf(NEWLINE, this.offset);
    const end = found < 0 ? this.bytes.length : found;
    this.text = this.bytes.toString('utf8', this.offset, end).replace(/\r$/, '');
    this.offset = end + 1;
    return this.text;
  }

  /** A line of `least` to `most` numbers. */
  numbers(what: string, least: number, most = least): number[] {
    const fields = this.line(what).trim().split(/\s+/);
    const isValid = fields.length >= least && fields.length <= most && fields.every((each) => /^\d{1,10}$/.test(each));
    return isValid ? fields.map(Number) : this.fail(`expected ${what}`);
  }

  /** Seven bits a byte, the lowest first; the high bit says that more follow. */
  delta(): number {
    this.text = '';
    for (let value = 0, scale = 1; scale <= 2 ** 28; scale *= 128) {
      if (this.isAtEnd) this.fail('the file ends within its binary gates');
      const byte = this.bytes[this.offset++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    return this.fail('a number in the binary gates is too large');
  }

  /** Points at the line read last, unless another position is given. */
  fail(message: string, position?: SourcePosition): never {
    const sourceLine = position || this.text === '' ? undefined : this.text;
    failAt({ position: position ?? this.position, sourceLine }, message);
  }
}
