import { accessSync, constants, realpathSync, statSync, writeFileSync, type Stats } from 'node:fs';
import { dirname, extname } from 'node:path';
import { InputError } from '../source/diagnostics.js';
import { writeAtomically } from './output-folder.js';

/** A file that the user named for a result. It is checked before the work starts, so that no work is lost to a typo. */
export class ChosenFile {
  /** An existing file is replaced only if it has one of `extensions` and is not among `inputs`. */
  constructor(
    private readonly flag: string,
    private readonly path: string,
    extensions: readonly string[],
    inputs: readonly string[] = [],
  ) {
    const status = this.attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (path === '' || status?.isDirectory()) throw new InputError(`${flag} takes the name of a file, not '${path}'`);
    if (!status) this.attempt(() => accessSync(dirname(path), constants.W_OK));
    if (!status?.isFile() || status.size === 0) return;
    if (!extensions.includes(extname(path).toLowerCase()) || inputs.some((input) => isSameFile(input, status)))
      throw new InputError(`${flag} would replace '${path}': name another file, or one that ends in ${extensions[0]}`);
  }

  write(content: string | Uint8Array): void {
    this.attempt(() => {
      const status = statSync(this.path, { throwIfNoEntry: false });
      // A device or a pipe is written to, never replaced.
      if (status && !status.isFile()) writeFileSync(this.path, content);
      else writeAtomically(status ? realpathSync(this.path) : this.path, content);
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
