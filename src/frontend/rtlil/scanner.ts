// The words of RTLIL text. A statement is one line.
import { fail } from '../errors.js';
import { signalOf, type Bit, type Constant, type Signal, type Wire } from './netlist.js';

const BLANKS = /(?:[ \t\f]+|#[^\n]*)*/y;
const NAME = /[\\$][^ \t\n]+/y;
const KEYWORD = /[a-z]+\b/y;
const INTEGER = /-?\d+/y;
const BITS = /(\d+)'(s?)([01xzm-]*)/y;
const STRING = /"((?:[^"\\\n]|\\.)*)"/y;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t' };

const MAX_CONSTANT_BITS = 1 << 28;
/** In all wires, and again in all signals that name them. */
const MAX_BITS = 1 << 24;
const MAX_NESTING = 1000;

export class Scanner {
  private offset = 0;
  private readonly spent = { wires: 0, signals: 0, constants: 0 };

  constructor(
    private readonly text: string,
    private readonly base: number,
  ) {
    this.take(BLANKS);
    this.skipEmptyLines();
  }

  get at(): number {
    return this.base + this.offset;
  }

  get isDone(): boolean {
    return this.offset >= this.text.length;
  }

  get isAtLineEnd(): boolean {
    return this.isDone || this.text[this.offset] === '\n';
  }

  expected(what: string): never {
    const found = /^[!-~]{1,40}/.exec(this.text.slice(this.offset, this.offset + 40))?.[0];
    const rest = this.isDone ? 'the end of the file' : this.isAtLineEnd ? 'the end of the line' : 'something else';
    fail(this.at, `expected ${what}, but found ${found ? `'${found}'` : rest}`);
  }

  endLine(): void {
    if (!this.isAtLineEnd) this.expected('the end of the line');
    this.skipEmptyLines();
  }

  /** Takes the next word, if it is one of these. */
  accept<Word extends string>(...words: readonly Word[]): Word | undefined {
    const start = this.offset;
    const [word] = this.take(KEYWORD) ?? this.take(/[{}[\]:,]/y) ?? [];
    if (words.includes(word as Word)) return word as Word;
    this.offset = start;
    return undefined;
  }

  expect<Word extends string>(...words: readonly Word[]): Word {
    return this.accept(...words) ?? this.expected(words.map((word) => `'${word}'`).join(' or '));
  }

  /** A public name keeps its backslash only where it would be taken for a private one. */
  name(): string {
    const [name] = this.take(NAME) ?? this.expected('a name');
    return name.replace(/^\\(?!\$)/, '');
  }

  integer(least = -(2 ** 31), most = 2 ** 32 - 1): number {
    const { at } = this;
    const value = Number(this.take(INTEGER)?.[0] ?? this.expected('a number'));
    return value >= least && value <= most ? value : fail(at, `expected a number from ${least} to ${most}`);
  }

  constant(): Constant {
    const { at } = this;
    const string = this.take(STRING)?.[1];
    if (string !== undefined) return stringConstant(string);
    const [, size, signed, written] = this.take(BITS) ?? [];
    if (size === undefined) return { digits: (this.integer() >>> 0).toString(2).padStart(32, '0'), isSigned: true };
    const width = Number(size);
    this.spend('constants', width, at);
    const digits = written.replaceAll('m', 'x');
    const padded = digits.padStart(width, digits[0] === '1' ? '0' : (digits[0] ?? 'x'));
    return { digits: padded.slice(padded.length - width), isSigned: signed !== '' };
  }

  signal(wires: ReadonlyMap<string, Wire>, depth = 0): Signal {
    const { at } = this;
    if (depth > MAX_NESTING) fail(at, 'this signal is nested too deeply');
    let signal: Signal;
    if (this.accept('{')) {
      const parts: Signal[] = [];
      while (!this.accept('}')) parts.push(this.signal(wires, depth + 1));
      signal = parts.reverse().flat();
    } else if (/[\\$]/.test(this.text[this.offset] ?? '')) {
      const name = this.name();
      signal = wires.get(name)?.bits ?? fail(at, `there is no wire '${name}'`);
    } else {
      if (!/[\d"-]/.test(this.text[this.offset] ?? '')) this.expected('a signal');
      const { digits } = this.constant();
      this.spend('signals', digits.length, at);
      signal = signalOf(digits);
    }
    while (this.accept('[')) {
      const high = this.integer(0, signal.length - 1);
      signal = signal.slice(this.accept(':') ? this.integer(0, high) : high, high + 1);
      this.expect(']');
    }
    if (depth > 0) this.spend('signals', signal.length, at);
    return signal;
  }

  bit(wires: ReadonlyMap<string, Wire>): Bit {
    const { at } = this;
    const signal = this.signal(wires);
    return signal.length === 1 ? signal[0] : fail(at, 'expected a signal of one bit');
  }

  spend(what: keyof Scanner['spent'], bits: number, at: number): void {
    const limit = what === 'constants' ? MAX_CONSTANT_BITS : MAX_BITS;
    if ((this.spent[what] += bits) > limit) fail(at, `the ${what} of this file exceed the limit of ${limit} bits`);
  }

  private skipEmptyLines(): void {
    while (this.take(/\n/y));
  }

  /** Also takes the blanks and the comment that follow. */
  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (!match) return undefined;
    BLANKS.lastIndex = pattern.lastIndex;
    BLANKS.test(this.text);
    this.offset = BLANKS.lastIndex;
    return match;
  }
}

function stringConstant(written: string): Constant {
  // An octal escape is one byte of UTF-8.
  const unescaped = Buffer.from(written)
    .toString('latin1')
    .replace(/\\(?:([0-7]{1,3})|(.))/gs, (_, octal: string | undefined, other: string) =>
      octal ? String.fromCharCode(parseInt(octal, 8) & 255) : (ESCAPES[other] ?? other),
    );
  const bytes = Buffer.from(unescaped, 'latin1');
  return {
    text: bytes.toString(),
    get digits(): string {
      return [...bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');
    },
  };
}
