import { InputError, type Diagnostic } from '../../../source/diagnostics.js';

/** Some text of a project file, with the place that it came from. */
export interface Text {
  readonly text: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly sourceLine: string;
}

export function linesOf(file: string, contents: string): Text[] {
  const lines = contents.replace(/\n$/, '').split('\n');
  return lines.map((text, index) => ({ text, file, line: index + 1, column: 1, sourceLine: text }));
}

/** The part of `whole` that starts at `offset`. Generated text stays at the line that generated it. */
export function partOf(whole: Text, offset: number, text = whole.text.slice(offset)): Text {
  const isVerbatim = whole.sourceLine.startsWith(whole.text, whole.column - 1);
  return { ...whole, text, column: whole.column + (isVerbatim ? offset : 0) };
}

export function wordsOf(whole: Text, pattern = /\S+/g): Text[] {
  return [...whole.text.matchAll(pattern)].map(({ 0: text, index }) => partOf(whole, index, text));
}

export function diagnosticOf(severity: Diagnostic['severity'], place: Text, message: string): Diagnostic {
  const { file, line, column, sourceLine } = place;
  return { severity, message, position: { file, line, column }, sourceLine };
}

export function fail(place: Text, message: string): never {
  throw new InputError([diagnosticOf('error', place, message)]);
}
