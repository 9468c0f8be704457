import { getOrMake } from '../../base/maps.js';
import { fingerprintOf } from '../../ir/fingerprint.js';
import type { Model } from '../../ir/model.js';
import { ChosenFile } from '../../report/chosen-file.js';
import type { PageWaveform } from '../../report/html/page-trace.js';
import { htmlText } from '../../report/html/page.js';
import { junitText } from '../../report/junit.js';
import { OutputFolder } from '../../report/output-folder.js';
import { EXIT, type PropertyReport, type Report } from '../../report/report.js';
import { sarifText } from '../../report/sarif.js';
import { InputError, orRefusal } from '../../source/diagnostics.js';
import { readText } from '../../source/files.js';
import type { CheckOptions } from './options.js';
import { StoreFile } from './store-file.js';

const DEFAULT_FOLDER = 'rtlprove-out';

/** The output folder, and the files of `--html`, `--junit` and `--sarif`, whose names are checked when the run starts. */
export class ReportFiles {
  readonly folder?: OutputFolder;
  private store?: StoreFile;
  private readonly sources = new Map<string, string[] | InputError>();
  private readonly html?: ChosenFile;
  private readonly junit?: ChosenFile;
  private readonly sarif?: ChosenFile;
  private readonly further: (() => void)[] = [];
  private readonly waveforms = new Map<PropertyReport, PageWaveform>();

  /** `start` is the run's, as `performance.now()` counts. */
  constructor(
    private readonly options: CheckOptions,
    start: number,
  ) {
    const { out = DEFAULT_FOLDER } = options;
    if (out !== false) this.folder = new OutputFolder(out, Math.ceil(Date.now() - (performance.now() - start)) + 1);
    if (options.html !== undefined) this.html = new ChosenFile('--html', options.html, ['.html', '.htm']);
    if (options.junit !== undefined) this.junit = new ChosenFile('--junit', options.junit, ['.xml']);
    if (options.sarif !== undefined)
      this.sarif = new ChosenFile('--sarif', options.sarif, ['.sarif'], [], /"seal": "rtlprove seal report /);
  }

  /** Does `work`, which writes the files of a model, after removing those that `command` left of its earlier versions. */
  async renewing<Result>(command: string, model: Model, work: () => Promise<Result>): Promise<Result> {
    this.folder?.claim(`${command} ${model.top}`, fingerprintOf(model));
    this.store = this.folder && new StoreFile(this.folder.path, command, model.top, this.options);
    try {
      return await work();
    } finally {
      this.folder?.release();
    }
  }

  /** The store goes to the first check of a model. Later ones only take up what that has left open. */
  takeStore(): StoreFile | undefined {
    const { store } = this;
    this.store = undefined;
    return store;
  }

  get showsWaveforms(): boolean {
    return this.html !== undefined;
  }

  addWaveform(entry: PropertyReport, waveform: PageWaveform): void {
    if (this.html) this.waveforms.set(entry, waveform);
  }

  /** Has more files written with the report. A writer that fails throws an `InputError`. */
  addWriters(writers: readonly (() => void)[]): void {
    this.further.push(...writers);
  }

  /** Of a source file, if it can still be read. */
  readonly linesOf = (file: string): string[] | undefined => {
    const read = (): string[] => (this.options.sources?.[file] ?? readText(file)).split('\n');
    const lines = getOrMake(this.sources, file, () => orRefusal(read));
    return lines instanceof InputError ? undefined : lines;
  };

  /** A file that cannot be written costs no verdict, but the exit code says that it is missing. */
  write(report: Report, warn: (message: string) => void): void {
    const attempt = (write: () => void): void => {
      const refusal = orRefusal(write);
      if (!(refusal instanceof InputError)) return;
      warn(refusal.diagnostics[0].message);
      if (report.exit !== EXIT.fault) report.exit = EXIT.badInput;
    };
    const content = { waveforms: this.waveforms, linesOf: this.linesOf };
    this.further.forEach(attempt);
    attempt(() => this.junit?.write(junitText([{ name: report.top, report }], report.seconds)));
    attempt(() => this.sarif?.write(sarifText(report)));
    attempt(() => this.html?.write(htmlText(report, content)));
  }
}
