import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBtor2 } from '../../../src/frontend/btor2/index.js';
import { readVerilog } from '../../../src/frontend/verilog/index.js';
import type { Model } from '../../../src/ir/model.js';
import { Random } from '../random.js';
import { expression, fixed, shrink, statement, textOf, type Code } from './code.js';
import { firstDifference, inFolder, runTool, simulate } from './icarus.js';

const INPUTS = { clk0: 1, clk1: 1, rst: 1, set_n: 1, en: 1, d: 4 };
const STEPS = 40;

/** Registers on both edges of several clocks, some gated or divided, with latches, a memory and asynchronous controls. */
function randomClockedDesign(random: Random) {
  const names = Array.from({ length: random.between(2, 6) }, (_, index) => `q${index}`);
  const value = (depth: number, readable: string[]): Code => {
    if (depth === 0) return expression`${random.pick([...readable, 'd', `4'd${random.below(16)}`])}`;
    return expression`(${value(depth - 1, readable)} ${random.pick(['+', '^', '-', '|', '&'])} ${value(random.below(depth), readable)})`;
  };
  const clocks = ['clk0', 'clk1', 'clk0', 'gated', 'latched', 'half'];
  const edge = () => `${random.pick(['posedge', 'posedge', 'negedge'])} ${random.pick(clocks)}`;
  const processes = names.map((name, index) => {
    const body = random.chance(0.5)
      ? statement`${name} <= ${value(2, names)};`
      : statement`if (${value(1, names)} > 4'd6) ${name} <= ${value(1, [...names, 'word'])};`;
    const constant = () => `${name} <= 4'd${random.below(16)};`;
    switch (random.below(6)) {
      case 0:
        return fixed`  always @(${edge()} or posedge rst) if (rst) ${constant()} else ${body}\n`;
      case 1:
        return fixed`  always @(${edge()} or posedge rst or negedge set_n) if (rst) ${constant()} else if (!set_n) ${constant()} else ${body}\n`;
      case 2:
        return fixed`  always @* if (${random.pick(['', '!'])}${random.pick([...clocks, 'en'])}) ${name} = ${value(1, names.slice(0, index))};\n`;
      default:
        return fixed`  always @(${edge()}) ${body}\n`;
    }
  });
  const ports = Object.entries(INPUTS).map(([name, width]) => `input [${width - 1}:0] ${name}, `);
  const code = fixed`module top (${ports}${names.map((name) => `output reg [3:0] ${name} = 4'd${random.below(16)}, `)}output [3:0] word);
  reg half = 0, open = 0;
  reg [3:0] store [0:3];
  initial begin store[0] = 1; store[1] = 2; store[2] = 3; store[3] = 4; end
  always @(posedge clk1) half <= !half;
  always @* if (!clk0) open = en;
  wire gated = clk0 & en, latched = clk0 & open;
  always @(${edge()}) if (en) store[q0[1:0]] <= ${value(1, names)};
  assign word = store[d[1:0]];
${processes}endmodule\n`;
  return { code, observed: [...names, 'word'] };
}

/** Simulates one random design as it is read here with `--clocks multi`, and as Yosys's `clk2fflogic` leaves it. */
export const compareWithClk2fflogic = (seed: number) =>
  // The peephole for clock gates would drop the initial value of their latch.
  compareWithYosys(
    seed,
    'proc; memory_collect; memory_map; opt_clean; clk2fflogic -nopeepopt; opt_clean; write_btor written',
    (text) => readBtor2('top.btor2', text),
  );

/** The same, beside the RTLIL that Yosys writes after some passes. */
export const compareWithRtlil = (seed: number, passes: string) =>
  compareWithYosys(seed, `${passes}; write_rtlil written`, (text) =>
    readVerilog(['top.il'], { clocks: 'multi', sources: { 'top.il': text } }, () => {}),
  );

function compareWithYosys(seed: number, passes: string, read: (text: string) => Model) {
  const random = new Random(seed);
  const { code, observed } = randomClockedDesign(random);
  const bit = (name: string) => BigInt(random.chance({ rst: 0.1, set_n: 0.9 }[name] ?? 0.5));
  const stimulus = Array.from({ length: STEPS }, () =>
    Object.fromEntries(
      Object.entries(INPUTS).map(([name, width]) => [name, width > 1 ? random.word(width) : bit(name)]),
    ),
  );
  const difference = () => {
    const source = textOf(code);
    const theirs = inFolder((folder) => {
      writeFileSync(join(folder, 'top.v'), source);
      const script = `read_verilog -sv top.v; ${passes}`;
      if (runTool('yosys', ['-q', '-p', script], folder) === undefined)
        throw new Error(`Yosys refuses seed ${seed}:\n${source}`);
      return read(readFileSync(join(folder, 'written'), 'utf8'));
    });
    const ours = readVerilog(['top.v'], { clocks: 'multi', sources: { 'top.v': source } }, () => {});
    return firstDifference(
      simulate(theirs, stimulus, observed, new Random(1)),
      simulate(ours, stimulus, observed, new Random(1)),
      observed,
    );
  };
  if (!difference()) return undefined;
  shrink(code, () => difference() !== undefined);
  return `seed ${seed}, ${difference()}\n${textOf(code)}`;
}
