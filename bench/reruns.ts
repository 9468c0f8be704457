// Times a first run of `check`, an unchanged rerun, and a rerun after a one-line edit. The edit is made in a copy.
//   node bench/run.mjs bench/reruns.ts FILE OLD_TEXT NEW_TEXT ARGUMENT...
// The arguments are those of `check`. FILE is one of them, or a file that `-y` finds.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Report } from '../src/index.js';
import { printHeader, printRow } from './support.js';

const [file, before, after, ...args] = process.argv.slice(2);
const text = readFileSync(file, 'utf8');
if (!text.includes(before)) throw new Error(`${file} does not hold '${before}'`);
const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-reruns-'));
const copy = join(scratch, basename(file));
const command = [process.execPath, 'dist/rtlprove.cjs', 'check', ...args.filter((each) => each !== file), copy];

function timed(source: string): { wall: number; processor: number; report: Report } {
  writeFileSync(copy, source);
  const { stdout, stderr } = spawnSync(
    '/usr/bin/time',
    ['-f', '%e %U %S', ...command, '--json', '--out', join(scratch, 'out')],
    {
      encoding: 'utf8',
      maxBuffer: Infinity,
    },
  );
  const [wall, user, system] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return { wall, processor: user + system, report: JSON.parse(stdout) as Report };
}

try {
  printHeader('Run', 'Wall seconds', 'Ratio', 'Processor seconds', 'Ratio', 'Reused');
  let first: ReturnType<typeof timed> | undefined;
  for (const [name, source] of Object.entries({ First: text, Unchanged: text, Edited: text.replace(before, after) })) {
    const run = timed(source);
    first ??= run;
    const { properties } = run.report;
    const figures = (['wall', 'processor'] as const).flatMap((kind) => [
      run[kind].toFixed(1),
      (run[kind] / first![kind]).toFixed(2),
    ]);
    printRow(name, ...figures, `${properties.filter(({ reused }) => reused).length} of ${properties.length}`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
