// Tasks as Slurm job arrays. Results come back through the batch's folder, which the nodes must share.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeAtomically } from '../../report/output-folder.js';
import { InputError } from '../../source/diagnostics.js';
import { taskCommandLine, type Executor } from './executor.js';
import type { TaskFolder } from './store.js';

/** Below Slurm's default `MaxArraySize`. */
const LONGEST_ARRAY = 1000;
const POLL_MILLISECONDS = { first: 500, longest: 15_000 };
/** A shared file system may show a result some time after its job has left the queue. */
const POLLS_BEFORE_LOST = 3;
const MOST_FAILED_POLLS = 40;

export interface SlurmOptions {
  readonly cpus: number;
  readonly atOnce?: number;
  readonly sbatchArguments: readonly string[];
}

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** sbatch expands `%` in a file's name, unless the name has a backslash; and it drops one backslash of each two. */
const filePattern = (path: string): string => path.replace(path.includes('\\') ? /\\/g : /%/g, '$&$&');

function jobScript(folders: readonly TaskFolder[]): string {
  const command = taskCommandLine().map(quoted).join(' ');
  const arms = folders.map(
    ({ path, log }, index) => `  ${index}) exec ${command} ${quoted(path)} >${quoted(log)} 2>&1 ;;`,
  );
  return ['#!/bin/sh', 'case "$SLURM_ARRAY_TASK_ID" in', ...arms, 'esac\n'].join('\n');
}

export function slurmExecutor(batchPath: string, { cpus, atOnce, sbatchArguments }: SlurmOptions): Executor {
  const jobName = `rtlprove-${createHash('sha256').update(batchPath).digest('hex').slice(0, 12)}`;
  const cancel = (): Promise<string> => slurm('scancel', ['--me', `--name=${jobName}`]);
  return async (folders, onEnded, signal) => {
    // Jobs of a batch that was killed would write into the same folders.
    await cancel();
    const jobs = new Map<string, TaskFolder>();
    try {
      for (let first = 0; first < folders.length && !signal.aborted; first += LONGEST_ARRAY) {
        const part = folders.slice(first, first + LONGEST_ARRAY);
        writeAtomically(join(batchPath, 'job.sh'), jobScript(part));
        const flags = [
          `--cpus-per-task=${cpus}`,
          `--output=${filePattern(join(batchPath, 'slurm.log'))}`,
          '--open-mode=append',
          ...sbatchArguments,
        ];
        const fixed = [
          '--parsable',
          `--job-name=${jobName}`,
          `--array=0-${part.length - 1}${atOnce ? `%${atOnce}` : ''}`,
        ];
        const [id] = (await slurm('sbatch', [...flags, ...fixed, 'job.sh'], batchPath)).trim().split(';');
        part.forEach((folder, index) => jobs.set(`${id}_${index}`, folder));
      }
      await watch(jobName, jobs, onEnded, signal);
    } finally {
      if (jobs.size > 0) await cancel();
    }
  };
}

/** Takes each job out of `jobs` once it has ended. */
async function watch(
  jobName: string,
  jobs: Map<string, TaskFolder>,
  onEnded: (folder: TaskFolder) => void,
  signal: AbortSignal,
): Promise<void> {
  const absences = new Map<string, number>();
  let failures = 0;
  for (let pause = POLL_MILLISECONDS.first; jobs.size > 0; pause = Math.min(1.1 * pause, POLL_MILLISECONDS.longest)) {
    await sleep(pause, undefined, { signal }).catch(() => undefined);
    if (signal.aborted) return;
    let queued;
    try {
      queued = new Set(
        (await slurm('squeue', ['--me', `--name=${jobName}`, '--array', '--noheader', '--format=%i'])).split(/\s+/),
      );
      failures = 0;
    } catch (error) {
      // A busy or restarting controller has lost no job.
      if (++failures < MOST_FAILED_POLLS) continue;
      throw error;
    }
    for (const [id, folder] of jobs) {
      absences.set(id, queued.has(id) ? 0 : (absences.get(id) ?? 0) + 1);
      if (queued.has(id) || (absences.get(id)! < POLLS_BEFORE_LOST && folder.result?.ticket !== folder.order?.ticket))
        continue;
      jobs.delete(id);
      onEnded(folder);
    }
  }
}

function slurm(program: string, args: readonly string[], cwd?: string): Promise<string> {
  // These variables would narrow what the commands see.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env, maxBuffer: 1 << 26 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const reason = error.code === 'ENOENT' ? 'it is not on the path' : stderr.trim() || error.message;
      reject(new InputError(`--slurm: ${program} failed: ${reason}`));
    });
  });
}
