// The table of docs/engines.md: three kinds of abstraction and five clusterings, on a sample of the benchmark suites.
//   node bench/run.mjs bench/abstractions.ts SCOREBOARD EVERY SECONDS
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { VARIANTS } from '../src/engines/registry.js';
import { printHeader, printRow } from './support.js';

const [scoreboard, every, seconds] = process.argv.slice(2);
const SUITES = ['classic', 'word-level'];
const METHODS = [...VARIANTS.clusters.choices.map((name) => `predicate --clusters ${name}`), 'hybrid', 'hiding'];

interface Result {
  readonly suite: string;
  readonly skipped: boolean;
  readonly product: { kind: string; seconds: number };
}

const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-bench-'));
const file = join(scratch, 'results.json');
printHeader('`--engine`', ...SUITES.flatMap((suite) => [`\`${suite}\``, 'PAR-2 (s)']));
for (const method of METHODS) {
  const flags = ['--every', every, '--timeout', seconds, '--disputed', 'bench/disputed.txt', '--json', file];
  const { status, stdout } = spawnSync(scoreboard, [...SUITES, ...flags, '--', '--engine', ...method.split(' ')]);
  if (status !== 0) throw new Error(`${method} gave a wrong verdict or crashed:\n${stdout}`);
  const results = (JSON.parse(readFileSync(file, 'utf8')) as Result[]).filter(({ skipped }) => !skipped);
  const columns = SUITES.flatMap((suite) => {
    const cases = results.filter((result) => result.suite === suite);
    const times = cases.flatMap(({ product }) => (product.kind === 'right' ? product.seconds : []));
    const par2 = times.reduce((sum, time) => sum + time, 2 * Number(seconds) * (cases.length - times.length));
    return [`${times.length} of ${cases.length}`, par2.toFixed(0)];
  });
  printRow(`\`${method}\``, ...columns);
}
rmSync(scratch, { recursive: true });
