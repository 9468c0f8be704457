// A design as RTLIL describes it. Every `at` is an offset of the source map.
import { fail } from '../errors.js';

export interface Constant {
  /** Of `0`, `1`, `x`, `z` and `-`, the most significant first. */
  readonly digits: string;
  readonly isSigned?: boolean;
  /** Where it is written as a string. */
  readonly text?: string;
}

export type Attributes = ReadonlyMap<string, Constant>;

/** A public name has lost its backslash, and a private one starts with `$`. */
export interface Named {
  readonly name: string;
  readonly at: number;
  readonly attributes: Attributes;
}

export interface Wire extends Named {
  readonly bits: readonly WireBit[];
  /** The lowest index of the range that it is declared with, and whether that index stands on the left. */
  readonly offset?: number;
  readonly isAscending?: boolean;
  readonly isSigned?: boolean;
  readonly port?: { readonly direction: 'input' | 'output' | 'inout'; readonly position: number };
}

/** There is one object for each bit, so bits compare by identity. */
export interface WireBit {
  readonly wire: Wire;
  readonly position: number;
}

/** `-` matches anything in a case. */
export type Digit = '0' | '1' | 'x' | 'z' | '-';
export type Bit = WireBit | Digit;

/** The least significant bit first. */
export type Signal = readonly Bit[];

export interface Connection {
  readonly at: number;
  readonly target: Signal;
  readonly value: Signal;
}

export interface Cell extends Named {
  readonly type: string;
  readonly parameters: ReadonlyMap<string, Constant>;
  readonly ports: ReadonlyMap<string, Signal>;
}

export interface MemoryDeclaration extends Named {
  readonly width: number;
  readonly size: number;
  readonly offset: number;
}

/** Its assignments come before its switches. One without patterns is the default. */
export interface Case {
  readonly patterns: readonly Signal[];
  readonly assignments: Connection[];
  readonly switches: Switch[];
}

export interface Switch {
  readonly attributes: Attributes;
  readonly subject: Signal;
  readonly cases: Case[];
}

export interface MemoryWrite {
  readonly at: number;
  readonly memory: string;
  readonly address: Signal;
  readonly data: Signal;
  readonly enable: Signal;
}

export interface Sync {
  readonly at: number;
  readonly event: 'posedge' | 'negedge' | 'edge' | 'high' | 'low' | 'always' | 'global' | 'init';
  readonly bit?: Bit;
  readonly updates: Connection[];
  readonly writes: MemoryWrite[];
}

export interface Process extends Named {
  readonly root: Case;
  readonly syncs: Sync[];
}

export interface Module extends Named {
  readonly wires: Map<string, Wire>;
  readonly memories: MemoryDeclaration[];
  readonly cells: Cell[];
  readonly processes: Process[];
  readonly connections: Connection[];
}

export const isDigit = (bit: Bit): bit is Digit => typeof bit === 'string';
export const isPrivate = ({ name }: Named): boolean => name.startsWith('$');
export const isSet = (attributes: Attributes, name: string): boolean =>
  attributes.get(name)?.digits.includes('1') === true;

export const signalOf = (digits: string): Signal => [...digits].reverse() as Digit[];
export const numberSignal = (width: number, value: number): Signal =>
  signalOf(value.toString(2).padStart(width, '0')).slice(0, width);
export const filled = (width: number, bit: Bit): Signal => new Array<Bit>(width).fill(bit);

export function newWire(width: number, declared: Omit<Wire, 'bits'>): Wire {
  const bits: WireBit[] = [];
  const wire = { ...declared, bits };
  for (let position = 0; position < width; position++) bits.push({ wire, position });
  return wire;
}

/** The longest stretches of `0..length` in which each position `continues` the one before it, as `[start, end)`. */
export function runsOf(length: number, continues: (position: number) => boolean): [number, number][] {
  const runs: [number, number][] = [];
  for (let position = 0; position < length; position++) {
    if (position > 0 && continues(position)) runs.at(-1)![1]++;
    else runs.push([position, position + 1]);
  }
  return runs;
}

/** With a `width`, the port must have that many bits. */
export function portOf({ type, ports, at }: Cell, name: string, width?: number): Signal {
  const signal = ports.get(name) ?? fail(at, `this ${type} cell lacks the port '${name}'`);
  if (width !== undefined && signal.length !== width)
    fail(at, `the port '${name}' of this ${type} cell has ${signal.length} bits, and needs ${width}`);
  return signal;
}

export const bitOf = (cell: Cell, name: string): Bit => portOf(cell, name, 1)[0];

export function parameterOf({ type, parameters, at }: Cell, name: string): Constant {
  return parameters.get(name) ?? fail(at, `this ${type} cell lacks the parameter '${name}'`);
}

export const flagOf = (cell: Cell, name: string): boolean => parameterOf(cell, name).digits.includes('1');

export function integerOf(cell: Cell, name: string): number {
  const { digits } = parameterOf(cell, name);
  if (!/^0*[01]{0,32}$/.test(digits)) fail(cell.at, `the parameter '${name}' of this ${cell.type} cell is no number`);
  return parseInt(`0${digits}`, 2) | 0;
}

/** A parameter that holds `width` bits. */
export function valueOf(cell: Cell, name: string, width: number): Signal {
  return signalOf(parameterOf(cell, name).digits.padStart(width, '0')).slice(0, width);
}
