import { lastAtOrBefore } from '../base/search.js';
import type { Diagnostic, SourcePosition } from './diagnostics.js';

export class SourceFile {
  private lineStarts: number[] | undefined;
  /** `line` directives: from `offset` on, lines are reported as those of another file. */
  private readonly renamings: { offset: number; file: string; line: number }[] = [];

  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  rename(offset: number, file: string, line: number): void {
    this.renamings.push({ offset, file, line });
  }

  position(offset: number): SourcePosition {
    const index = this.lineIndex(offset);
    const column = offset - this.starts()[index] + 1;
    const renaming = this.renamings.findLast((each) => each.offset <= offset);
    if (!renaming) return { file: this.name, line: index + 1, column };
    return { file: renaming.file, line: renaming.line + index - this.lineIndex(renaming.offset), column };
  }

  lineAt(offset: number): string {
    const end = this.text.indexOf('\n', offset);
    return this.text.slice(this.starts()[this.lineIndex(offset)], end < 0 ? undefined : end);
  }

  private lineIndex(offset: number): number {
    const starts = this.starts();
    return lastAtOrBefore(starts.length, (index) => starts[index], offset);
  }

  private starts(): number[] {
    if (!this.lineStarts) {
      this.lineStarts = [0];
      for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1))
        this.lineStarts.push(at + 1);
    }
    return this.lineStarts;
  }
}

/** One step of how text came to be read: a macro's expansion or a file's inclusion. */
export interface Provenance {
  readonly message: string;
  readonly file?: SourceFile;
  readonly offset: number;
  readonly outer?: Provenance;
}

export interface Origin {
  readonly file: SourceFile;
  readonly offset: number;
  /** All of the text stands at `offset`, as a macro's expansion stands at its call. */
  readonly collapsed: boolean;
  readonly provenance?: Provenance;
}

const LONGEST_CHAIN = 8;

/** Numbers every character of preprocessed text, so that one integer locates anything in any file. */
export class SourceMap {
  private readonly starts: number[] = [];
  private readonly origins: Origin[] = [];
  size = 0;

  append(length: number, origin: Origin): void {
    this.starts.push(this.size);
    this.origins.push(origin);
    this.size += length;
  }

  position(at: number): SourcePosition {
    const { file, offset } = this.origin(at);
    return file.position(offset);
  }

  file(at: number): SourceFile {
    return this.origin(at).file;
  }

  diagnostic(severity: Diagnostic['severity'], message: string, at: number): Diagnostic {
    return diagnosticAt(severity, message, this.origin(at));
  }

  private origin(at: number): Origin {
    const index = lastAtOrBefore(this.starts.length, (each) => this.starts[each], at);
    const origin = this.origins[index];
    return origin.collapsed ? origin : { ...origin, offset: origin.offset + at - this.starts[index] };
  }
}

export function diagnosticAt(
  severity: Diagnostic['severity'],
  message: string,
  { file, offset, provenance }: Omit<Origin, 'collapsed'>,
): Diagnostic {
  const notes: Diagnostic[] = [];
  for (let step = provenance; step && notes.length < LONGEST_CHAIN; step = step.outer) {
    const place = step.file && { position: step.file.position(step.offset), sourceLine: step.file.lineAt(step.offset) };
    notes.push({ severity: 'note', message: step.message, ...place });
  }
  return { severity, message, position: file.position(offset), sourceLine: file.lineAt(offset), notes };
}
