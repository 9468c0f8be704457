// Figures on some cases of the suites.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { timedRun } from '../programs.js';
import { casesOf } from '../suite-cases.js';
import { median, printHeader, printRow } from '../support.js';
import { RTLPROVE } from './commands.js';
import { runScript, runSuite, type Bench } from './runs.js';
import { ourTime } from './suites.js';

const [node, command] = RTLPROVE;

async function coreWords({ scoreboard, scratch }: Bench, name: string): Promise<string[]> {
  return (await casesOf(scoreboard, 'cores')).find((each) => each.name === name)!.words(scratch);
}

export function measureWidth(bench: Bench): void {
  const flags = ['--only', '^(fibonacci|chained_sums)-W\\d+$', '--', '--engine', 'predicate'];
  const rounds = Array.from({ length: 3 }, () => runSuite(bench, 'word-level', 20, ...flags));
  printHeader('`--engine predicate`', 'Seconds');
  rounds[0].forEach(({ name }, index) =>
    printRow(`\`${name}\``, median(rounds.map((round) => ourTime(round[index]))).toFixed(2)),
  );
}

export async function measureReruns(bench: Bench): Promise<void> {
  const words = await coreWords(bench, 'opentitan/fifo_sync');
  const file = words.find((word) => word.endsWith('prim_fifo_sync_tb.sv'))!;
  runScript('reruns', file, '.wvalid_i(wvalid_i[1])', '.wvalid_i(!wvalid_i[1])', ...words, '--no-cover');
}

export async function measureCoverage(bench: Bench): Promise<void> {
  const words = [...(await coreWords(bench, 'opentitan/arbiter_ppc')), '--fresh', '--out', bench.scratch];
  const { stdout, seconds } = timedRun(node, [command, 'coverage', ...words]);
  console.log(`\n${stdout}\nThe whole process took ${seconds.toFixed(1)} s`);
}

/** On every second design of `classic`, as AIGER. */
export async function measureBitLevel({ scoreboard, scratch }: Bench): Promise<void> {
  const cases = (await casesOf(scoreboard, 'classic')).filter((_, index) => index % 2 === 0);
  const files = cases.map(({ words }, index) => {
    const file = join(scratch, `${index}.aig`);
    const { status, stderr } = spawnSync(node, [command, 'export', ...words(scratch), '--format=aiger', '-o', file]);
    if (status !== 0) throw new Error(String(stderr));
    return file;
  });
  runScript('bit-level', 1, ...files);
}

/** On every third problem of `hwmcc`. */
export function measureSatKernel({ scoreboard, scratch }: Bench): void {
  const suite = join(dirname(scoreboard), 'suites', 'hwmcc');
  const cases = JSON.parse(readFileSync(join(suite, 'cases.json'), 'utf8')) as { files: string[] }[];
  const designs = cases.filter((_, index) => index % 3 === 0).map(({ files }) => join(suite, files[0]));
  runScript('sat', join(scratch, 'formulas'), ...designs);
}
