import { EXIT } from '../report/report.js';
import { autocheckCommand } from './autocheck.js';
import { batchCommands } from './batch.js';
import { checkCommand } from './check.js';
import { printError, printNote } from './console.js';
import { exportCommand } from './export.js';
import { parseArguments } from './parse.js';
import { sbyCommand } from './sby.js';

const COMMANDS = [
  checkCommand,
  autocheckCommand,
  sbyCommand,
  exportCommand,
  ...batchCommands([checkCommand, autocheckCommand]),
];

/** Does what the arguments say, and resolves to the exit code. */
export async function runCommandLine(args: readonly string[], interrupt: AbortSignal): Promise<number> {
  try {
    const invocation = parseArguments(args, COMMANDS, printNote);
    return invocation ? await invocation.command.run(invocation.operands, invocation.parsed, interrupt) : EXIT.passed;
  } catch (error) {
    return printError(error);
  }
}
