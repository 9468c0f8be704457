import { EXIT, isFailure, jsonText, type Report } from '../report/report.js';
import { printable, terminalText, type TerminalOptions } from '../report/terminal.js';
import { describeVerdict, MAX_LISTED } from '../report/verdict-lines.js';
import { formatDiagnostic, InputError, type Diagnostic } from '../source/diagnostics.js';
import type { Progress } from '../workflows/check/options.js';
import type { Parsed } from './flags.js';
import { print } from './standard-output.js';

/** A run that ends sooner needs no progress: its report says it all. */
const QUIET_MILLISECONDS = 1000;
const PIPED_STATUS_MILLISECONDS = 10_000;
const CLEAR_LINE = '\r\u001b[K';

/** Shows diagnostics and progress on standard error: one live line on a terminal, plain lines in a pipe. */
export class ProgressDisplay {
  private readonly isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private hasLine = false;
  private lastStatus = 0;
  private passes = 0;

  /** `start` is the run's, as `performance.now()` counts. */
  constructor(private readonly start = 0) {}

  readonly show = (event: Progress): void => {
    if (event.kind === 'diagnostic') return this.print(formatDiagnostic(event.diagnostic));
    const now = performance.now() - this.start;
    const stamp = `[${(now / 1000).toFixed(1)} s]`;
    if (now < QUIET_MILLISECONDS) return;
    // The line of status counts the passes of a large run.
    if (event.kind === 'verdict' && !isFailure(event.property) && ++this.passes > MAX_LISTED) return;
    if (event.kind === 'verdict')
      return this.print(
        printable(
          `${stamp} ${event.property.status} ${event.property.name} ${describeVerdict(event.property)}`.trimEnd(),
        ),
      );
    const depth = event.depth >= 0 ? `, the rest clean up to step ${event.depth}` : '';
    const line = `${stamp} ${event.decided} of ${event.total} decided${depth}; at work: ${event.engines.join(', ')}`;
    if (this.isLive) {
      process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
      this.hasLine = true;
    } else if (now - this.lastStatus >= PIPED_STATUS_MILLISECONDS) {
      this.lastStatus = now;
      this.print(line);
    }
  };

  clear(): void {
    if (this.hasLine) process.stderr.write(CLEAR_LINE);
    this.hasLine = false;
  }

  private print(line: string): void {
    this.clear();
    process.stderr.write(`${line}\n`);
  }
}

export function usesColor(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  return !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY === true && TERM !== 'dumb');
}

/** Prints a report as `--json` and `--stats` ask, and returns its exit code. */
export function printReport(
  report: Report,
  parsed: Parsed,
  text = (layout: TerminalOptions): string => terminalText(report, layout),
): number {
  for (const fault of report.faults) process.stderr.write(`rtlprove: internal error: ${fault}\n`);
  const layout = { color: usesColor(), columns: process.stdout.columns || 120, stats: parsed.stats === true };
  print(parsed.json ? jsonText(report) : text(layout));
  return report.exit;
}

/** Prints what was thrown, and returns its exit code. */
export function printError(error: unknown): number {
  if (!(error instanceof InputError)) {
    process.stderr.write(`rtlprove: internal error: ${error instanceof Error ? error.stack : String(error)}\n`);
    return EXIT.fault;
  }
  for (const diagnostic of error.diagnostics)
    process.stderr.write(`${diagnostic.position ? '' : 'rtlprove: '}${formatDiagnostic(diagnostic)}\n`);
  return EXIT.badInput;
}

export function printNote(note: Diagnostic): void {
  process.stderr.write(`${printable(formatDiagnostic(note))}\n`);
}
