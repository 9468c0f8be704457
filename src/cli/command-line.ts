import { removeOldReport } from '../report/chosen-file.js';
import { EXIT, type Report } from '../report/report.js';
import { autocheckCommand } from './autocheck.js';
import { batchCommands } from './batch.js';
import { checkCommand } from './check.js';
import { printError, printNote } from './console.js';
import { coverageCommand } from './coverage.js';
import { equivCommand } from './equiv.js';
import { exportCommand } from './export.js';
import { parseArguments } from './parse.js';
import { sbyCommand } from './sby.js';
import { watch } from './watch.js';

const COMMANDS = [
  checkCommand,
  autocheckCommand,
  equivCommand,
  coverageCommand,
  sbyCommand,
  exportCommand,
  ...batchCommands([checkCommand, autocheckCommand, equivCommand]),
];

/** Does what the arguments say, and resolves to the exit code. */
export function runCommandLine(args: readonly string[], interrupt: AbortSignal): Promise<number> {
  return orError(args, () => {
    const invocation = parseArguments(args, COMMANDS, printNote);
    if (!invocation) return EXIT.passed;
    const { command, operands, parsed } = invocation;
    if (!parsed.watch) return command.run(operands, parsed, interrupt);
    // Each round reads the arguments anew, since a list of files may have changed too.
    const round = (onReport: (report: Report) => void): Promise<number> => {
      const again = parseArguments(args, COMMANDS)!;
      return command.run(again.operands, { ...again.parsed, startedAt: performance.now() }, interrupt, onReport);
    };
    return watch((onReport) => orError(args, () => round(onReport)), interrupt);
  });
}

async function orError(args: readonly string[], action: () => number | Promise<number>): Promise<number> {
  try {
    return await action();
  } catch (error) {
    for (const path of reportFilesIn(args)) removeOldReport(path);
    return printError(error);
  }
}

/** They are sought without the parser, which may be what refused the arguments. */
function reportFilesIn(args: readonly string[]): string[] {
  return args.flatMap((argument, index) => {
    const [isReport, path = args[index + 1]] = /^--(?:junit|html|sarif)(?:=(.*))?$/s.exec(argument) ?? [];
    return isReport && path ? path : [];
  });
}
