import { InputError, type Diagnostic } from '../source/diagnostics.js';
import type { SourceMap } from '../source/source-map.js';
import { MAX_ERRORS, SourceError, withinStack } from './errors.js';

/** Turns errors and warnings at offsets into diagnostics. A place is reported once, however many instances share it. */
export class Reporter {
  private readonly errors: Diagnostic[] = [];
  private readonly seen = new Set<string>();

  constructor(
    readonly map: SourceMap,
    private readonly emit: (diagnostic: Diagnostic) => void,
  ) {}

  warn(at: number, message: string, severity: 'warning' | 'note' = 'warning'): void {
    if (this.isNew(`${severity} ${at}`)) this.emit(this.map.diagnostic(severity, message, at));
  }

  /** Runs `work`; if the user's code makes it fail, keeps the error and goes on. */
  attempt<Result>(at: number, instance: readonly string[], work: () => Result): Result | undefined {
    try {
      return withinStack(at, work);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.collect(error, instance);
      return undefined;
    }
  }

  throwIfFailed(): void {
    if (this.errors.length > 0) throw new InputError(this.errors);
  }

  private collect(error: SourceError, instance: readonly string[]): void {
    if (error.reported || !this.isNew(`error ${error.at}`)) return;
    error.reported = true;
    const diagnostic = this.map.diagnostic('error', error.message, error.at);
    const remarks =
      instance.length > 1 ? [...error.notes, { message: `in instance '${instance.join('.')}'` }] : error.notes;
    const notes = remarks.map(({ message, at }): Diagnostic =>
      at === undefined ? { severity: 'note', message } : this.map.diagnostic('note', message, at),
    );
    this.errors.push({ ...diagnostic, notes: [...(diagnostic.notes ?? []), ...notes] });
    if (this.errors.length >= MAX_ERRORS) this.throwIfFailed();
  }

  private isNew(key: string): boolean {
    return this.seen.size < this.seen.add(key).size;
  }
}
