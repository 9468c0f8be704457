import { EXIT } from '../report/report.js';
import { runCommandLine } from './command-line.js';
import { flushed, outputFailure, watchOutput } from './standard-output.js';

async function main(): Promise<void> {
  const interrupt = new AbortController();
  // Only the first signal is caught, so a second one ends the process at once.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interrupt.abort());
  watchOutput();

  const code = await runCommandLine(process.argv.slice(2), interrupt.signal);
  const failure = await outputFailure();
  if (failure) process.stderr.write(`rtlprove: error: cannot write to standard output: ${failure.message}\n`);
  await flushed(process.stderr);
  // The exit is explicit because a worker deep inside a solver may take its time to end.
  process.exit(failure && code !== EXIT.fault ? EXIT.badInput : code);
}

void main();
