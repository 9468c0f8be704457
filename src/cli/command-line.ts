import { removeOldReport } from '../report/chosen-file.js';
import { EXIT } from '../report/report.js';
import { autocheckCommand } from './autocheck.js';
import { batchCommands } from './batch.js';
import { checkCommand } from './check.js';
import { printError, printNote } from './console.js';
import { equivCommand } from './equiv.js';
import { exportCommand } from './export.js';
import { parseArguments } from './parse.js';
import { sbyCommand } from './sby.js';

const COMMANDS = [
  checkCommand,
  autocheckCommand,
  equivCommand,
  sbyCommand,
  exportCommand,
  ...batchCommands([checkCommand, autocheckCommand, equivCommand]),
];

/** Does what the arguments say, and resolves to the exit code. */
export async function runCommandLine(args: readonly string[], interrupt: AbortSignal): Promise<number> {
  try {
    const invocation = parseArguments(args, COMMANDS, printNote);
    return invocation ? await invocation.command.run(invocation.operands, invocation.parsed, interrupt) : EXIT.passed;
  } catch (error) {
    for (const path of reportFilesIn(args)) removeOldReport(path);
    return printError(error);
  }
}

/** They are sought without the parser, which may be what refused the arguments. */
function reportFilesIn(args: readonly string[]): string[] {
  return args.flatMap((argument, index) => {
    const [isReport, path = args[index + 1]] = /^--(?:junit|html)(?:=(.*))?$/s.exec(argument) ?? [];
    return isReport && path ? path : [];
  });
}
