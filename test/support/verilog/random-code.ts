import type { Random } from '../random.js';
import { expression, fixed, statement, type Code } from './code.js';

/** A vector that expressions can name. */
export interface Vector {
  name: string;
  left: number;
  right: number;
  /** Bits and parts of it can be selected. */
  selectable: boolean;
}

export interface Style {
  /** Only what Yosys reads too: no jumps, loops of run-time length, powers, `z`, or selects out of range. */
  isPlain?: boolean;
  /** Words are small enough for every engine to decide. */
  isNarrow?: boolean;
  /** Some processes run on the falling edge of `clk2`. */
  hasSecondClock?: boolean;
  /** Some registers have no initial value. */
  isUninitialised?: boolean;
}

export const widthOf = ({ left, right }: Vector) => Math.abs(left - right) + 1;
const UNARY = ['+', '-', '~', '!', '&', '|', '^', '~&', '~|', '~^'];
const BINARY = '+ - * & | ^ ~^ == != === !== < <= > >= && || + - & |'.split(' ');

/** Random expressions and statements over the names that a design has so far. */
export class CodeGenerator {
  protected readable: Vector[] = [];
  /** Each makes a read of an array's element. */
  protected readonly words: (() => Code)[] = [];
  protected readonly functions: { name: string; arity: number }[] = [];
  protected count = 0;
  protected inFunction = false;
  protected inParameter = false;
  private readonly loops: string[] = [];

  constructor(
    protected readonly random: Random,
    protected readonly style: Style,
  ) {}

  protected times<Item>(count: number, make: (index: number) => Item) {
    return Array.from({ length: count }, (_, index) => make(index));
  }

  protected width() {
    if (this.style.isNarrow) return this.random.between(1, this.random.chance(0.15) ? 9 : 4);
    return this.random.chance(0.12) ? this.random.pick([31, 32, 33, 63, 64, 65, 100]) : this.random.between(1, 9);
  }

  protected declare(prefix: string, width = this.width()) {
    const { random } = this;
    const low = random.chance(0.75) ? 0 : random.between(-3, 5);
    // Yosys writes the wrong bit of a memory's word whose range ascends.
    const descends = random.chance(0.85) || (prefix === 'm' && this.style.isPlain);
    const [left, right] = descends ? [low + width - 1, low] : [low, low + width - 1];
    const vector: Vector = { name: `${prefix}${this.count++}`, left, right, selectable: true };
    return { vector, shape: `${random.chance(0.4) ? 'signed ' : ''}[${left}:${right}]` };
  }

  protected literal(width = this.width()) {
    return `${width}'${this.random.chance(0.4) ? 's' : ''}h${this.random.word(width).toString(16)}`;
  }

  protected sized(depth: number) {
    // Yosys gives a cast the wrong width as the operand of `$signed` or of a reduction.
    if (this.style.isPlain) return fixed`${this.random.between(1, 4)}'(${this.expression(depth)})`;
    return fixed`${this.random.pick(['$signed', '$unsigned'])}(${this.random.between(1, this.style.isNarrow ? 4 : 12)}'(${this.expression(depth)}))`;
  }

  /** A value from 0 to `count - 1`, plus `low`. */
  protected index(low: number, count: number, depth: number) {
    // Yosys takes long to turn a remainder into gates.
    if (this.style.isPlain)
      return fixed`$signed({1'b0, 4'(${this.expression(depth)}) & 4'd${2 ** Math.floor(Math.log2(count)) - 1}}) ${low < 0 ? '-' : '+'} 6'sd${Math.abs(low)}`;
    return fixed`$signed({1'b0, 4'(${this.expression(depth)})} % 6'd${Math.min(count, 16)}) + (${low})`;
  }

