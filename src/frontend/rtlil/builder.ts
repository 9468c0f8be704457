// Builds the syntax tree of one module, piece by piece.
import type * as syntax from '../../../grammar/verilog/syntax.js';
import { fail } from '../errors.js';
import { isDigit, newWire, runsOf, type Bit, type Signal, type Wire, type WireBit } from './netlist.js';

export type Expression = syntax.Expression;

/** A bit, and the level at which it counts. */
export interface Control {
  readonly bit: Bit;
  readonly isHigh: boolean;
}

/** An edge of a bit, or every step. */
export type Clock = (Control & { readonly bothEdges?: boolean }) | 'global';

/** A flip-flop; or without a clock, a latch. */
export interface Register {
  readonly at: number;
  readonly output: Signal;
  /** They act without a clock, and the first that is active wins. */
  readonly loads: readonly (Control & { readonly value: Signal })[];
  readonly clocked?: { readonly clock: Clock; readonly next: Expression };
}

export class Builder {
  readonly items: syntax.Item[] = [];
  readonly temporaries: Wire[] = [];
  readonly registers: Register[] = [];
  /** The initial values of the bits that registers drive, or of their aliases. */
  readonly initials = new Map<Bit, Bit>();
  /** Where the things that are built now are said to stand. */
  at: number;

  constructor(private readonly start: number) {
    this.at = start;
  }

  /** A new wire. No name in a file holds a blank, so its name is its own. */
  wire(width: number, ...attributes: string[]): Signal {
    const name = `$ ${this.temporaries.length}`;
    const marks = new Map(attributes.map((attribute) => [attribute, { digits: '1' }]));
    this.temporaries.push(newWire(width, { name, at: this.start, attributes: marks, offset: 0 }));
    return this.temporaries.at(-1)!.bits;
  }

  isTemporary({ name }: Wire): boolean {
    return name.startsWith('$ ');
  }

  /** A new wire that carries `value`. */
  named(width: number, value: Expression): Signal {
    const signal = this.wire(width);
    this.assign(signal, value);
    return signal;
  }

  assign(target: Signal, value: Expression): void {
    if (target.length === 0) return;
    const assignment = this.assignment(this.target(target), value);
    this.items.push({ kind: 'assign', at: this.at, strengths: [], assignments: [assignment] });
  }

  target(signal: Signal): Expression {
    return signal.some(isDigit) ? fail(this.at, 'this drives a constant') : this.chunks(signal);
  }

  /** A signal without bits counts as zero. */
  value(signal: Signal, isSigned = false): Expression {
    const joined = this.chunks(signal.length > 0 ? signal : ['0']);
    if (isSigned) return this.call('$signed', joined);
    return joined.kind === 'name' && (signal[0] as WireBit).wire.isSigned ? this.call('$unsigned', joined) : joined;
  }

  /** For a port, whose direction is not known here. */
  connection(signal: Signal): Expression {
    return this.chunks(signal);
  }

  active({ bit, isHigh }: Control): Expression {
    return isHigh ? this.value([bit]) : this.unary('!', this.value([bit]));
  }

  number(value: number): Expression {
    return value < 0 ? this.unary('-', this.number(-value)) : { kind: 'number', at: this.at, text: String(value) };
  }

  name(name: string): Expression {
    return { kind: 'name', at: this.at, name };
  }

  call(name: string, ...values: Expression[]): Expression {
    return { kind: 'system', at: this.at, name, args: values.map((value) => ({ at: this.at, value })) };
  }

  unary(operator: string, operand: Expression): Expression {
    return { kind: 'unary', at: this.at, operator, operand };
  }

  binary(left: Expression, operator: string, right: Expression): Expression {
    return { kind: 'binary', at: this.at, operator, left, right };
  }

  concatenation(items: readonly Expression[]): Expression {
    return { kind: 'concatenation', at: this.at, items };
  }

  choice(condition: Expression, body: Expression, otherwise: Expression): Expression {
    return this.firstOf([{ condition, body }], otherwise);
  }

  firstOf(arms: readonly syntax.Arm<Expression>[], otherwise: Expression): Expression {
    return arms.length === 0 ? otherwise : { kind: 'conditional', at: this.at, arms, otherwise };
  }

  index(target: Expression, index: Expression): Expression {
    return { kind: 'index', at: this.at, target, index };
  }

  slice(target: Expression, left: Expression, mode: ':' | '+:', right: number): Expression {
    return { kind: 'slice', at: this.at, target, mode, left, right: this.number(right) };
  }

  range(left: number, right: number): syntax.Dimension {
    return { kind: 'range', at: this.at, left: this.number(left), right: this.number(right) };
  }

  set(target: Expression, value: Expression, nonblocking = true): syntax.Statement {
    return { kind: 'expression', at: this.at, expression: { ...this.assignment(target, value), nonblocking } };
  }

  when(arms: readonly syntax.Arm<syntax.Statement>[], otherwise?: syntax.Statement): syntax.Statement {
    return arms.length === 0 && otherwise ? otherwise : { kind: 'if', at: this.at, arms, otherwise };
  }

  /** Without events, the process is combinational. */
  always(events: readonly Clock[], body: readonly syntax.Statement[]): void {
    const { at } = this;
    const timed: syntax.Statement = {
      kind: 'timed',
      at,
      events: events.map((event) => this.event(event)),
      body: { kind: 'block', at, body },
    };
    this.items.push({ kind: 'process', at, keyword: 'always', body: timed });
  }

  initial(body: readonly syntax.Statement[]): void {
    const { at } = this;
    this.items.push({ kind: 'process', at, keyword: 'initial', body: { kind: 'block', at, body } });
  }

  /** An event control cannot name a constant, so that gets a wire. */
  onWire<Each extends Control>(control: Each): Each {
    return isDigit(control.bit) ? { ...control, bit: this.named(1, this.value([control.bit]))[0] } : control;
  }

  event(clock: Clock): syntax.EventTerm {
    if (clock === 'global') return { signal: this.call('$global_clock') };
    const { bit, isHigh, bothEdges } = this.onWire(clock);
    return { edge: bothEdges ? 'edge' : isHigh ? 'posedge' : 'negedge', signal: this.chunks([bit]) };
  }

  private assignment(target: Expression, value: Expression): syntax.Assignment {
    return { kind: 'assignment', at: this.at, target, operator: '', value };
  }

  private chunks(signal: Signal): Expression {
    const follows = (before: Bit, bit: Bit): boolean =>
      isDigit(before) ? isDigit(bit) : before.wire.bits[before.position + 1] === bit;
    const runs = runsOf(signal.length, (position) => follows(signal[position - 1], signal[position]));
    const items = runs.reverse().map(([start, end]) => this.chunk(signal.slice(start, end)));
    return items.length === 1 ? items[0] : this.concatenation(items);
  }

  private chunk(bits: Signal): Expression {
    const [low] = bits;
    if (isDigit(low)) {
      const digits = bits.toReversed().join('').replaceAll('-', 'x');
      return { kind: 'number', at: this.at, text: `${bits.length}'b${digits}` };
    }
    const { wire, position } = low;
    const whole = this.name(wire.name);
    if (bits.length === wire.bits.length) return whole;
    return this.slice(whole, this.number(indexOf(wire, position + bits.length - 1)), ':', indexOf(wire, position));
  }
}

/** The index by which Verilog names a bit. */
export const indexOf = ({ bits, offset = 0, isAscending }: Wire, position: number): number =>
  offset + (isAscending ? bits.length - 1 - position : position);
