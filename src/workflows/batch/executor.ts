import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { builtFile } from '../../source/built-file.js';
import type { TaskFolder } from './store.js';

/** The hidden command that carries out the order in a task's folder. */
const TASK_COMMAND = 'batch-task';

export const taskCommandLine = (): string[] => [
  process.execPath,
  fileURLToPath(builtFile('rtlprove.cjs')),
  TASK_COMMAND,
];

/** Runs the orders in some folders, and tells of each when its job has ended, well or not. On `signal` it ends them all. */
export type Executor = (
  folders: readonly TaskFolder[],
  onEnded: (folder: TaskFolder) => void,
  signal: AbortSignal,
) => Promise<void>;

export function localExecutor(atOnce: number): Executor {
  return async (folders, onEnded, signal) => {
    const waiting = [...folders];
    const serve = async (): Promise<void> => {
      for (let folder = waiting.shift(); folder && !signal.aborted; folder = waiting.shift()) {
        await runProcess(folder, signal);
        onEnded(folder);
      }
    };
    await Promise.all(Array.from({ length: atOnce }, serve));
  };
}

function runProcess({ path, log }: TaskFolder, signal: AbortSignal): Promise<void> {
  const [program, ...args] = taskCommandLine();
  const output = openSync(log, 'w');
  const child = spawn(program, [...args, path, '--attached'], {
    stdio: ['pipe', output, output],
    signal,
    killSignal: 'SIGKILL',
  });
  closeSync(output);
  // A process that could not start has no result, and so counts as lost.
  return new Promise((resolve) => child.on('error', () => undefined).on('close', () => resolve()));
}

/**
 * Kills this process once its standard input closes, which the system sees to however the batch ends. A thread of its
 * own waits for that, since the main one may be deep in a solver.
 */
export function endWithBatch(): void {
  const program = `const end = () => process.kill(process.pid, 'SIGKILL');
    new (require('node:net').Socket)({ fd: 0, writable: false }).on('error', end).on('close', end).resume();`;
  new Worker(program, { eval: true }).unref();
}
