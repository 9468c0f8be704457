import { expect } from 'chai';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBtor2 } from '../../src/frontend/btor2/index.js';
import { readVerilog } from '../../src/frontend/verilog/index.js';
import { check } from '../../src/index.js';
import type { Model } from '../../src/ir/model.js';
import { Simulator } from '../../src/simulate/simulator.js';
import { folderWith } from '../support/command.js';
import { Random } from '../support/random.js';
import { firstDifference, runTool, simulate } from '../support/verilog/icarus.js';
import { compareWithRtlil } from '../support/verilog/yosys.js';

function yosys(folder: string, script: string) {
  writeFileSync(join(folder, 'script.ys'), script);
  expect(runTool('yosys', ['-q', '-s', 'script.ys'], folder), script.slice(0, 200)).not.to.equal(undefined);
}

const portsOf = ({ signals }: Model, wanted: string) =>
  signals.filter(({ kind }) => kind === wanted).map(({ path, term }) => ({ name: path.at(-1)!, term }));

describe('RTLIL, as Yosys writes it,', () => {
  for (const passes of [
    'hierarchy',
    'proc_clean; proc_arst',
    'proc',
    'proc; opt -keepdc; memory -nomap; opt -keepdc',
    'proc; opt -keepdc; memory -nordff; alumacc; techmap; opt_clean',
  ])
    it(`simulates like its Verilog after '${passes}'`, () => {
      for (let seed = 0; seed < 8; seed++) expect(compareWithRtlil(seed, passes)).to.equal(undefined);
    });

  const CELLS =
    `not pos neg and or xor xnor reduce_and reduce_or reduce_xor reduce_xnor reduce_bool shl shr sshl sshr shift
    shiftx lt le eq ne ge gt add sub mul div mod divfloor modfloor logic_not logic_and logic_or mux bmux demux bwmux
    slice concat lut alu fa macc_v2 _NMUX_ _AOI3_ _OAI3_ _AOI4_ _OAI4_ _ANDNOT_ _ORNOT_`.split(/\s+/);
  for (const type of CELLS)
    it(`gives $${type} the value of the gates that Yosys maps it to`, () => {
      const folder = folderWith();
      yosys(folder, `test_cell -n 12 -s 1 -w cell $${type}`);
      const files = readdirSync(folder).filter((name) => name.endsWith('.il'));
      const mapped = (file: string) =>
        `design -reset\nread_rtlil ${file}\ntechmap\naigmap\nsetundef -zero\nopt_clean\nwrite_btor ${file}.btor2\n`;
      yosys(folder, files.map(mapped).join(''));
      const random = new Random(1);
      let compared = 0;
      for (const file of files) {
        const ours = readVerilog([join(folder, file)], {}, () => {});
        const theirs = readBtor2(join(folder, `${file}.btor2`));
        const [inputs, outputs] = [portsOf(ours, 'input'), portsOf(ours, 'output')];
        for (let trial = 0; trial < 20; trial++) {
          const values = Object.fromEntries(inputs.map(({ name, term }) => [name, random.word(term.width)]));
          // An output that differs with the values which the cell leaves open has no right value.
          const [low, high] = [0n, -1n].map((open) => {
            const simulator = new Simulator(ours);
            const choices = new Map(ours.inputs.map((input) => [input, BigInt.asUintN(input.width, open)]));
            for (const { name, term } of inputs) choices.set(term, values[name]);
            simulator.advance(choices);
            return outputs.map(({ term }) => simulator.valueOf(term)).join();
          });
          if (low !== high) continue;
          compared++;
          const names = outputs.map(({ name }) => name);
          const [expected, actual] = [theirs, ours].map((model) => simulate(model, [values], names, new Random(1)));
          expect(firstDifference(expected, actual, names), readFileSync(join(folder, file), 'utf8')).to.equal(
            undefined,
          );
        }
      }
      expect(compared).to.be.above(5);
    });

  const MEMORY = `module ram(input clk, rst, we, re, input [1:0] be, input [2:0] wa, ra, input [3:0] d,
      output reg [3:0] old = 1, output [3:0] fresh, output reg [3:0] cleared = 2, output [7:0] wide);
    reg [3:0] m [0:7];
    reg [2:0] held = 0;
    integer i;
    initial for (i = 0; i < 8; i = i + 1) m[i] = i + 3;
    always @(posedge clk) begin
      if (be[0]) m[wa][1:0] <= d[1:0];
      if (be[1]) m[wa][3:2] <= d[3:2];
      if (we) m[ra] <= ~d;
      if (re) old <= m[ra];
      held <= ra;
    end
    always @(posedge clk) if (rst) cleared <= 9; else if (re) cleared <= m[wa];
    assign fresh = m[held], wide = {m[{ra[2:1], 1'b1}], m[{ra[2:1], 1'b0}]};
  endmodule`;
  const BENCH = `module bench(input clk, rst, we, re, input [1:0] be, input [2:0] wa, ra, input [3:0] d);
    wire [19:0] a, b;
    ram one(clk, rst, we, re, be, wa, ra, d, a[3:0], a[7:4], a[11:8], a[19:12]);
    netlist two(clk, rst, we, re, be, wa, ra, d, b[3:0], b[7:4], b[11:8], b[19:12]);
    always @* assert (a == b);
  endmodule`;
  for (const passes of ['hierarchy', 'prep', 'prep; opt; memory -nomap', 'prep; opt; memory -nomap; memory_unpack'])
    it(`keeps the ports of a memory after '${passes}'`, async () => {
      const folder = folderWith({ 'ram.sv': MEMORY, 'bench.sv': BENCH });
      yosys(folder, `read_verilog -sv ram.sv\n${passes}\nrename ram netlist\nwrite_rtlil ram.il`);
      const files = ['bench.sv', 'ram.sv', 'ram.il'].map((name) => join(folder, name));
      expect((await check(files, { out: false, bound: 4, engine: 'bmc' })).exit).to.equal(0);
    });
});
