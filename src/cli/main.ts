import { runCommandLine } from './command-line.js';
import { tuneRuntime } from './tune-runtime.js';

const interrupt = new AbortController();
// Only the first signal is caught, so a second one ends the process at once.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interrupt.abort());

// A reader that has closed the pipe changes no verdict, and so no exit code.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

tuneRuntime();

// The exit is explicit because a worker deep inside a solver may take its time to end.
void runCommandLine(process.argv.slice(2), interrupt.signal).then((code) =>
  process.stderr.write('', () => process.stdout.write('', () => process.exit(code))),
);
