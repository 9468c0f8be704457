import { readFileSync } from 'node:fs';
import { EXIT, jsonText } from '../report/report.js';
import { InputError } from '../source/diagnostics.js';
import { decodeText } from '../source/files.js';
import type { Command } from './command.js';
import { ProgressDisplay } from './console.js';
import { grouped, list, listOf, numberOf, RUN_FLAGS, text, textOf, toggle, type Flags } from './flags.js';
import { print } from './standard-output.js';

const DUMPS: Flags = {
  dumpcfg: toggle('Print the project as one task sees it'),
  dumptasks: toggle('Print the tasks'),
  dumpdefaults: toggle('Print the default tasks'),
  dumptags: toggle('Print the tags'),
  dumptaskinfo: toggle("Print each task's mode, engines and script as JSON"),
  dumpfiles: toggle('Print the source files'),
};

/** Makefiles pass these to SymbiYosys. Nothing here depends on them. */
const WITHOUT_EFFECT: Flags = Object.fromEntries([
  ...'yosys abc smtbmc witness suprove aigbmc avy rIC3 btormc pono itp-bmc'
    .split(' ')
    .map((name) => [name, text('', { hidden: true })]),
  ...['E', 'sequential', 'link'].map((name) => [name, { ...toggle(''), hidden: true }]),
]);

export const sbyCommand: Command = {
  name: 'sby',
  operands: 'FILE.sby [TASK...]',
  description: 'Run a SymbiYosys project unchanged',
  flags: {
    ...grouped('Work directories:', {
      d: text('The work directory of the one task'),
      prefix: text('Work directories are PREFIX_TASK (the project without .sby)'),
      f: toggle('Remove the files of an earlier run'),
      b: toggle('Move an earlier work directory aside'),
      t: toggle('Use a temporary work directory'),
      setup: toggle('Fill the work directories, and stop'),
    }),
    ...grouped('Tasks:', {
      T: list('Add a task, for a project on standard input'),
      jobs: { ...RUN_FLAGS.jobs, alias: 'j' },
      timeout: text("Wall seconds for each task, in place of the project's"),
      memory: RUN_FLAGS.memory,
      engine: RUN_FLAGS.engine,
      shortest: toggle('Shorten every trace, however long that takes'),
      json: toggle('Print the results as JSON, and the log on standard error'),
    }),
    ...grouped('Without running:', DUMPS),
    ...WITHOUT_EFFECT,
  },
  examples: [
    ['rtlprove sby -f fifo.sby', 'Run the default tasks again'],
    ['rtlprove sby -f fifo.sby prove cover', 'Run two tasks'],
    ['make SBY="rtlprove sby"', 'Use it from a Makefile'],
  ],

  async run([path, ...named], parsed, signal) {
    if (path === undefined && process.stdin.isTTY) throw new InputError('name a .sby file');
    const [file, input] = path === undefined ? ['<stdin>', decodeText(readFileSync(0))] : [path];
    const tasks = [...named, ...listOf(parsed, 'T')];
    const wanted = Object.keys(DUMPS).find((name) => parsed[name]);
    if (wanted) {
      const { dump } = await import('../workflows/sby/dump.js');
      const { Project } = await import('../workflows/sby/project.js');
      for (const line of dump(wanted, new Project(file, input), tasks)) print(`${line}\n`);
      return EXIT.passed;
    }

    const { sby } = await import('../workflows/sby/index.js');
    const display = new ProgressDisplay();
    const result = await sby(file, {
      tasks,
      text: input,
      directory: textOf(parsed, 'd'),
      prefix: textOf(parsed, 'prefix'),
      force: parsed.f === true,
      backup: parsed.b === true,
      temporary: parsed.t === true,
      setup: parsed.setup === true,
      jobs: numberOf(parsed, 'jobs'),
      memory: numberOf(parsed, 'memory'),
      timeout: numberOf(parsed, 'timeout'),
      engine: textOf(parsed, 'engine'),
      shortest: parsed.shortest === true,
      signal,
      onLog(line) {
        display.clear();
        if (parsed.json) process.stderr.write(`${line}\n`);
        else print(`${line}\n`);
      },
      onProgress: (event) => event.kind === 'status' && display.show(event),
    }).finally(() => display.clear());
    if (parsed.json) print(jsonText(result));
    return result.exit;
  },
};
