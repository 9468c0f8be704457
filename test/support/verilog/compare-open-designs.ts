import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { finish } from '../../../src/base/work.js';
import { readBtor2 } from '../../../src/frontend/btor2/index.js';
import { readVerilog, type VerilogOptions } from '../../../src/frontend/verilog/index.js';
import { systemOf } from '../../../src/ir/model.js';
import { Path } from '../../../src/solvers/unroll/path.js';
import { BuiltinSolver } from '../../../src/solvers/word/builtin-solver.js';
import { Random } from '../random.js';
import { firstDifference, inFolder, runTool, simulate } from './icarus.js';
import { gatedDesign, openDesign, randomStimulus } from './open-designs.js';

const STEPS = 10;
const read = (source: string, options: VerilogOptions = {}) =>
  readVerilog(['top.sv'], { sources: { 'top.sv': source }, ...options }, () => {});

/** Under random inputs, each bit that rtlprove calls known, or `z`, must be just that in Icarus. */
export function compareUnknownsWithIcarus(firstSeed: number, count: number) {
  const tests = (names: string[]) =>
    names.map((name) => {
      const bits = (test: (bit: string) => string) =>
        `{${[3, 2, 1, 0].map((index) => test(`${name}[${index}]`)).join(', ')}}`;
      return `wire [3:0] ${name}_x = ${bits((bit) => `$isunknown(${bit})`)}, ${name}_z = ${bits((bit) => `${bit} === 1'bz`)};`;
    });
  const designs = Array.from({ length: count }, (_, index) => {
    const random = new Random(firstSeed + index);
    const name = `d${firstSeed + index}`;
    const design = openDesign(
      random,
      name,
      'unknowns',
      (names) => `\`ifdef RTLPROVE\n${tests(names).join('\n')}\n\`endif`,
    );
    return { ...design, name, stimulus: randomStimulus(random, STEPS) };
  });
  const benches = designs.map(({ name, source, observed, stimulus }) => {
    const show = `$display("${name}${' %b'.repeat(observed.length)}", ${observed.join(', ')});`;
    const steps = stimulus.map(
      (values) =>
        `#1 {rst, a, b, c} = {1'd${values.rst}, 4'd${values.a}, 4'd${values.b}, 4'd${values.c}}; #1 ${show} clk = 1; #1 clk = 0;`,
    );
    return `${source}module ${name}_bench; reg clk = 0, rst; reg [3:0] a, b, c; wire [3:0] ${observed.join(', ')}; ${name} dut (.*);\ninitial begin ${steps.join('\n')} end endmodule\n`;
  });
  const output = inFolder((folder) => {
    writeFileSync(join(folder, 'all.sv'), benches.join(''));
    if (runTool('iverilog', ['-g2012', '-o', 'all.vvp', 'all.sv'], folder) === undefined)
      throw new Error('Icarus refuses a design');
    return runTool('vvp', ['-n', 'all.vvp'], folder)!;
  });
  const rows = output.split('\n').map((line) => line.split(' '));
  const result = { known: 0, unknown: 0, onlyKnownToIcarus: 0, differences: [] as string[] };
  for (const { name, source, observed, stimulus } of designs) {
    const theirs = rows.filter(([first]) => first === name).map((row) => row.slice(1));
    const planes = ['', '_x', '_z'].flatMap((suffix) => observed.map((signal) => signal + suffix));
    const ours = simulate(read(source), stimulus, planes, new Random(1));
    const differences = ours.flatMap((row, step) =>
      observed.flatMap((signal, index) => {
        const [value, unknown, floating] = [0, 1, 2].map((plane) => row[plane * observed.length + index]);
        const digits = [...value].map((digit, bit) =>
          floating[bit] === '1' ? 'z' : unknown[bit] === '1' ? 'x' : digit,
        );
        digits.forEach(
          (digit, bit) =>
            result[
              /[01]/.test(digit) ? 'known' : /[01]/.test(theirs[step][index][bit]) ? 'onlyKnownToIcarus' : 'unknown'
            ]++,
        );
        const agrees = digits.every((digit, bit) => digit === 'x' || digit === theirs[step][index][bit]);
        return agrees ? [] : `step ${step}: ${signal} is ${digits.join('')}, and ${theirs[step][index]} in Icarus`;
      }),
    );
    if (differences.length > 0) result.differences.push(`${differences[0]}\n${source.replace(/`ifdef[^]*`endif/, '')}`);
  }
  return result;
}

/** With inputs that change once a cycle, clock gates as enables give what the gates themselves give. */
export function compareGatesWithMulti(seed: number) {
  const random = new Random(seed);
  const { source, observed, isFalling } = gatedDesign(random);
  const cycles = randomStimulus(random, 3 * STEPS);
  const [single, multi] = [read(source), read(source, { clocks: 'multi' })];
  if (single.clocks!.length !== 1) return `seed ${seed} does not get one clock\n${source}`;
  const phases = cycles.flatMap((values) => [1n, 0n].map((level) => ({ ...values, clk: level ^ BigInt(isFalling) })));
  // The clock starts just after an edge, where the latch of an OR gate is open.
  const started = { ...single, inputs: single.inputs.filter(({ name }) => !name.endsWith('$closed')) };
  const expected = simulate(multi, phases, observed, new Random(1)).filter((_, step) => step % 2 === 1);
  const difference = firstDifference(expected, simulate(started, cycles, observed, new Random(1)), observed);
  return difference && `seed ${seed}, ${difference}\n${source}`;
}

/** A run of Yosys's netlist must be a run of the Model. Then no assertion that is proved can fail on the netlist. */
export function comparePromisesWithYosys(seed: number, options: VerilogOptions = {}) {
  const random = new Random(seed);
  const { source, observed } = openDesign(random, 'top', 'promises');
  const stimulus = randomStimulus(random, STEPS);
  const netlist = inFolder((folder) => {
    writeFileSync(join(folder, 'top.sv'), source);
    const script =
      'read_verilog -sv top.sv; synth -top top -nofsm -noabc; setundef -anyseq; dffunmap; write_btor top.btor2';
    return runTool('yosys', ['-q', '-p', script], folder) === undefined
      ? undefined
      : readBtor2('top.btor2', readFileSync(join(folder, 'top.btor2'), 'utf8'));
  });
  if (!netlist) return `Yosys refuses seed ${seed}\n${source}`;
  const theirs = simulate(netlist, stimulus, observed, new Random(1));
  const model = read(source, options);
  const { terms, signals } = model;
  const solver = new BuiltinSolver(terms);
  const path = new Path(systemOf(model), 'initial', solver);
  for (const [step, inputs] of stimulus.entries()) {
    path.extend();
    const outputs = observed.map((name, index) => [name, BigInt(`0b${theirs[step][index]}`)] as const);
    for (const [name, value] of [...Object.entries(inputs), ...outputs]) {
      const { term } = signals.find(({ path: [, own] }) => own === name)!;
      solver.assert(terms.eq(path.at(term), terms.constant(term.width, value)));
    }
  }
  return finish(solver.decide([])) ? undefined : `seed ${seed}: the netlist has a run that the Model lacks\n${source}`;
}
