import { InputError } from '../../../source/diagnostics.js';
import { diagnosticAt, type Origin } from '../../../source/source-map.js';

interface Conditional {
  readonly opened: Origin;
  readonly condition: string;
  active: boolean;
  /** A branch has been taken, or none can be. */
  settled: boolean;
  sawElse: boolean;
}

/** A file or a macro's expansion, being read. */
export interface Reader {
  readonly text: string;
  readonly origin: Origin;
  readonly conditionals: Conditional[];
  /** For an expansion: where the macro is used. */
  readonly outer?: Reader;
  at: number;
}

const NAME = /[ \t]*([A-Za-z_][\w$]*)/y;

export function isActive(reader: Reader): boolean {
  return reader.conditionals.at(-1)?.active ?? true;
}

export function place({ origin }: Reader, offset: number): Origin {
  return origin.collapsed ? origin : { ...origin, offset };
}

export function take(reader: Reader, pattern: RegExp): RegExpExecArray | null {
  pattern.lastIndex = reader.at;
  const match = pattern.exec(reader.text);
  if (match) reader.at = pattern.lastIndex;
  return match;
}

export function macroName(reader: Reader, here: Origin): string {
  return take(reader, NAME)?.[1] ?? fail('expected a macro name', here);
}

export function fail(message: string, origin: Origin): never {
  throw new InputError([diagnosticAt('error', message, origin)]);
}
