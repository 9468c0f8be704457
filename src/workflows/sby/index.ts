import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, normalize } from 'node:path';
import { Pool } from '../../portfolio/pool/pool.js';
import { InputError } from '../../source/diagnostics.js';
import { counted } from '../../source/wording.js';
import { defaultJobs, defaultMegabytes, validate } from '../check/options.js';
import { takeSlots } from './jobserver.js';
import type { SbyOptions, SbyResult, SbyTaskResult } from './options.js';
import { Project } from './project.js';
import { parseSections } from './sections.js';
import { expectedStatuses, STATUS_EXITS } from './settings.js';
import { logLine, TaskRun, type Task } from './task.js';
import { onDisk } from './work-folder.js';

/**
 * Runs the tasks of a SymbiYosys project, side by side on one pool of threads. A fault in a task's design or script is that task's
 * `ERROR`; one in the project's layout or in the options rejects with an `InputError`.
 */
export async function sby(file: string, options: SbyOptions = {}): Promise<SbyResult> {
  validate({ ...options, onProgress: undefined });
  const project = new Project(file, options.text);
  const names = project.tasks(options.tasks);
  const { directory, prefix, temporary, text, setup, signal } = options;
  if (directory === '' || prefix === '') throw new InputError('-d and --prefix take the name of a directory');
  if (directory !== undefined && prefix !== undefined) throw new InputError('-d and --prefix exclude each other');
  if (directory !== undefined && names.length > 1)
    throw new InputError('-d needs exactly one task; name it, or use --prefix');
  if (project.isDirectory && (directory ?? prefix ?? names[0] ?? (setup || undefined)) !== undefined)
    throw new InputError('a work directory is run as it is, without tasks, -d, --prefix or --setup');

  const hasPlace = project.isDirectory || (directory ?? prefix) !== undefined || (!temporary && text === undefined);
  const scratch = hasPlace
    ? undefined
    : onDisk('make a temporary directory', () => mkdtempSync(join(tmpdir(), 'rtlprove-')));
  const stem = scratch ? join(scratch, 'task') : (prefix ?? file.replace(/\.sby$/i, ''));
  const results: SbyTaskResult[] = [];
  const slots = options.jobs === undefined ? takeSlots(defaultJobs()) : undefined;
  const jobs = options.jobs ?? slots?.count ?? defaultJobs();
  const threads = {
    pool: new Pool(jobs, options.memory ?? defaultMegabytes()),
    remark: slots && `make's jobserver allows ${counted(slots.count, 'thread')}`,
  };
  try {
    const tasks = names.map((name) =>
      taskOf(project, name, project.isDirectory ? file : (directory ?? folderOf(stem, name))),
    );
    const runAll = async (waiting: Task[]): Promise<void> => {
      for (let task; !signal?.aborted && (task = waiting.shift());) {
        const canceller = task.sections.cancelledBy.find((name) => results.some((each) => each.name === name));
        results.push(
          await new TaskRun(task, options, threads)
            .run(isSparable(task) ? canceller : undefined)
            .catch((error: unknown) => {
              waiting.length = 0;
              throw error;
            }),
        );
      }
    };
    // As many at once as there are threads, so that each has about one for its timeout. Those that may be spared come last.
    const needed = tasks.filter((task) => !isSparable(task));
    for (const outcome of await Promise.allSettled(
      Array.from({ length: Math.min(jobs, needed.length) }, () => runAll(needed)),
    ))
      if (outcome.status === 'rejected') throw outcome.reason;
    results.sort((left, right) => names.indexOf(left.name) - names.indexOf(right.name));
    await runAll(tasks.filter(isSparable));
  } finally {
    threads.pool.close();
    slots?.release();
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }

  const failed = results.filter(({ exit, name }) => exit !== 0 && name !== undefined).map(({ name }) => `'${name}'`);
  if (failed.length > 0) options.onLog?.(logLine(undefined, `The following tasks failed: [${failed.join(', ')}]`));
  const unfinished = results.length < names.length ? STATUS_EXITS.UNKNOWN : 0;
  return { schema: 1, exit: results.reduce((all, { exit }) => all | exit, unfinished), tasks: results };
}

const isSparable = ({ sections, expected }: Task): boolean =>
  sections.cancelledBy.length > 0 && expected.includes('CANCELLED');

function folderOf(stem: string, task: string | undefined): string {
  if (task !== undefined && /[/\\\0]/.test(task))
    throw new InputError(`the task '${task}' cannot be part of a directory's name; rename it, or use -d`);
  return task === undefined ? stem : `${stem}_${task}`;
}

function taskOf(project: Project, name: string | undefined, directory: string): Task {
  const lines = project.linesOf(name);
  const sections = parseSections(lines);
  return {
    name,
    lines,
    sections,
    expected: expectedStatuses(sections),
    directory: normalize(directory).replace(/(?<=.)[/\\]$/, ''),
    isRerun: project.isDirectory,
    title: [basename(project.path).replace(/\.sby$/i, ''), name ?? []]
      .flat()
      .join('_')
      .replace(/[^\w.-]/g, '_'),
  };
}
