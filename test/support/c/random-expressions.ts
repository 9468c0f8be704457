// Random C types and expressions. Every expression is pure, and defined for all values of its variables.
import type { Random } from '../random.js';

export interface Integer {
  kind: 'integer';
  name: string;
  bits: number;
  signed: boolean;
}
export interface Member {
  name: string;
  type: Type;
  /** Of a bit-field. */
  width?: number;
}
export type Type =
  | Integer
  | { kind: 'array'; element: Type; count: number }
  | { kind: 'record'; name: string; members: Member[]; isUnion: boolean };

export interface Variable {
  text: string;
  type: Type;
  isConst?: boolean;
}

/** `magnitude` is how many bits its absolute value can need. */
export interface Value {
  text: string;
  bits: number;
  signed: boolean;
  magnitude: number;
}

const integer = (name, bits, signed): Integer => ({ kind: 'integer', name, bits, signed });
export const INTEGERS = [
  integer('_Bool', 1, false),
  integer('char', 8, true),
  integer('int8_t', 8, true),
  integer('unsigned char', 8, false),
  integer('short', 16, true),
  integer('uint16_t', 16, false),
  integer('int', 32, true),
  integer('unsigned', 32, false),
  integer('enum colour', 32, false),
  integer('enum sign', 32, true),
  integer('long', 64, true),
  integer('uint64_t', 64, false),
  integer('long long', 64, true),
  integer('unsigned __int128', 128, false),
];
export const named = (name: string) => INTEGERS.find((each) => each.name === name)!;

export const declare = (type: Type, name: string): string =>
  type.kind === 'array' ? declare(type.element, `${name}[${type.count}]`) : `${type.name} ${name}`;

/** A value of a type or of a bit-field, after promotion. */
export function valueOf(text: string, { bits, signed }: Integer, width = bits): Value {
  return width < 32 ? { text, bits: 32, signed: true, magnitude: width } : { text, bits, signed, magnitude: width };
}

export class Expressions {
  /** Those in scope. */
  variables: Variable[] = [];

  constructor(readonly random: Random) {}

  /** A part of a variable for which `fits` holds, reached through random indices and members. */
  place(fits: (type: Type, width?: number) => boolean, depth: number, isWritten = false) {
    const { random } = this;
    for (let attempt = 0; attempt < 40; attempt++) {
      const root = random.pick(this.variables);
      if (isWritten && root.isConst) continue;
      let { text, type } = root;
      let width;
      while (!fits(type, width) && type.kind !== 'integer') {
        if (type.kind === 'array') {
          const index = this.below(type.count, depth - 1);
          text = random.pick([
            `${text}[${index}]`,
            `${text}[${index}]`,
            `(*(${text} + ${index}))`,
            `(${index})[${text}]`,
          ]);
          type = type.element;
        } else {
          const member = random.pick(type.members);
          text = random.chance(0.2) ? `(&${text})->${member.name}` : `${text}.${member.name}`;
          ({ type, width } = member);
        }
      }
      if (fits(type, width)) return { text, type, width };
    }
    return undefined;
  }

  /** From 0 up to `count`, exclusive. */
  below(count: number, depth: number): string {
    if (depth < 0 || this.random.chance(0.4)) return String(this.random.below(count));
    const { text } = this.value(depth);
    return (count & (count - 1)) === 0 && this.random.chance(0.5)
      ? `(int)(${text} & ${count - 1})`
      : `(unsigned char)${text} % ${count}`;
  }

  literal(): Value {
    const { random } = this;
    const [bits, suffix] = random.pick([
      [7, ''],
      [7, ''],
      [15, ''],
      [31, ''],
      [32, 'u'],
      [63, 'L'],
      [64, 'ULL'],
    ] as const);
    const number = random.word(bits);
    const digits = random.pick([`${number}`, `0x${number.toString(16)}`, `0${number.toString(8)}`]);
    const others = ["'a'", "'\\n'", "'\\377'", "'\\x7f'", 'GREEN', 'MINUS', '"text"[2]', 'INT8_MIN', 'CHAR_BIT'];
    if (random.chance(0.1)) return { text: random.pick(others), bits: 32, signed: true, magnitude: 8 };
    return { text: digits + suffix, bits: bits > 32 ? 64 : 32, signed: !/u/i.test(suffix), magnitude: bits };
  }

