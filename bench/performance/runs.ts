// Runs the suites' scoreboard, or another benchmark. A run that finds a fault sets the exit code, and the others go on.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Bench {
  readonly scratch: string;
  readonly scoreboard: string;
}

interface Side {
  readonly seconds: number;
  /** Statuses by assertion, in a suite that counts those. */
  readonly decided?: Readonly<Record<string, string>>;
}

export interface Result {
  readonly name: string;
  readonly expect?: string;
  readonly assertions?: number;
  readonly skipped: boolean;
  readonly product: Side & { readonly kind: string; readonly megabytes: number };
  readonly peer: Side & { readonly verdict: string };
}

function run(program: string, words: readonly (string | number)[]): void {
  if (spawnSync(program, words.map(String), { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}

export function runScript(name: string, ...words: (string | number)[]): void {
  run(process.execPath, ['bench/run.mjs', `bench/${name}.ts`, ...words]);
}

/** The cases that ran. */
export function runSuite({ scratch, scoreboard }: Bench, suite: string, seconds: number, ...flags: string[]): Result[] {
  const file = join(mkdtempSync(join(scratch, 'suite-')), 'results.json');
  run(scoreboard, [suite, '--timeout', seconds, '--disputed', 'bench/disputed.txt', '--json', file, ...flags]);
  return (JSON.parse(readFileSync(file, 'utf8')) as Result[]).filter(({ skipped }) => !skipped);
}
