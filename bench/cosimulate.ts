// Runs a design with one clock on random inputs, here and in Icarus Verilog, and compares its registers and outputs.
// Usage: node bench/run.mjs bench/cosimulate.ts --top NAME [-y DIR] [-I DIR] [--cycles N] FILE...
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { readVerilog } from '../src/frontend/verilog/index.js';
import type { Signal } from '../src/ir/model.js';
import { Simulator } from '../src/simulate/simulator.js';
import { ArrayValue } from '../src/ir/terms/array-value.js';
import { Random } from '../test/support/random.js';
import { firstDifference, inFolder, runTool } from '../test/support/verilog/icarus.js';

const list = (short: string) => ({ type: 'string', short, multiple: true, default: [] as string[] }) as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    top: { type: 'string' },
    cycles: { type: 'string', default: '1000' },
    library: list('y'),
    include: list('I'),
  },
});
const [files, libraries, includes] = [positionals, values.library, values.include].map((paths) =>
  paths.map((path) => resolve(path)),
);
const options = {
  top: values.top,
  defines: { SYNTHESIS: '1' },
  undefines: ['FORMAL'],
  libraryDirectories: libraries,
  includeDirectories: includes,
};
const model = readVerilog(files, options, () => {});
const [clock] = model.clocks ?? [];
if (!clock && model.states.length > 0) {
  console.log(`${model.top}: not run, since it has no single clock`);
  process.exit(0);
}

const nameOf = ({ path }: Pick<Signal, 'path'>): string => path.slice(1).join('.');
const inputs = model.signals.filter((signal) => signal.kind === 'input' && nameOf(signal) !== (clock && nameOf(clock)));
const named = model.signals.filter(({ path }) => !path.some((part) => part.startsWith('genblk')));
const observed = named.filter(({ kind }) => kind === 'register' || kind === 'output');
const random = new Random(1);
const stimulus = Array.from({ length: Number(values.cycles) }, (_, cycle) =>
  inputs.map((input) => {
    if (input.term.width > 1 || !/rst|reset/i.test(nameOf(input))) return random.word(input.term.width);
    return BigInt((cycle < 2 || random.chance(0.02)) !== /n(_i)?$/i.test(nameOf(input)));
  }),
);

// What the model leaves open is zero here, and Icarus starts from the same values in place of its x.
const simulator = new Simulator(model);
const start: string[] = [];
const ours = stimulus.map((row, cycle) => {
  simulator.advance(new Map(inputs.map(({ term }, index) => [term, row[index]])));
  for (const signal of cycle === 0 ? named : []) {
    const value = simulator.valueOf(signal.term);
    if (signal.kind === 'register') start.push(`dut.${nameOf(signal)} = ${signal.term.width}'d${value};`);
    for (let word = 0; value instanceof ArrayValue && word < Math.min(signal.words!.count, 1 << 16); word++) {
      start.push(
        `dut.${nameOf(signal)}[${signal.words!.first + word}] = ${signal.term.width}'d${value.read(BigInt(word))};`,
      );
    }
  }
  return observed.map(({ term }) => (simulator.valueOf(term) as bigint).toString(2).padStart(term.width, '0'));
});

const idle = clock?.edge === 'negedge' ? 1 : 0;
const ports = [
  ...inputs.map((input) => `.${nameOf(input)}(${nameOf(input)})`),
  ...(clock ? [`.${nameOf(clock)}(the_clock)`] : []),
];
const cycles = stimulus.map(
  (row) => `${inputs.map((input, index) => `${nameOf(input)} = ${input.term.width}'d${row[index]};`).join(' ')} tick;`,
);
const bench = `module bench;
  reg the_clock = ${idle};
  ${inputs.map((input) => `reg [${input.term.width - 1}:0] ${nameOf(input)};`).join(' ')}
  ${model.top} dut (${ports.join(', ')});
  task tick; begin
    #1 $display("@${' %b'.repeat(observed.length)}", ${observed.map((signal) => `dut.${nameOf(signal)}`).join(', ')});
    the_clock = !the_clock; #1 the_clock = !the_clock; #1;
  end endtask
  initial begin #1 ${start.join('\n')}\n${cycles.join('\n')} end
endmodule\n`;
const output = inFolder((folder) => {
  writeFileSync(join(folder, 'bench.sv'), bench);
  const paths = [...libraries.flatMap((path) => ['-y', path]), ...includes.flatMap((path) => ['-I', path])];
  const compiled = runTool(
    'iverilog',
    ['-g2012', '-DSYNTHESIS', '-Y.sv', '-s', 'bench', ...paths, 'bench.sv', ...files],
    folder,
  );
  return compiled === undefined ? undefined : runTool('vvp', ['-n', 'a.out'], folder);
});
const theirs = (output ?? '')
  .split('\n')
  .filter((line) => line.startsWith('@'))
  .map((line) => line.split(' ').slice(1));
if (theirs.length < ours.length) console.log(`${model.top}: Icarus cannot run it`);
else {
  const difference = firstDifference(theirs, ours, observed.map(nameOf));
  const bits = theirs.flat().join('');
  const known = ((100 * bits.replace(/[xz]/g, '').length) / bits.length).toFixed(0);
  console.log(
    `${model.top}: ${difference ?? `${observed.length} signals agree for ${ours.length} cycles (${known}% of bits known)`}`,
  );
  process.exitCode = difference ? 1 : 0;
}
