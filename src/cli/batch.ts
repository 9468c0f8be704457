import { join } from 'node:path';
import { EXIT, jsonText, type Report } from '../report/report.js';
import { InputError } from '../source/diagnostics.js';
import type { Command } from './command.js';
import { printError, printNote, usesColor } from './console.js';
import { grouped, list, listOf, numberOf, text, textOf, toggle } from './flags.js';
import { expandedArguments, parseArguments } from './parse.js';
import { print } from './standard-output.js';

/** `members` are the commands that a task may run. */
export function batchCommands(members: readonly Command[]): Command[] {
  return [batchCommand(members), taskCommand(members)];
}

const batchCommand = (members: readonly Command[]): Command => ({
  name: 'batch',
  operands: 'TASKS [GLOB...]',
  description: 'Run many checks, on local cores or on a Slurm cluster',
  flags: {
    ...grouped('Running:', {
      jobs: text('Tasks at once (as many as the cores or the cluster allow)'),
      'task-jobs': text('Threads for each task (its share of the cores; 1 on Slurm)'),
      shards: text('Split each check into so many jobs, by its properties (1)'),
      retries: text('How often a lost job is tried again (2)'),
      force: toggle('Repeat even the finished tasks whose inputs are unchanged'),
      slurm: toggle('Submit the tasks as job arrays'),
      sbatch: list('Pass a flag to sbatch, as in --sbatch=--partition=formal'),
    }),
    ...grouped('Reports:', {
      out: text('The folder for results, logs and traces (rtlprove-batch)'),
      json: toggle('Print the merged report as JSON'),
      junit: text('Also write JUnit XML'),
    }),
  },
  examples: [
    ['rtlprove batch nightly.tasks', 'Run, or resume, every task'],
    ["rtlprove batch nightly.tasks 'fifo*' --slurm --sbatch=--time=60", 'Run some of them on a cluster'],
  ],
  async run([file, ...tasks], parsed, signal) {
    if (file === undefined) throw new InputError('name a task file');
    const { batch } = await import('../workflows/batch/index.js');
    const { batchText } = await import('../report/batch-report.js');
    const home = process.cwd();
    const report = await batch(file, {
      tasks,
      out: textOf(parsed, 'out'),
      jobs: numberOf(parsed, 'jobs'),
      taskJobs: numberOf(parsed, 'task-jobs'),
      shards: numberOf(parsed, 'shards'),
      retries: numberOf(parsed, 'retries'),
      force: parsed.force === true,
      slurm: parsed.slurm === true,
      sbatchArguments: listOf(parsed, 'sbatch'),
      junit: textOf(parsed, 'junit'),
      signal,
      onProgress: ({ status, name }) =>
        process.stderr.write(`[${(performance.now() / 1000).toFixed(1)} s] ${status} ${name}\n`),
      expandArguments([name, ...args], directory) {
        const command = members.find((each) => each.name === name);
        if (!command) throw new InputError(`expected a command: ${members.map((each) => each.name).join(', ')}`);
        if (args.some((each) => /^(-h|--help|--version)$/.test(each)))
          throw new InputError('a task must check something');
        process.chdir(directory);
        try {
          parseArguments([name, ...args], members);
          return [name, ...expandedArguments(args, command)];
        } finally {
          process.chdir(home);
        }
      },
    });
    print(parsed.json ? jsonText(report) : batchText(report, usesColor()));
    return report.exit;
  },
});

const taskCommand = (members: readonly Command[]): Command => ({
  name: 'batch-task',
  operands: 'FOLDER [TICKET]',
  description: 'Carry out the order that a batch left in a folder',
  isHidden: true,
  flags: { attached: toggle('End when standard input closes') },
  examples: [],
  async run([path = '', ticket], { attached }, signal) {
    if (attached) (await import('../workflows/batch/executor.js')).endWithBatch();
    const { TaskFolder } = await import('../workflows/batch/store.js');
    const { recordFingerprints } = await import('../source/fingerprints.js');
    const folder = new TaskFolder(path);
    const order = await folder.awaitOrder(ticket, signal);
    if (!order) throw new InputError(`'${path}' holds no order of a batch`);
    const inputs = recordFingerprints();
    let report: Report | undefined;
    let exit: number;
    try {
      process.chdir(order.directory);
      // The task's own flags come last, and so count.
      const [name, ...own] = order.arguments;
      const line = [name, ...order.resources, `--out=${join(path, 'evidence')}`, ...own];
      const { command, operands, parsed } = parseArguments(line, members, printNote)!;
      exit = await command.run(operands, parsed, signal, (finished) => (report = finished));
    } catch (error) {
      exit = printError(error);
    }
    if (report?.stopped === 'interrupt') return EXIT.undecided;
    folder.store('result', { ...order, exit, seconds: Math.round(performance.now()) / 1000, inputs, report });
    // Slurm then calls the job completed, which tells the batch that a result is on its way.
    return EXIT.passed;
  },
});
