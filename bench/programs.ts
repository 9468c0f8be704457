// Other programs, and the built command, as processes. PEER_BIN names the folder of Yosys and yosys-abc.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Report } from '../src/index.js';

export const peer = (name: string): string => join(process.env.PEER_BIN ?? '', name);

export function yosys(script: string): void {
  execFileSync(peer('yosys'), ['-q', '-p', script], { stdio: 'ignore' });
}

/** By the wall clock. */
export function timedRun(
  program: string,
  words: readonly string[],
  limit = Infinity,
  cwd?: string,
): { stdout: string; seconds: number } {
  const start = performance.now();
  const timeout = Number.isFinite(limit) ? 1000 * limit : undefined;
  const { stdout } = spawnSync(program, words, { encoding: 'utf8', maxBuffer: 2 ** 30, timeout, cwd });
  return { stdout, seconds: (performance.now() - start) / 1000 };
}

/** `rtlprove equiv`, with its certificates or traces in `out`. */
export function equiv(
  words: readonly string[],
  out: string,
  limit: number,
): { verdict: string; seconds: number; report: Report } {
  const flags = ['--json', '--fresh', '--timeout', String(limit), '--out', out];
  const { stdout, seconds } = timedRun(process.execPath, ['dist/rtlprove.cjs', 'equiv', ...words, ...flags]);
  const report = JSON.parse(stdout) as Report;
  const statuses = report.properties.filter(({ kind }) => kind === 'assert').map(({ status }) => status);
  const verdict = statuses.includes('failed')
    ? 'failed'
    : statuses.every((status) => status === 'proved')
      ? 'proved'
      : 'open';
  return { verdict, seconds, report };
}
