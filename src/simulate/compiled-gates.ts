// The gates of an AIG as straight-line WebAssembly. It runs several times faster than a loop over them, and unlike
// generated JavaScript it does so at once. Words have 32 bits: SIMD would gain little, since the searches that use this
// spend most of their time on choosing inputs and filing states.
import { spend } from '../base/work.js';
import type { Aig, Edge } from '../ir/aig/aig.js';

/** V8 takes long to optimise a long function. */
const GATES_IN_A_FUNCTION = 500;
const PAGE_BYTES = 1 << 16;

const [FUNCTION_TYPE, INTEGER_TYPE, MINUS_ONE] = [0x60, 0x7f, 0x7f];

const enum Code {
  End = 0x0b,
  GetLocal = 0x20,
  SetLocal = 0x21,
  Load = 0x28,
  Store = 0x36,
  Constant = 0x41,
  And = 0x71,
  Xor = 0x73,
}

const enum Section {
  Types = 1,
  Functions = 3,
  Memories = 5,
  Exports = 7,
  Bodies = 10,
}

/** Node has it, but only the browser's type declarations say so. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: { memory: { buffer: ArrayBuffer } } & Record<number, () => void> };
};

export interface CompiledGates {
  /** One for each node. */
  readonly words: Int32Array;
  /** Computes the words of the outputs from those of the inputs. The words of other gates mean nothing. */
  compute(): void;
}

export function compileGates(aig: Aig, outputs: readonly Edge[]): CompiledGates {
  spend(3000 * aig.size);
  const parts = instructionsOf(aig, outputs);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(moduleOf(parts, 4 * aig.size)));
  const functions = parts.map((_, index) => exports[index]);
  return {
    words: new Int32Array(exports.memory.buffer, 0, aig.size),
    compute(): void {
      spend(500 + aig.size);
      for (const each of functions) each();
    },
  };
}

/** The body of each function. A gate lives in a local variable, and in memory too if it is read from outside. */
function instructionsOf(aig: Aig, outputs: readonly Edge[]): number[][] {
  const partOf = (node: number): number => Math.floor(node / GATES_IN_A_FUNCTION);
  const gates = Array.from({ length: aig.size }, (_, node) => node).filter((node) => aig.isAnd(node));
  const stored = new Set(outputs.map((edge) => edge >> 1));
  for (const gate of gates) {
    for (const fanin of [aig.left(gate) >> 1, aig.right(gate) >> 1])
      if (partOf(fanin) !== partOf(gate)) stored.add(fanin);
  }
  const parts = Array.from({ length: partOf(aig.size) + 1 }, (): number[] => []);
  const local = (node: number): number[] => number(node % GATES_IN_A_FUNCTION);
  const alignedAddress = (node: number): number[] => [2, ...number(4 * node)];
  for (const gate of gates) {
    const part = parts[partOf(gate)];
    for (const edge of [aig.left(gate), aig.right(gate)]) {
      const node = edge >> 1;
      if (aig.isAnd(node) && partOf(node) === partOf(gate)) part.push(Code.GetLocal, ...local(node));
      else part.push(Code.Constant, 0, Code.Load, ...alignedAddress(node));
      if (edge & 1) part.push(Code.Constant, MINUS_ONE, Code.Xor);
    }
    part.push(Code.And, Code.SetLocal, ...local(gate));
    if (stored.has(gate))
      part.push(Code.Constant, 0, Code.GetLocal, ...local(gate), Code.Store, ...alignedAddress(gate));
  }
  return parts;
}

/** Exports `memory`, and each body under its index as a function without parameters or result. */
function moduleOf(bodies: readonly number[][], memoryBytes: number): Uint8Array {
  const sized = (bytes: readonly number[]): number[] => number(bytes.length).concat(bytes);
  const name = (text: string): number[] => sized([...Buffer.from(text)]);
  const section = (kind: Section, entries: readonly number[][]): number[] => [
    kind,
    ...sized(number(entries.length).concat(...entries)),
  ];
  const functions = bodies.map((_, index) => [...name(String(index)), 0, ...number(index)]);
  const sections = [
    section(Section.Types, [[FUNCTION_TYPE, 0, 0]]),
    section(
      Section.Functions,
      bodies.map(() => [0]),
    ),
    section(Section.Memories, [[0, ...number(Math.ceil(memoryBytes / PAGE_BYTES))]]),
    section(Section.Exports, [[...name('memory'), 2, 0], ...functions]),
    section(
      Section.Bodies,
      bodies.map((body) => sized([1, ...number(GATES_IN_A_FUNCTION), INTEGER_TYPE, ...body, Code.End])),
    ),
  ];
  return Uint8Array.from([...Buffer.from('\0asm'), 1, 0, 0, 0].concat(...sections));
}

/** In LEB128. */
function number(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...number(value >>> 7)];
}
