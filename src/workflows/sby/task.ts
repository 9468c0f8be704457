// One task, from its lines to its status file.
import { join } from 'node:path';
import type { Pool } from '../../portfolio/pool/pool.js';
import { junitText } from '../../report/junit.js';
import { jsonText, type PropertyReport } from '../../report/report.js';
import { detailText, printable } from '../../report/terminal.js';
import { formatDiagnostic, InputError, orRefusal, type Diagnostic } from '../../source/diagnostics.js';
import { Run } from '../check/run.js';
import { checkTask, type Outcome } from './check-task.js';
import { diagnosticOf, type Text } from './script/lines.js';
import type { SbyOptions, SbyTaskResult } from './options.js';
import type { Sections } from './sections.js';
import { settingsOf, STATUS_EXITS, type SbyStatus, type Settings } from './settings.js';
import { gatherSources, Origins, writeSources, type SourceCopy } from './source-files.js';
import { summaryOf } from './summary.js';
import { ENGINE_FOLDER } from './traces.js';
import { onDisk, WorkFolder } from './work-folder.js';

export interface Task {
  readonly name?: string;
  readonly lines: readonly Text[];
  readonly sections: Sections;
  readonly expected: SbyStatus[];
  readonly directory: string;
  /** Of its JUnit file. */
  readonly title: string;
  /** The directory already holds the configuration and the sources. */
  readonly isRerun: boolean;
}

export function logLine(directory: string | undefined, message: string): string {
  const time = new Date().toTimeString().slice(0, 8).replace(/^0/, ' ');
  return printable(`SBY ${time} ${directory === undefined ? '' : `[${directory}] `}${message.replaceAll('\t', ' ')}`);
}

export class TaskRun {
  private readonly folder: WorkFolder;
  private readonly sources: string;
  private readonly start = performance.now();
  private readonly usage = process.cpuUsage();
  private origins = new Origins('', []);

  constructor(
    private readonly task: Task,
    private readonly options: SbyOptions,
    private readonly threads: { readonly pool: Pool; readonly remark?: string },
  ) {
    this.folder = new WorkFolder(task.directory);
    this.sources = join(task.directory, 'src');
  }

  /** `canceller` is a task whose end makes this one needless. Rejects only where the directory cannot be had. */
  async run(canceller?: string): Promise<SbyTaskResult> {
    const { task, folder, options } = this;
    const gathered = orRefusal(() => (task.isRerun ? [] : gatherSources(task.sections, task.directory)));
    for (const remark of task.isRerun ? folder.reclaim(options.force) : folder.claim(options)) this.log(remark);
    let outcome: Outcome;
    try {
      if (gathered instanceof InputError) throw gathered;
      const settings = this.prepare(gathered);
      if (options.setup) {
        this.log('SETUP COMPLETE (rc=0)');
        return {
          name: task.name,
          status: 'UNKNOWN',
          expected: task.expected,
          exit: 0,
          directory: task.directory,
          seconds: 0,
        };
      }
      outcome = canceller
        ? { status: 'CANCELLED', remarks: [`cancelled by ${canceller}`] }
        : await this.check(settings);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const diagnostic of error.diagnostics) this.diagnose(this.origins.diagnostic(diagnostic));
      outcome = { status: 'ERROR' };
    }
    return this.conclude(outcome);
  }

  private prepare(copies: readonly SourceCopy[]): Settings {
    const { task, folder } = this;
    this.origins = new Origins(this.sources, copies);
    if (!task.isRerun) {
      folder.write('config.sby', task.lines.map(({ text }) => `${text}\n`).join(''));
      writeSources(folder, copies);
    }
    return settingsOf(task.sections, task.lines[0], this.note);
  }

  private async check(settings: Settings): Promise<Outcome> {
    const { task, folder, origins } = this;
    const { memory, engine, shortest, signal, timeout = settings.timeout, onProgress } = this.options;
    const out = onDisk(`write to '${folder.path}'`, () => folder.makeFolder(ENGINE_FOLDER));
    const { pool, remark } = this.threads;
    const run = new Run({
      ...{ pool, memory, engine, shortest, signal, timeout, out },
      startedAt: this.start,
      onProgress: (event) => (event.kind === 'diagnostic' ? this.diagnose(event.diagnostic) : onProgress?.(event)),
    });
    if (remark) this.log(remark);
    const { script } = task.sections;
    const end = script.findLast(({ text }) => text.trim()) ?? task.lines[0];
    const log = (message: string): void => this.log(message);
    return await checkTask({ script, end, settings, expected: task.expected, folder, origins, run, log });
  }

  private conclude({ status, report, remarks }: Outcome): SbyTaskResult {
    const {
      task: { name, expected, directory, title },
      folder,
      options,
    } = this;
    const { user, system } = process.cpuUsage(this.usage);
    const seconds = { clock: Math.round(performance.now() - this.start) / 1000, process: (user + system) / 1e6 };
    const isCutShort = status === 'UNKNOWN' && options.signal?.aborted;
    const exit = expected.includes(status) && !isCutShort ? 0 : STATUS_EXITS[status];
    if (report) report.exit = exit;
    const summary = summaryOf(status, seconds, report, remarks);
    for (const line of report?.properties.flatMap(tableOf) ?? []) this.log(line);
    for (const line of summary) this.log(`summary: ${line}`);
    // Undecided properties are no error in a task that expects to leave them so.
    const isAnswer = status === 'PASS' || status === 'FAIL';
    const message = `Task returned status ${status}. Expected values were: ${expected.join(' ')}`;
    const files = {
      ...(report && { 'report.json': jsonText(report) }),
      [`${title}.xml`]: junitText(
        [{ name: title, report: isAnswer || exit !== 0 ? report : undefined, outcome: { exit, message } }],
        seconds.clock,
      ),
      [status]: summary.map((line) => `${line}\n`).join(''),
      status: `${status} ${exit} ${Math.floor(seconds.process)}\n`,
    };
    for (const [file, content] of Object.entries(files)) {
      const error = orRefusal(() => folder.write(file, content));
      if (error instanceof InputError) this.diagnose({ ...error.diagnostics[0], severity: 'warning' });
    }
    this.log(`DONE (${status}, rc=${exit})`);
    return { name, status, expected, exit, directory, seconds: seconds.clock, report };
  }

  private readonly note = (place: Text, message: string): void => this.diagnose(diagnosticOf('note', place, message));

  private diagnose(diagnostic: Diagnostic): void {
    for (const line of formatDiagnostic(diagnostic).split('\n')) this.log(line);
  }

  private log(message: string): void {
    const line = logLine(this.task.directory, message);
    this.folder.log(line);
    this.options.onLog?.(line);
  }
}

/** The last steps of a failure. */
function tableOf(property: PropertyReport): string[] {
  const { name, status, table } = property;
  return status === 'failed' && table
    ? [
        `${name}:`,
        ...detailText({ ...property, trace: undefined, testbench: undefined })
          .split('\n')
          .map((line) => `  ${line}`),
      ]
    : [];
}