  value(depth: number): Value {
    const { random } = this;
    const part = () => this.value(depth - 1);
    const truth = (text) => valueOf(`(${text})`, INTEGERS[0]);
    const choice = depth <= 0 ? random.below(4) : random.below(20);
    if (choice === 0) return this.literal();
    if (choice <= 5) {
      const { text, type, width } = this.place(({ kind }) => kind === 'integer', depth)!;
      // GCC computes with a long bit-field in its own width, where the standard leaves it open.
      return width >= 32
        ? valueOf(`((${type['name']})${text})`, type as Integer)
        : valueOf(text, type as Integer, width);
    }
    if (choice === 6) return truth(`${part().text} ${random.pick(['<', '<=', '>', '>=', '==', '!='])} ${part().text}`);
    if (choice === 7)
      return truth(
        random.chance(0.2) ? `!${part().text}` : `${part().text} ${random.pick(['&&', '||'])} ${part().text}`,
      );
    if (choice === 8) {
      const type = random.pick(INTEGERS);
      return valueOf(`((${type.name})${part().text})`, type);
    }
    if (choice === 9) {
      const [left, right] = [part(), part()];
      return { ...common(left, right), text: `(${part().text} ? ${left.text} : ${right.text})` };
    }
    if (choice === 10) {
      const operand = part();
      const zero = { text: '', bits: 32, signed: true, magnitude: 0 };
      if (random.chance(0.5)) return this.binary('-', zero, operand);
      return {
        ...operand,
        text: `(~${operand.text})`,
        magnitude: operand.signed ? operand.magnitude + 1 : operand.bits,
      };
    }
    if (choice === 11) {
      const { text } = this.place((_, width) => width === undefined && random.chance(0.5), 0) ?? part();
      return {
        text: `(sizeof ${random.chance(0.5) ? text : `(0 + ${part().text})`})`,
        bits: 64,
        signed: false,
        magnitude: 16,
      };
    }
    return this.binary(
      random.pick(['+', '+', '-', '-', '*', '/', '%', '&', '|', '^', '^', '<<', '>>', '>>']),
      part(),
      part(),
    );
  }

  /** Where a signed result could overflow, the operation is done without sign. */
  binary(operator: string, left: Value, right: Value): Value {
    const shifts = operator === '<<' || operator === '>>';
    const type = shifts ? left : common(left, right);
    const sum = left.magnitude + right.magnitude;
    const magnitude =
      operator === '*' ? sum : operator === '<<' ? Infinity : Math.max(left.magnitude, right.magnitude) + 1;
    const mayOverflow = type.signed && magnitude >= type.bits && /[-+*<]/.test(operator);
    const unsigned = { 32: 'unsigned', 64: 'unsigned long', 128: 'unsigned __int128' }[type.bits];
    const first = mayOverflow ? `(${unsigned})${left.text || 0}` : left.text;
    const result = (text) => ({
      text: `(${text})`,
      bits: type.bits,
      signed: type.signed && !mayOverflow,
      magnitude: type.signed && !mayOverflow ? magnitude : type.bits,
    });
    if (shifts) return result(`${first} ${operator} (${right.text} & ${type.bits - 1})`);
    if (operator !== '/' && operator !== '%') return result(`${first} ${operator} ${right.text}`);
    return result(`DIVIDES(${right.text}) ? ${first} ${operator} ${right.text} : ${first}`);
  }
}

function common(left: Value, right: Value) {
  const { bits, signed } = left.bits > right.bits || (left.bits === right.bits && !left.signed) ? left : right;
  return { bits, signed, magnitude: signed ? Math.max(left.magnitude, right.magnitude) : bits };
}
