import { MemoryExhausted, withMemoryLimit } from '../../base/memory.js';
import { parametersWith, withParameters, type ParameterValues, type Tuning } from '../../base/parameters.js';
import { effortSpent, type Work } from '../../base/work.js';
import { interruptible } from '../../portfolio/pool/interruptible.js';
import { EXIT, type PropertyReport, type Report } from '../../report/report.js';
import { positionText, type Diagnostic, type SourcePosition } from '../../source/diagnostics.js';
import { defaultMegabytes, type RunOptions } from './options.js';
import { ReportFiles } from './report-files.js';

/** The report may come a second late; files get most of that second. */
const OVERTIME_MILLISECONDS = 550;

/** The clock and the warnings of one run. */
export class Run {
  readonly start: number;
  readonly warnings: string[] = [];
  readonly files: ReportFiles;
  /** What the user has set of the table of parameters, and the table with that. */
  readonly values: ParameterValues;
  readonly tuning: Tuning;
  stopped: Report['stopped'];
  deadline: number;

  constructor(readonly options: RunOptions) {
    this.start = options.startedAt ?? performance.now();
    this.deadline = this.start + 1000 * (options.timeout ?? Infinity);
    this.files = new ReportFiles(options, this.start);
    this.values = { ...options.tuning, ...(options.seed !== undefined && { 'run.seed': options.seed }) };
    this.tuning = parametersWith(this.values);
  }

  get seconds(): number {
    return Math.round(performance.now() - this.start) / 1000;
  }

  readonly isOver = (): boolean => {
    if (this.options.signal?.aborted) this.stop('interrupt');
    return performance.now() >= this.deadline;
  };

  get overtimeEnd(): number {
    return this.deadline + OVERTIME_MILLISECONDS;
  }

  readonly isOvertimeOver = (): boolean => this.isOver() && performance.now() >= this.overtimeEnd;

  /** For the files of one failure. Only Ctrl-C cuts those short, or much effort for it after the timeout. */
  limitForTrace(): () => boolean {
    let end: number | undefined;
    return () =>
      this.isOvertimeOver() &&
      (this.stopped === 'interrupt' || effortSpent() > (end ??= effortSpent() + this.tuning.grace.lateTraceEffort));
  }

  /** `work`, under this run's parameters. */
  *tuned<Result>(work: Work<Result>): Work<Result> {
    for (; ; yield) {
      const step = withParameters(this.tuning, () => work.next());
      if (step.done) return step.value;
    }
  }

  stop(reason: Report['stopped']): void {
    this.stopped ??= reason;
    if (reason) this.deadline = Math.min(this.deadline, performance.now());
  }

  /** Runs synchronous work that the timeout, the memory budget and Ctrl-C can stop; undefined where they did. */
  guard<Result>(action: () => Result): Result | undefined {
    const { memory = defaultMegabytes() } = this.options;
    try {
      const result = this.isOver()
        ? { stopped: 'timeout' as const }
        : withMemoryLimit(memory, () => interruptible(action, this.deadline - performance.now()));
      this.stop(result.stopped);
      return result.stopped ? undefined : result.value;
    } catch (error) {
      if (!(error instanceof MemoryExhausted)) throw error;
      this.warn(`the design does not fit in ${memory} MB; --memory sets that limit`);
      return undefined;
    }
  }

  readonly diagnose = (diagnostic: Diagnostic): void => {
    const { severity, message, position } = diagnostic;
    if (severity === 'warning') this.warnings.push(position ? `${positionText(position)}: ${message}` : message);
    this.options.onProgress?.({ kind: 'diagnostic', diagnostic });
  };

  warn(message: string, position?: SourcePosition): void {
    this.diagnose({ severity: 'warning', message, position });
  }

  /** Writes the files that hold a finished report, and returns it. */
  publish(report: Report): Report {
    this.files.write(report, (message) => this.warn(message));
    return report;
  }

  report(top: string, properties: PropertyReport[] = []): Report {
    const { seconds, stopped, warnings } = this;
    return {
      schema: 1,
      top,
      seconds,
      exit: EXIT.undecided,
      bound: this.options.bound,
      stopped,
      properties,
      assumptions: [],
      left_out: [],
      cuts: [],
      blackboxes: [],
      warnings,
      faults: [],
    };
  }
}