  protected select(vector: Vector, depth: number, inRange: boolean): Code {
    const { random } = this;
    const { name, left, right } = vector;
    const [low, width] = [Math.min(left, right), widthOf(vector)];
    const size = random.between(1, width);
    const start = low + random.below(width - size + 1);
    const wild = () =>
      fixed`${random.pick(['$signed', '$unsigned'])}(${random.between(1, 5)}'(${this.expression(depth)}))`;
    inRange ||= this.style.isPlain === true;
    switch (vector.selectable ? random.below(6) : 0) {
      case 1:
        return fixed`${name}[${start}]`;
      case 2:
        return fixed`${name}[${left > right ? `${start + size - 1}:${start}` : `${start}:${start + size - 1}`}]`;
      case 3:
        return fixed`${name}[${inRange ? this.index(low, width, depth) : wild()}]`;
      case 4:
        return fixed`${name}[${inRange ? this.index(low, width - size + 1, depth) : wild()} +: ${size}]`;
      case 5:
        return fixed`${name}[${inRange ? this.index(low + size - 1, width - size + 1, depth) : wild()} -: ${size}]`;
      default:
        return fixed`${name}`;
    }
  }

  protected expression(depth: number): Code {
    const { random } = this;
    const { isNarrow } = this.style;
    if (isNarrow && depth > 2) return this.expression(2);
    const operand = () => this.expression(depth - 1);
    if (depth <= 0 || random.chance(0.15)) {
      if (this.readable.length === 0 || random.chance(0.2))
        return expression`${random.chance(isNarrow ? 0.03 : 0.2) ? random.below(20) : this.literal()}`;
      return expression`${random.chance(0.15) && this.loops.length > 0 ? random.pick(this.loops) : random.pick(this.readable).name}`;
    }
    switch (random.below(18)) {
      case 0:
      case 1:
        return expression`(${random.pick(UNARY)} ${operand()})`;
      case 2:
        return expression`(${operand()} ${random.pick(['<<', '>>', '<<<', '>>>'])} ${random.chance(0.7) ? fixed`3'(${operand()})` : this.sized(depth - 1)})`;
      case 3: {
        const word = () => (isNarrow ? fixed`${random.between(2, 4)}'(${operand()})` : operand());
        const quotient = fixed`(${word()} ${random.pick(['/', '%'])} (${word()} | 2'sd1))`;
        // A concatenation keeps a wide context from widening the divider.
        return isNarrow ? expression`{${quotient}}` : expression`${quotient}`;
      }
      case 4:
        return expression`(${operand()} ? ${operand()} : ${operand()})`;
      case 5:
        return expression`{${this.sized(depth - 1)}, ${this.sized(depth - 1)}}`;
      case 6:
        return expression`{${random.between(1, 3)}{${this.sized(depth - 1)}}}`;
      case 7:
        return expression`${random.pick(['$signed', '$unsigned'])}(${operand()})`;
      case 8:
        if (this.style.isPlain) return expression`{${this.sized(depth - 1)}}`;
        if (isNarrow) return expression`${random.between(1, 8)}'(${operand()})`;
        return expression`${random.pick(['int', 'byte', 'shortint', String(random.between(1, 40))])}'(${operand()})`;
      case 9:
      case 10:
        return this.readable.length > 0 && !this.inParameter
          ? expression`${this.select(random.pick(this.readable), depth - 1, true)}`
          : operand();
      case 11:
        return this.words.length > 0 && !this.inFunction ? expression`${random.pick(this.words)()}` : operand();
      case 12: {
        if (this.functions.length === 0 && this.style.isPlain) return operand();
        if (this.functions.length === 0)
          return expression`(${operand()} ** ${random.chance(0.5) ? `2'd${random.below(4)}` : fixed`$unsigned(2'(${operand()}))`})`;
        const { name, arity } = random.pick(this.functions);
        // Yosys cannot evaluate a cast in a call whose arguments are constant.
        const first = this.style.isPlain ? 'rst ^ ' : '';
        return expression`${name}(${this.times(arity, (index) => fixed`${index ? ', ' : first}${operand()}`)})`;
      }
      case 13:
        if (this.style.isPlain) return operand();
        return expression`(${this.sized(depth - 1)} ${random.pick(['==?', '!=?'])} ${this.pattern(3, 'xz?')})`;
      default:
        return expression`(${operand()} ${random.pick(BINARY)} ${operand()})`;
    }
  }

  protected pattern(width: number, wild: string) {
    return `${width}'b${this.times(width, (index) => this.random.pick([...'0011', ...(index > 0 ? wild : '')])).join('')}`;
  }

  protected statement(depth: number, assign: () => Code, inLoop = false): Code {
    const { random } = this;
    if (this.style.isNarrow && depth > 2) return this.statement(2, assign, inLoop);
    const inner = (loop = inLoop) => this.statement(depth - 1, assign, loop);
    if (depth <= 0 || random.chance(0.2)) return statement`${assign()}`;
    switch (this.style.isPlain ? random.pick([0, 1, 2, 3, 4, 7]) : random.below(8)) {
      case 0:
        return statement`begin if (${this.expression(2)}) ${inner()} end`;
      case 1:
        return statement`begin if (${this.expression(2)}) ${inner()} else if (${this.expression(1)}) ${inner()} else ${inner()} end`;
      case 2:
      case 3: {
        const [keyword, wild] = random.pick([
          ['case', ''],
          ['casez', '?z'],
          ['casex', 'x?'],
        ]);
        const width = random.between(1, 3);
        const label = () => (random.chance(0.8) ? this.pattern(width, wild) : this.expression(1));
        const arms = this.times(
          random.between(1, this.style.isNarrow ? 3 : 5),
          () => fixed`${label()}${random.chance(0.2) ? fixed`, ${label()}` : ''}: ${inner()} `,
        );
        return statement`${keyword} (${random.chance(0.7) ? (this.style.isPlain ? fixed`{${width}'(${this.expression(2)})}` : fixed`${width}'(${this.expression(2)})`) : this.expression(1)}) ${arms}${random.chance(0.5) ? fixed`default: ${inner()}` : ''} endcase`;
      }
      case 4: {
        const index = `k${this.count++}`;
        this.loops.push(index);
        const body = inner(true);
        this.loops.pop();
        // What is inside names the index, so it cannot stand in for the loop.
        return statement`for (${this.style.isNarrow ? 'logic [2:0]' : 'int'} ${index} = ${random.below(2)}; ${index} < ${random.between(1, 4)}; ${index}++) begin ${body} end`;
      }
      case 5:
        if (inLoop)
          return statement`begin if (${this.expression(1)}) ${random.pick(['break', 'continue'])}; ${inner()} end`;
        // Not `repeat`, on which Icarus sometimes never ends.
        return statement`begin : b${this.count++} reg [1:0] times; reg [2:0] done; times = ${this.expression(1)}; done = 0; while (done < times) begin done++; ${inner(false)} end end`;
      case 6: {
        const label = `b${this.count++}`;
        return this.inFunction
          ? statement`begin if (${this.expression(1)}) return ${this.expression(2)}; ${inner()} end`
          : statement`begin : ${label} ${inner(false)} if (${this.expression(1)}) disable ${label}; ${inner(false)} end`;
      }
      default:
        return statement`begin ${inner()} ${inner()} end`;
    }
  }

  protected assignment(targets: Vector[], operator: string) {
    const { random } = this;
    const target = random.pick(targets);
    if (operator === '=' && random.chance(0.2))
      return fixed`${target.name} ${random.pick(['+=', '-=', '&=', '|=', '^=', '*='])} ${this.expression(2)};`;
    const both = targets.length > 1 && !this.style.isPlain && random.chance(0.15);
    return fixed`${both ? `{${targets[0].name}, ${targets[1].name}}` : this.select(target, 1, random.chance(0.5))} ${operator} ${this.expression(3)};`;
  }
}
