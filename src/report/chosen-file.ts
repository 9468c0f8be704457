import {
  accessSync,
  constants,
  lstatSync,
  realpathSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, extname } from 'node:path';
import { InputError } from '../source/diagnostics.js';
import { writeAtomically } from './output-folder.js';
import { intactContent, isSealedFormat, labelOf, openingOf, sealed, unlessRefused } from './seal.js';

const REPORT_LABEL = 'report';

/** Removes the report of an earlier run, unless it was edited. If this run ends without one, it must not speak for it. */
export function removeOldReport(path: string): void {
  unlessRefused(() => {
    const file = realpathSync(path);
    if (labelOf(file) !== REPORT_LABEL || intactContent(file) === undefined) return;
    // A link stays in place, and must still lead somewhere.
    if (lstatSync(path).isSymbolicLink()) truncateSync(file);
    else rmSync(file);
  });
}

/** A file that the user named for a result. It is checked before the work starts, so that no work is lost to a typo. */
export class ChosenFile {
  /** An existing file is replaced only if it has one of `extensions` or matches `opening`, and is not among `inputs`. */
  constructor(
    private readonly flag: string,
    private readonly path: string,
    private readonly extensions: readonly string[],
    inputs: readonly string[] = [],
    opening?: RegExp,
  ) {
    const status = this.attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (path === '' || status?.isDirectory()) throw new InputError(`${flag} takes the name of a file, not '${path}'`);
    if (!status) this.attempt(() => accessSync(dirname(path), constants.W_OK));
    if (!status?.isFile() || status.size === 0) return;
    const isOfKind = extensions.includes(extname(path).toLowerCase()) || opening?.test(openingOf(path) ?? '');
    if (!isOfKind || inputs.some((input) => isSameFile(input, status)))
      throw new InputError(`${flag} would replace '${path}': name another file, or one that ends in ${extensions[0]}`);
    removeOldReport(path);
  }

  write(content: string | Uint8Array): void {
    this.attempt(() => {
      const status = statSync(this.path, { throwIfNoEntry: false });
      // A device or a pipe is written to, never replaced.
      if (status && !status.isFile()) return writeFileSync(this.path, content);
      const [path, [format]] = [status ? realpathSync(this.path) : this.path, this.extensions];
      const isReport = typeof content === 'string' && isSealedFormat(format);
      writeAtomically(path, isReport ? sealed(path, format, REPORT_LABEL, content) : content);
    });
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      throw new InputError(`${this.flag} cannot write '${this.path}': ${message.split(',')[0]}`);
    }
  }
}

function isSameFile(path: string, { dev, ino }: Stats): boolean {
  try {
    const other = statSync(path);
    return other.dev === dev && other.ino === ino;
  } catch {
    return false;
  }
}
