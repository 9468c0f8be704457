import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readVerilog } from '../../../src/frontend/verilog/index.js';
import type { Model } from '../../../src/ir/model.js';
import { Simulator } from '../../../src/simulate/simulator.js';
import { isArray, type Term } from '../../../src/ir/terms/term.js';
import { Random } from '../random.js';
import { shrink, textOf } from './code.js';
import { randomDesign, type RandomDesign } from './random-design.js';

/** For each step, the value of each input by name. */
export type Stimulus = Record<string, bigint>[];

export function inFolder<Result>(work: (folder: string) => Result) {
  const folder = mkdtempSync(join(tmpdir(), 'rtlprove-oracle-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * The standard output of a tool found through `PEER_BIN` or the path; nothing if it fails. Its limit is on processor
 * time, so that a busy machine does not change the outcome.
 */
export function runTool(name: string, args: string[], folder: string, seconds = 120) {
  const command = ['-c', `ulimit -t ${seconds}; exec "$0" "$@"`, join(process.env.PEER_BIN ?? '', name), ...args];
  const { status, stdout } = spawnSync('sh', command, { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 30 });
  if (status === 127) throw new Error(`cannot find ${name}; set PEER_BIN to its directory`);
  return status === 0 ? stdout : undefined;
}

/** For each step, the named signals in binary. Whatever the model leaves open is chosen at random. */
export function simulate(model: Model, stimulus: Stimulus, observed: string[], random: Random) {
  const terms = new Map(model.signals.map(({ path, term }) => [path.slice(1).join('.'), term]));
  const free = [...model.inputs, ...model.states.map(({ variable }) => variable)].filter(
    (variable) => !isArray(variable),
  );
  const simulator = new Simulator(model);
  return stimulus.map((values, step) => {
    const choices = new Map<Term, bigint>(
      (step === 0 ? free : model.inputs.filter((input) => !isArray(input))).map((variable) => [
        variable,
        random.word(variable.width),
      ]),
    );
    for (const [name, value] of Object.entries(values)) choices.set(terms.get(name)!, value);
    simulator.advance(choices);
    return observed.map((name) =>
      (simulator.valueOf(terms.get(name)!) as bigint).toString(2).padStart(terms.get(name)!.width, '0'),
    );
  });
}

/** The first place where a bit that Icarus knows differs. */
export function firstDifference(theirs: string[][], ours: string[][], observed: string[]) {
  for (const [step, values] of ours.entries()) {
    const index = values.findIndex(
      (value, each) =>
        value !== theirs[step][each] && !new RegExp(`^${theirs[step][each].replace(/[xz]/g, '.')}$`).test(value),
    );
    if (index >= 0) return `step ${step}: ${observed[index]} is ${values[index]}, but should be ${theirs[step][index]}`;
  }
  return undefined;
}

const STEPS = 8;

/** With a second clock, a step is a tick of the global clock, and the clocks are inputs like any other. */
export function stimulusOf({ inputs, name, style }: RandomDesign): Stimulus {
  const random = new Random(Number(name.slice(1)));
  const clocks = (step: number) =>
    step === 0 ? { clk: 0n, clk2: 1n } : { clk: BigInt(random.below(2)), clk2: BigInt(random.below(2)) };
  return Array.from({ length: style.hasSecondClock ? 3 * STEPS : STEPS }, (_, step) => ({
    ...(style.hasSecondClock ? clocks(step) : {}),
    ...Object.fromEntries(
      inputs.map(({ name, width }) => [name, name === 'rst' ? BigInt(random.chance(0.25)) : random.word(width)]),
    ),
  }));
}

function testbenchOf(design: RandomDesign) {
  const { name, inputs, observed, style } = design;
  const show = `$display("${name}${' %b'.repeat(observed.length)}", ${observed.map((signal) => `dut.${signal}`).join(', ')});`;
  const steps = stimulusOf(design).map((values) => {
    const drive = inputs.map((input) => `${input.name} = ${input.width}'d${values[input.name]};`).join(' ');
    return style.hasSecondClock
      ? `#1 clk = ${values.clk}; clk2 = ${values.clk2}; #1 ${drive} #1 ${show}`
      : `#1 ${drive} #1 ${show} clk = 1; #1 clk = 0;`;
  });
  const registers = inputs.map((input) => `reg [${input.width - 1}:0] ${input.name};`).join(' ');
  return `module ${name}_bench; reg clk = 0, clk2 = 1; ${registers} ${name} dut (.*); initial begin\n${steps.join('\n')}\nend endmodule\n`;
}

/** What Icarus shows for each design; nothing for one that it cannot run. Many share one run, which is much faster. */
export function runIcarus(designs: RandomDesign[]): (string[][] | undefined)[] {
  const output = inFolder((folder) => {
    writeFileSync(join(folder, 'all.sv'), designs.map((design) => textOf(design.code) + testbenchOf(design)).join(''));
    const compiled =
      runTool('iverilog', ['-g2012', '-gstrict-expr-width', '-o', 'all.vvp', 'all.sv'], folder) !== undefined;
    return compiled ? runTool('vvp', ['-n', 'all.vvp'], folder, 1) : undefined;
  });
  if (output === undefined) {
    const half = designs.length >> 1;
    return half === 0 ? [undefined] : [...runIcarus(designs.slice(0, half)), ...runIcarus(designs.slice(half))];
  }
  const rows = output.split('\n').map((line) => line.split(' '));
  return designs.map(({ name }) => rows.filter((row) => row[0] === name).map((row) => row.slice(1)));
}

/** What rtlprove's Model of `source` shows of a design's signals, under the stimulus that Icarus gets. */
export function valuesOf(design: RandomDesign, source = textOf(design.code)) {
  const clocks = design.style.hasSecondClock ? 'multi' : 'single';
  const model = readVerilog(['design.sv'], { top: design.name, clocks, sources: { 'design.sv': source } }, () => {});
  return simulate(model, stimulusOf(design), design.observed, new Random(1));
}

function differenceOf(design: RandomDesign, theirs: string[][]) {
  try {
    return firstDifference(theirs, valuesOf(design), design.observed);
  } catch (error) {
    return `refused: ${error instanceof Error && error.name !== 'InputError' ? error.stack : error}`;
  }
}

/** Simulates the designs of `count` seeds in both tools. Each difference is reported on a shrunken design. */
export function compareWithIcarus(firstSeed: number, count: number) {
  const designs = Array.from({ length: count }, (_, index) => randomDesign(firstSeed + index));
  const result = { compared: 0, skipped: 0, bits: 0, unknownBits: 0, differences: [] as string[] };
  runIcarus(designs).forEach((theirs, index) => {
    const design = designs[index];
    if (!theirs) return void result.skipped++;
    const bits = theirs.flat().join('');
    result.compared++;
    result.bits += bits.length;
    result.unknownBits += bits.replace(/[01]/g, '').length;
    let difference = differenceOf(design, theirs);
    if (!difference) return;
    shrink(design.code, () => {
      const [again] = runIcarus([design]);
      const still = again && differenceOf(design, again);
      if (still?.[0] === difference![0]) difference = still;
      return still?.[0] === difference![0];
    });
    result.differences.push(`seed ${firstSeed + index}, ${difference}\n${textOf(design.code)}`);
  });
  return result;
}
