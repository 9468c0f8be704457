import { EXIT } from '../report/report.js';
import { autocheckCommand } from './autocheck.js';
import { batchCommands } from './batch.js';
import { checkCommand } from './check.js';
import { printError } from './console.js';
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

async function main(): Promise<number> {
  try {
    const invocation = parseArguments(process.argv.slice(2), COMMANDS);
    if (!invocation) return EXIT.passed;
    const interrupt = new AbortController();
    // Only the first signal is caught, so a second one ends the process at once.
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interrupt.abort());
    return await invocation.command.run(invocation.operands, invocation.parsed, interrupt.signal);
  } catch (error) {
    return printError(error);
  }
}

// A reader that has closed the pipe changes no verdict, and so no exit code.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

// The exit is explicit because a worker deep inside a solver may take its time to end.
void main().then((code) => process.stderr.write('', () => process.stdout.write('', () => process.exit(code))));
