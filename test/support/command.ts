import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(ROOT, 'dist', 'rtlprove.cjs');

const folders: string[] = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A temporary folder that holds `files`. */
export function folderWith(files: Record<string, string | Buffer> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'rtlprove-test-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Progress is shown once a run has taken a second, which depends on the load. */
export const withoutProgress = (stderr: string) => stderr.replace(/^\[\d+\.\d s\] .*\n/gm, '');

/** Runs the built command in a folder, under a cap on time and memory. */
export function rtlprove(folder: string, args: string[], env = {}) {
  const options = {
    cwd: folder,
    encoding: 'utf8' as const,
    timeout: 100_000,
    maxBuffer: 1 << 28,
    env: { ...process.env, ...env },
  };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=2048', COMMAND, ...args],
    options,
  );
  return {
    status,
    stdout,
    stderr: withoutProgress(stderr),
    get report() {
      return JSON.parse(stdout);
    },
  };
}

/** Starts the command; `ended` resolves once it has. */
export function startRtlprove(folder: string, args: string[]) {
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder, timeout: 100_000, killSignal: 'SIGKILL' });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (status) => resolve({ status, ...output })),
  );
  const hasSaid = (pattern: RegExp) =>
    new Promise<void>((resolve) => child.stderr.on('data', () => pattern.test(output.stderr) && resolve()));
  return { child, ended, hasSaid };
}

export const statusesOf = (report) =>
  Object.fromEntries(report.properties.map(({ name, status }) => [name.split('.').at(-1), status]));

/** One easy assertion, and one that asks for the factors of a 124-bit product of two primes. */
export const HARD_DESIGN = `module top(input clk, input [63:0] a, b);
  reg [127:0] product = 0;
  always @(posedge clk) product <= a * b;
  easy: assert property (@(posedge clk) !product[0] || product != 0);
  hard: assert property (@(posedge clk) product != 128'd${(2n ** 61n - 1n) * 9223372036854775783n});
endmodule`;
