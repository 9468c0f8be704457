import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { dirname, join, resolve } from 'node:path';
import { batchJunitText, exitOf, statusOfExit, type BatchReport, type TaskReport } from '../../report/batch-report.js';
import { ChosenFile } from '../../report/chosen-file.js';
import { writeAtomically } from '../../report/output-folder.js';
import { EXIT, jsonText } from '../../report/report.js';
import { version } from '../../source/built-file.js';
import { InputError } from '../../source/diagnostics.js';
import { areUnchanged } from '../../source/fingerprints.js';
import { selector } from '../../source/glob.js';
import { defaultJobs, defaultMegabytes, requireWhole } from '../check/options.js';
import { localExecutor, type Executor } from './executor.js';
import { mergeShards, shardsOf } from './shards.js';
import { slurmExecutor } from './slurm.js';
import { BatchFolder, FORMAT, type StoredResult, type TaskFolder } from './store.js';
import { readTasks, type BatchTask } from './task-file.js';

const MAX_SHARDS = 10_000;

export interface BatchOptions {
  /** Globs; only the tasks that match one are run. */
  tasks?: string[];
  /** The folder for results; `rtlprove-batch` by default. */
  out?: string;
  /** Tasks at once. */
  jobs?: number;
  /** Threads for each task. */
  taskJobs?: number;
  /** Into how many jobs each `check` is split, by its properties. */
  shards?: number;
  /** How often a lost job is tried again. */
  retries?: number;
  /** Run even the tasks whose results still stand. */
  force?: boolean;
  slurm?: boolean;
  sbatchArguments?: string[];
  junit?: string;
  signal?: AbortSignal;
  /** Hears each task when it ends, or when its job is lost. */
  onProgress?: (task: TaskReport) => void;
  /** Gives a task's arguments with its file lists expanded, and throws an `InputError` for bad ones. */
  expandArguments(args: readonly string[], directory: string): readonly string[];
}

/** Runs the tasks of a task file, except those whose stored results still stand. */
export async function batch(file: string, options: BatchOptions): Promise<BatchReport> {
  const start = performance.now();
  requireWhole('jobs', options.jobs, 1);
  requireWhole('task-jobs', options.taskJobs, 1);
  requireWhole('retries', options.retries, 0);
  requireWhole('shards', options.shards, 1);
  if (options.shards! > MAX_SHARDS) throw new InputError(`--shards takes at most ${MAX_SHARDS}`);
  if (options.sbatchArguments?.length && !options.slurm) throw new InputError('--sbatch needs --slurm');
  const junit = options.junit === undefined ? undefined : new ChosenFile('--junit', options.junit, ['.xml'], [file]);
  const directory = resolve(dirname(file));
  const tasks = selected(
    readTasks(file, (args) => options.expandArguments(args, directory)),
    options.tasks,
  );
  const { out = 'rtlprove-batch' } = options;
  try {
    const folder = new BatchFolder(out);
    try {
      const shards = tasks.map((task) => shardsOf(task, options.shards ?? 1));
      const jobs = await runTasks(shards.flat(), directory, folder, options);
      const reports = tasks.map((task, index) => {
        const own = jobs.splice(0, shards[index].length);
        const inputs = own.flatMap(({ name, report }) =>
          report && report.properties.length > 0 ? JSON.stringify(folder.task(name).result?.inputs) : [],
        );
        return mergeShards(task, own, new Set(inputs).size <= 1);
      });
      const report: BatchReport = {
        schema: 1,
        seconds: Math.round(performance.now() - start) / 1000,
        exit: exitOf(reports.map(({ status }) => status)),
        stopped: options.signal?.aborted ? 'interrupt' : undefined,
        tasks: reports,
      };
      writeAtomically(join(folder.path, 'report.json'), jsonText(report));
      junit?.write(batchJunitText(report));
      return report;
    } finally {
      folder.release();
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new InputError(`cannot keep the batch's results in '${out}': ${(error as Error).message}`);
  }
}

function selected(tasks: readonly BatchTask[], globs: readonly string[] = []): BatchTask[] {
  const names = tasks.map(({ name }) => name);
  const isNamed = selector(globs, names, (glob) => `'${glob}' matches no task`);
  return tasks.filter(({ name }) => isNamed(name));
}

async function runTasks(
  tasks: readonly BatchTask[],
  directory: string,
  batchFolder: BatchFolder,
  options: BatchOptions,
): Promise<TaskReport[]> {
  const { retries = 2, force, onProgress } = options;
  const signal = AbortSignal.any(options.signal ? [options.signal] : []);
  setMaxListeners(0, signal);
  const reports = new Map<TaskFolder, TaskReport>();
  const taskOf = new Map<TaskFolder, BatchTask>();
  const adopt = (report: TaskReport, { exit, seconds, report: own }: StoredResult): TaskReport =>
    Object.assign(report, { status: statusOfExit(exit), exit, seconds, report: own });
  for (const task of tasks) {
    const folder = batchFolder.task(task.name);
    const report: TaskReport = {
      name: task.name,
      arguments: task.arguments,
      status: 'waiting',
      exit: EXIT.undecided,
      seconds: 0,
      attempts: 0,
      log: folder.log,
    };
    reports.set(folder, report);
    taskOf.set(folder, task);
    const { result } = folder;
    if (result && !force && stillStands(result, task, directory)) adopt(report, result);
  }

  const unfinished = (): TaskFolder[] =>
    [...reports].flatMap(([folder, { status }]) => (status === 'waiting' || status === 'lost' ? folder : []));
  for (let attempt = 0; attempt <= retries && !signal.aborted && unfinished().length > 0; attempt++) {
    const [folders, ticket] = [unfinished(), randomUUID()];
    const { execute, resources } = machinery(batchFolder, folders.length, options);
    for (const folder of folders)
      folder.store('order', {
        format: FORMAT,
        ticket,
        version: version(),
        directory,
        ...taskOf.get(folder)!,
        resources,
      });
    const collect = (folder: TaskFolder): void => {
      const [report, { result }] = [reports.get(folder)!, folder];
      if (result?.ticket === ticket) adopt(report, result);
      else if (signal.aborted) return;
      else Object.assign(report, { status: 'lost', exit: EXIT.fault });
      report.attempts++;
      onProgress?.(report);
    };
    await execute(folders, collect, signal);
  }
  return [...reports.values()];
}

/** Bad input and faults are never kept: what mends them may lie outside the files that were read. */
function stillStands(result: StoredResult, { expansion }: BatchTask, directory: string): boolean {
  return (
    ['passed', 'failed', 'undecided'].includes(statusOfExit(result.exit)) &&
    result.version === version() &&
    result.directory === directory &&
    JSON.stringify(result.expansion) === JSON.stringify(expansion) &&
    areUnchanged(result.inputs)
  );
}

function machinery(
  { path }: BatchFolder,
  count: number,
  { slurm, jobs, taskJobs, sbatchArguments = [] }: BatchOptions,
): { execute: Executor; resources: string[] } {
  if (slurm) {
    const cpus = taskJobs ?? 1;
    return { execute: slurmExecutor(path, { cpus, atOnce: jobs, sbatchArguments }), resources: [`--jobs=${cpus}`] };
  }
  const share = (among: number): number => Math.max(1, Math.floor(defaultJobs() / among));
  const atOnce = Math.min(count, jobs ?? share(taskJobs ?? 1));
  return {
    execute: localExecutor(atOnce),
    resources: [`--jobs=${taskJobs ?? share(atOnce)}`, `--memory=${defaultMegabytes(atOnce)}`],
  };
}
