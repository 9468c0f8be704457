/** A place in a user's file. Lines and columns count from 1. */
export interface SourcePosition {
  file: string;
  line: number;
  column: number;
}

export interface Diagnostic {
  severity: 'error' | 'warning' | 'note';
  message: string;
  position?: SourcePosition;
  /** The text of the line that `position` is on. */
  sourceLine?: string;
  notes?: Diagnostic[];
}

/** Bad input or usage: the user's to mend, as opposed to a fault in rtlprove. */
export class InputError extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(problem: Diagnostic[] | string) {
    const diagnostics: Diagnostic[] = typeof problem === 'string' ? [{ severity: 'error', message: problem }] : problem;
    super(diagnostics.map(headline).join('\n'));
    this.name = 'InputError';
    this.diagnostics = diagnostics;
  }
}

export type Place = Pick<Diagnostic, 'position' | 'sourceLine'>;

export function failAt(place: Place | undefined, message: string): never {
  throw new InputError([{ severity: 'error', message, ...place }]);
}

/** The result of `work`, or the `InputError` that it throws. */
export function orRefusal<Result>(work: () => Result): Result | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Runs `work`, and has `fail` give a place to an `InputError` that comes without one. */
export function located<Result>(work: () => Result, fail: (message: string) => never): Result {
  const result = orRefusal(work);
  if (!(result instanceof InputError)) return result;
  const [{ position, message }] = result.diagnostics;
  if (position) throw result;
  return fail(message);
}

export const positionText = ({ file, line, column }: SourcePosition): string => `${file}:${line}:${column}`;

/** Generated code has very long lines; only this much around the caret is shown. */
const EXCERPT_WIDTH = 160;

function headline({ severity, message, position }: Diagnostic): string {
  const place = position ? `${positionText(position)}: ` : '';
  return `${place}${severity}: ${message}`;
}

function excerpt(line: string, column: number): string[] {
  const start = line.length > EXCERPT_WIDTH ? Math.max(0, column - 1 - EXCERPT_WIDTH / 2) : 0;
  // Control characters in a source file must not reach the terminal.
  const text = line.slice(start, start + EXCERPT_WIDTH).replace(/[^\P{Cc}\t]/gu, ' ');
  const indent = text.slice(0, column - 1 - start).replace(/[^\t]/g, ' ');
  return [`  ${text}`, `  ${indent}^`];
}

/** `file:line:column: severity: message`, the source line with a caret, then the notes. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { position, sourceLine, notes = [] } = diagnostic;
  const source = position && sourceLine !== undefined ? excerpt(sourceLine, position.column) : [];
  return [headline(diagnostic), ...source, ...notes.map(formatDiagnostic)].join('\n');
}
