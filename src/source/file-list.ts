// The words of a file list, which simulators read much as a shell would.
import { failAt, type Place } from './diagnostics.js';
import { readText } from './files.js';

export interface ListWord {
  /** Without its quotes and escapes, and with its variables replaced. */
  readonly text: string;
  /** The same, split at each `+` that is neither quoted nor escaped, as `+define+A+B` needs. */
  readonly fields: readonly string[];
  /** Where it stands in a file list. */
  readonly place?: Place;
}

/** A lone `'` belongs to a number such as `8'hff`, so only `'"` opens a quotation with it. */
const WORD = /(?:\/\/|#).*|(?:\\[^\w]|'"[^']*'|"(?:\\.|[^"\\])*"|\S)+/gs;
/** A backslash before a letter or a dot is part of a Windows path. */
const PIECE = /\\([^\w.])|'("[^']*)'|"((?:\\.|[^"\\])*)"|\$(?:\{\w+\}|\(\w+\)|\w+)|[^]/gs;
const ESCAPE_OR_VARIABLE = /\\(["\\$])|\$(?:\{\w+\}|\(\w+\)|\w+)/g;

/** An argument of the command line, which a shell has unquoted already. */
export const plainWord = (text: string): ListWord => ({ text, fields: text.split('+') });

export function readFileList(file: string): ListWord[] {
  const text = readText(file).replace(/(?<=^|\s)\/\*[^]*?\*\//g, (comment) => comment.replace(/[^\n]/g, ' '));
  return text
    .split('\n')
    .flatMap((sourceLine, line) =>
      [...sourceLine.trimEnd().matchAll(WORD)]
        .filter(([raw]) => !/^(\/\/|#|\\$)/.test(raw))
        .map(({ 0: raw, index }) => wordOf(raw, { position: { file, line: line + 1, column: index + 1 }, sourceLine })),
    );
}

function wordOf(raw: string, place: Place): ListWord {
  const variable = (reference: string): string => {
    const name = reference.replace(/\W/g, '');
    return process.env[name] ?? failAt(place, `the environment variable ${name} is not set`);
  };
  // Only Icarus Verilog has this form, and there the quotes make the value a string.
  const keepsQuotes = raw.startsWith('+parameter+');
  const fields = [''];
  for (const [piece, escaped, single, double] of raw.matchAll(PIECE)) {
    if (piece === '"') failAt(place, 'this quotation is not closed on its line');
    const quoted = (keepsQuotes && double !== undefined ? piece : double)?.replace(
      ESCAPE_OR_VARIABLE,
      (whole, character?: string) => character ?? variable(whole),
    );
    if (piece === '+') fields.push('');
    else fields[fields.length - 1] += escaped ?? single ?? quoted ?? (/^\$./s.test(piece) ? variable(piece) : piece);
  }
  return { text: fields.join('+'), fields, place };
}
