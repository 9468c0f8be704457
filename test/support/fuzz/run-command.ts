import { closeSync, openSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { runCommandLine } from '../../../src/cli/command-line.js';
import type { Report } from '../../../src/report/report.js';

/** Writes a source into a folder, and gives its path. */
export function saved(folder: string, source: string, name = 'design.sv') {
  writeFileSync(join(folder, name), source);
  return join(folder, name);
}

/** Runs `rtlprove` in this process, from its arguments to what it prints, which is many times faster. */
export async function runCommand(folder: string, words: readonly string[]) {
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
  const args = [...words, '--json', '--out', join(folder, 'out')];
  const exit = await runCommandLine(args, new AbortController().signal).finally(() =>
    writers.forEach((restore) => restore()),
  );
  return { exit, stderr: printed.stderr, report: printed.stdout ? (JSON.parse(printed.stdout) as Report) : undefined };
}
