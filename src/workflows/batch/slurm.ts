// Tasks as Slurm job arrays. Results come back through the batch's folder, which the nodes must share.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { getOrMake } from '../../base/maps.js';
import { writeAtomically } from '../../report/output-folder.js';
import { InputError } from '../../source/diagnostics.js';
import { taskCommandLine, type Executor } from './executor.js';
import { SlurmCommands, type Cluster } from './slurm-commands.js';
import { SHARING_MILLISECONDS, type TaskFolder } from './store.js';

/** Below Slurm's default `MaxArraySize`. A cluster that allows less gets shorter arrays. */
const MAX_ARRAY_LENGTH = 1000;
const POLL_MILLISECONDS = { first: 500, longest: 15_000 };
const MAX_FAILED_POLLS = 40;
/** A job exits with 0 once it has stored its result, so one in any of these states has stored none. */
const LOST_STATES = /^(BOOT_FAIL|CANCELLED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;
/** A job that Slurm is about to requeue may show such a state for a moment. */
const POLLS_BEFORE_LOST = 3;

export interface SlurmOptions {
  readonly cpus: number;
  readonly atOnce?: number;
  readonly sbatchArguments: readonly string[];
}

interface Job {
  readonly folder: TaskFolder;
  readonly ticket: string;
  readonly id: string;
  readonly cluster: Cluster;
  /** Since it has ended: how long, and in how many polls. */
  waited: { milliseconds: number; polls: number };
}

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** sbatch expands `%` in a file's name, unless the name has a backslash; and it drops one backslash of each two. */
const filePattern = (path: string): string => path.replace(path.includes('\\') ? /\\/g : /%/g, '$&$&');

function jobScript(folders: readonly TaskFolder[]): string {
  const arms = folders.map((folder, index) => {
    const command = [...taskCommandLine(), folder.path, folder.order!.ticket].map(quoted).join(' ');
    return `  ${index}) exec ${command} >${quoted(folder.log)} 2>&1 ;;`;
  });
  const index = folders.length > 1 ? '"$SLURM_ARRAY_TASK_ID"' : '0';
  return ['#!/bin/sh', `case ${index} in`, ...arms, 'esac\n'].join('\n');
}

export function slurmExecutor(batchPath: string, options: SlurmOptions): Executor {
  return (folders, onEnded, signal) => new Submission(batchPath, options, [...folders]).run(onEnded, signal);
}

class Submission {
  private readonly slurm: SlurmCommands;
  private readonly jobs = new Set<Job>();
  /** For each cluster that has got jobs, what calls off their cancellation at this process's end. */
  private readonly guards = new Map<Cluster, () => void>();
  private arrayLength = MAX_ARRAY_LENGTH;

  constructor(
    private readonly batchPath: string,
    private readonly options: SlurmOptions,
    private readonly waiting: TaskFolder[],
  ) {
    this.slurm = new SlurmCommands(`rtlprove-${createHash('sha256').update(batchPath).digest('hex').slice(0, 12)}`);
  }

  async run(onEnded: (folder: TaskFolder) => void, signal: AbortSignal): Promise<void> {
    const { slurm, jobs, guards, waiting } = this;
    // Jobs that an earlier batch has left would write into the same folders.
    for (const cluster of namedClusters(this.options.sbatchArguments)) await slurm.cancel(cluster);
    try {
      let [pause, failures] = [POLL_MILLISECONDS.first, 0];
      while (jobs.size + waiting.length > 0) {
        while (!signal.aborted && this.room > 0) await this.submit();
        await sleep(pause, undefined, { signal }).catch(() => undefined);
        if (signal.aborted) return;
        try {
          for (const cluster of guards.keys()) this.collect(cluster, await slurm.states(cluster), pause, onEnded);
          failures = 0;
        } catch (error) {
          // A busy or restarting controller has lost no job.
          if (!(error instanceof InputError) || ++failures >= MAX_FAILED_POLLS) throw error;
        }
        pause = Math.min(1.1 * pause, POLL_MILLISECONDS.longest);
      }
    } finally {
      try {
        for (const cluster of new Set([...jobs].map((job) => job.cluster))) await slurm.cancel(cluster);
      } finally {
        for (const callOff of guards.values()) callOff();
      }
    }
  }

  /** How many tasks the next array may hold. Slurm limits the jobs of one array that run at once, but not of several. */
  private get room(): number {
    const { atOnce = Infinity } = this.options;
    return Math.min(this.waiting.length, this.arrayLength, this.jobs.size === 0 ? Infinity : atOnce - this.jobs.size);
  }

  /** One task goes as a plain job, which a cluster without arrays takes too. */
  private async submit(): Promise<void> {
    const { batchPath, slurm, waiting } = this;
    const { cpus, atOnce, sbatchArguments } = this.options;
    const part = waiting.slice(0, this.room);
    const isArray = part.length > 1;
    writeAtomically(join(batchPath, 'job.sh'), jobScript(part));
    const flags = [
      `--cpus-per-task=${cpus}`,
      `--output=${filePattern(join(batchPath, 'slurm.log'))}`,
      '--open-mode=append',
      ...sbatchArguments,
      ...(isArray ? [`--array=0-${part.length - 1}${atOnce ? `%${atOnce}` : ''}`] : []),
    ];
    const submitted = await slurm.submit(flags, 'job.sh', batchPath);
    if (!submitted && !isArray) throw new InputError('--slurm: sbatch refuses an array; leave --array out of --sbatch');
    if (!submitted) return void (this.arrayLength = part.length >> 1);
    const { id, cluster } = submitted;
    getOrMake(this.guards, cluster, () => slurm.cancelAtExit(cluster));
    waiting.splice(0, part.length).forEach((folder, index) => {
      const waited = { milliseconds: 0, polls: 0 };
      this.jobs.add({ folder, ticket: folder.order!.ticket, id: isArray ? `${id}_${index}` : id, cluster, waited });
    });
  }

  /** Takes out the jobs of a cluster that have a result, or will never have one. */
  private collect(
    cluster: Cluster,
    states: ReadonlyMap<string, string>,
    pause: number,
    onEnded: (folder: TaskFolder) => void,
  ): void {
    for (const job of [...this.jobs].filter((each) => each.cluster === cluster)) {
      const state = states.get(job.id) ?? 'COMPLETED';
      const isLost = LOST_STATES.test(state);
      const hasEnded = isLost || state === 'COMPLETED';
      const { milliseconds, polls } = job.waited;
      job.waited = hasEnded ? { milliseconds: milliseconds + pause, polls: polls + 1 } : { milliseconds: 0, polls: 0 };
      const isOverdue = isLost ? job.waited.polls >= POLLS_BEFORE_LOST : milliseconds >= SHARING_MILLISECONDS;
      if (!hasEnded || (!isOverdue && job.folder.result?.ticket !== job.ticket)) continue;
      this.jobs.delete(job);
      onEnded(job.folder);
    }
  }
}

/** Those that `sbatch` is told to choose among. */
function namedClusters(sbatchArguments: readonly string[]): Cluster[] {
  const named = [...sbatchArguments.join('\0').matchAll(/(?:^|\0)(?:--clusters?[=\0]|-M\0?)([^\0]+)/g)].at(-1)?.[1];
  return (named ?? process.env.SBATCH_CLUSTERS)?.split(',') ?? [undefined];
}
