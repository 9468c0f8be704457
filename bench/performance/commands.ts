// Whole processes, timed by the wall clock: the median of several runs, taken in turn with those of their rival.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { EXIT } from '../../src/report/report.js';
import { generatedRtl } from '../../test/support/verilog/generated-rtl.js';
import { median, printHeader, printRow } from '../support.js';

export const RTLPROVE = [process.execPath, 'dist/rtlprove.cjs'];

interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

/** A design with nothing to check counts as undecided. */
const USUAL_EXITS: readonly number[] = [EXIT.passed, EXIT.undecided];

function costOf(command: readonly string[], exits: readonly number[]): Cost {
  const start = performance.now();
  const { stderr, status } = spawnSync('/usr/bin/time', ['-f', '%M', ...command], {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: 300_000,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status === null || !exits.includes(status))
    throw new Error(`${command.join(' ')} ended with ${status}:\n${stderr}`);
  return { seconds, megabytes: Number(stderr.trim().split('\n').at(-1)) / 1024 };
}

function costsOf(commands: readonly (readonly string[])[], times: number, exits = USUAL_EXITS): Cost[] {
  const rounds = Array.from({ length: times }, () => commands.map((command) => costOf(command, exits)));
  return commands.map((_, index) => ({
    seconds: median(rounds.map((round) => round[index].seconds)),
    megabytes: median(rounds.map((round) => round[index].megabytes)),
  }));
}

function printComparison(heading: string, names: readonly string[], costs: readonly Cost[]): void {
  printHeader(heading, 'Seconds', 'Ratio', 'Peak MB');
  costs.forEach(({ seconds, megabytes }, index) =>
    printRow(names[index], seconds.toFixed(3), (seconds / costs[0].seconds).toFixed(2), megabytes.toFixed(0)),
  );
}

export function measureStartUp(scratch: string): void {
  const file = join(scratch, 'trivial.sv');
  writeFileSync(
    file,
    'module top(input clk); reg [3:0] n = 0; always @(posedge clk) n <= n == 9 ? 0 : n + 1; assert property (n < 10); endmodule',
  );
  const commands = [
    [process.execPath, '-e', '0'],
    [...RTLPROVE, 'check', file, '--fresh', '--out', scratch],
  ];
  printComparison('Start-up', ['`node -e 0`', 'A counter proved, with its certificate'], costsOf(commands, 31));
}

export function measureFrontEnd(scratch: string, design: string): void {
  const sizes = [20_000, 200_000];
  const commands = sizes.map((lines) => {
    writeFileSync(join(scratch, `${lines}.sv`), generatedRtl(lines));
    return [...RTLPROVE, 'check', join(scratch, `${lines}.sv`)];
  });
  printComparison(
    'Generated RTL',
    sizes.map((lines) => `${lines.toLocaleString('en')} lines`),
    costsOf(commands, 3),
  );
  const top = parse(design).name;
  const yosys = [join(process.env.PEER_BIN ?? '', 'yosys'), '-q', '-p', `read_verilog ${design}; prep -top ${top}`];
  const ours = [...RTLPROVE, 'check', design, '--top', top, '-U', 'FORMAL', '-D', 'SYNTHESIS'];
  printComparison(`Reading ${top}`, ["Yosys's `read_verilog; prep`", 'rtlprove'], costsOf([yosys, ours], 7));
}

export function measureScaling(scratch: string): void {
  const series = [
    ['register_file.sv', 'WIDTH', [8, 64, 512]],
    ['register_file.sv', 'ADDRESS', [6, 16, 30]],
  ] as const;
  for (const [file, parameter, values] of series) {
    const commands = values.map((value) => [
      ...RTLPROVE,
      'check',
      `verilog-samples/${file}`,
      '-P',
      `${parameter}=${value}`,
      '--fresh',
      '--out',
      scratch,
    ]);
    printComparison(
      `\`${file}\``,
      values.map((value) => `${parameter}=${value}`),
      costsOf(commands, 3),
    );
  }
}

export function measureSha256(scratch: string): void {
  const files = ['sha256.v', 'sha256.c', 'sha256-check.c'].map((name) => `verilog-samples/c-models/${name}`);
  const command = [...RTLPROVE, 'check', ...files, '--bound', '70', '--fresh', '--out', scratch];
  printComparison(
    'SHA-256',
    ['Right', '`-D WRONG_CONSTANT`'],
    [...costsOf([command], 3, [EXIT.passed]), ...costsOf([[...command, '-D', 'WRONG_CONSTANT']], 3, [EXIT.failed])],
  );
}
