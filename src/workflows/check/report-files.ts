import { getOrMake } from '../../base/maps.js';
import type { Model } from '../../ir/model.js';
import { ChosenFile } from '../../report/chosen-file.js';
import { htmlText } from '../../report/html/page.js';
import { junitText } from '../../report/junit.js';
import type { PropertyReport, Report } from '../../report/report.js';
import type { Waveform } from '../../report/waveform.js';
import { InputError, orRefusal } from '../../source/diagnostics.js';
import { readText } from '../../source/files.js';
import type { CheckOptions } from './options.js';

/** The files of `--html` and `--junit`. Their names are checked when the run starts. */
export class ReportFiles {
  private readonly html?: ChosenFile;
  private readonly junit?: ChosenFile;
  private readonly waveforms = new Map<PropertyReport, Waveform>();

  constructor(private readonly options: CheckOptions) {
    if (options.html !== undefined) this.html = new ChosenFile('--html', options.html, ['.html', '.htm']);
    if (options.junit !== undefined) this.junit = new ChosenFile('--junit', options.junit, ['.xml']);
  }

  get showsWaveforms(): boolean {
    return this.html !== undefined;
  }

  addWaveform(entry: PropertyReport, waveform: Waveform): void {
    if (this.html) this.waveforms.set(entry, waveform);
  }

  /** A file that cannot be written costs no verdict. */
  write(report: Report, model: Model | undefined, warn: (message: string) => void): void {
    const files = new Map<string, string[] | InputError>();
    const read = (file: string): string[] => (this.options.sources?.[file] ?? readText(file)).split('\n');
    const linesOf = (file: string): string[] | undefined => {
      const lines = getOrMake(files, file, () => orRefusal(() => read(file)));
      return lines instanceof InputError ? undefined : lines;
    };
    const attempt = (write: () => void): void => {
      const refusal = orRefusal(write);
      if (refusal instanceof InputError) warn(refusal.diagnostics[0].message);
    };
    const content = { waveforms: this.waveforms, clocks: model?.clocks ?? [], linesOf };
    attempt(() => this.junit?.write(junitText([{ name: report.top, report }], report.seconds)));
    attempt(() => this.html?.write(htmlText(report, content)));
  }
}
