import { closeSync, openSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { runCommandLine } from '../../../src/cli/command-line.js';
import type { Report } from '../../../src/report/report.js';

/** Runs `rtlprove check` in this process, from its arguments to what it prints, which is many times faster. */
export async function runCheck(folder: string, source: string, flags: string[]) {
  const file = join(folder, 'design.sv');
  writeFileSync(file, source);
  const printed = { stdout: '', stderr: '' };
  const writers = (['stdout', 'stderr'] as const).map((name) => {
    const { write } = process[name];
    process[name].write = (text) => ((printed[name] += text), true);
    return () => void (process[name].write = write);
  });
  // A report for a file bypasses the stream.
  const { fd } = process.stdout;
  const nowhere = openSync(devNull, 'w');
  Object.assign(process.stdout, { fd: nowhere });
  writers.push(() => {
    Object.assign(process.stdout, { fd });
    closeSync(nowhere);
  });
  const args = ['check', file, '--json', '--fresh', '--out', join(folder, 'out'), ...flags];
  const exit = await runCommandLine(args, new AbortController().signal).finally(() =>
    writers.forEach((restore) => restore()),
  );
  return { exit, stderr: printed.stderr, report: printed.stdout ? (JSON.parse(printed.stdout) as Report) : undefined };
}
