// Generated designs, at 8 bits and 8 words and at 1,024 bits and 2^20 words, each run as a process for 10 s:
//   node bench/run.mjs bench/word-level.ts FIRST_SEED COUNT
// Every fourth round of the families is the faulty twins. Where PEER_BIN is set, ABC decides each small design too.
// Exits 1 on a wrong verdict or a crash.
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { groupBy } from '../src/base/maps.js';
import { EXIT } from '../src/report/report.js';
import { wordDesign } from '../test/support/word-designs.js';
import { median, printHeader, printRow } from './support.js';

const LIMIT_SECONDS = 10;
const [first, count] = process.argv.slice(2).map(Number);
const command = fileURLToPath(new URL('rtlprove.cjs', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-bench-'));
const rtlprove = (...words: string[]): SpawnSyncReturns<string> =>
  spawnSync(process.execPath, [command, ...words, 'top.sv'], { cwd: scratch, encoding: 'utf8', maxBuffer: Infinity });

function complain(seed: number, message: string): void {
  console.error(`seed ${seed}: ${message}`);
  process.exitCode = 1;
}

/** Infinity where it stays open. */
function secondsFor(seed: number, isFaulty: boolean, width: number, addressBits: number): number {
  const start = performance.now();
  const sizes = [`W=${width}`, `A=${addressBits}`, `BUG=${Number(isFaulty)}`];
  const {
    status: exit,
    stdout,
    stderr,
  } = rtlprove(
    'check',
    '--fresh',
    '--no-cover',
    `--timeout=${LIMIT_SECONDS}`,
    ...sizes.flatMap((each) => ['-P', each]),
  );
  if (exit === EXIT.undecided) return Infinity;
  if (exit !== (isFaulty ? EXIT.failed : EXIT.passed))
    complain(seed, `exit ${exit} with ${sizes.join(' ')}\n${stdout}${stderr}`);
  return (performance.now() - start) / 1000;
}

function askAbc(seed: number, isFaulty: boolean, folder: string): void {
  rtlprove('export', '--format=aiger', '-o', 'top.aig', '-P', `BUG=${Number(isFaulty)}`);
  const script = '&read top.aig; &put; fold; dprove';
  const { stdout } = spawnSync(join(folder, 'yosys-abc'), ['-c', script], {
    cwd: scratch,
    timeout: 1000 * LIMIT_SECONDS,
  });
  if ((isFaulty ? /Networks are equivalent/ : /NOT EQUIVALENT|was asserted/i).test(String(stdout)))
    complain(seed, 'ABC has the other verdict');
}

const rows = Array.from({ length: count }, (_, index) => {
  const seed = first + index;
  const { family, text } = wordDesign(seed);
  const isFaulty = Math.floor(seed / 9) % 4 === 3;
  writeFileSync(join(scratch, 'top.sv'), text);
  if (process.env.PEER_BIN) askAbc(seed, isFaulty, process.env.PEER_BIN);
  const [small, large] = [secondsFor(seed, isFaulty, 8, 3), secondsFor(seed, isFaulty, 1024, 20)];
  console.error(`seed ${seed}, ${isFaulty ? 'faulty ' : ''}${family}: ${small.toFixed(2)} s and ${large.toFixed(2)} s`);
  return { seed, family, small, large };
});
rmSync(scratch, { recursive: true });

printHeader('Family', 'Designs', 'Small: decided', 'Median (s)', 'Large: decided', 'Median (s)', 'Open seeds');
for (const [family, some] of [...groupBy(rows, ({ family }) => family), ['All', rows] as const]) {
  const columns = (['small', 'large'] as const).flatMap((size) => {
    const times = some.map((row) => row[size]);
    return [times.filter(Number.isFinite).length, median(times).toFixed(2)];
  });
  const open = some.filter(({ large }) => large === Infinity).map(({ seed }) => seed);
  printRow(family, some.length, ...columns, family === 'All' ? '' : open.join(' '));
}
