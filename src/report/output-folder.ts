import { closeSync, lstatSync, mkdirSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const LONGEST_STEM = 120;

/** Writes a file whole or not at all. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const temporary = join(
    dirname(path),
    `.${basename(path).slice(0, LONGEST_STEM)}.${process.pid}.${Math.random().toString(36).slice(2)}`,
  );
  try {
    writeFileSync(temporary, content, { flag: 'wx' });
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** The folder of `--out`. A file there is replaced only if it opens with the mark of its kind, as rtlprove's own do. */
export class OutputFolder {
  /** In lower case, for file systems that ignore it. */
  private readonly taken = new Set<string>();

  constructor(readonly path: string) {}

  /** Returns the path written. `name` may be any text. */
  write(name: string, extension: string, mark: string, content: string): string {
    mkdirSync(this.path, { recursive: true });
    const stem = name
      .replace(/[^\w.-]+/g, '_')
      .replace(/^[.-]/, '_')
      .slice(-LONGEST_STEM)
      .replace(/^[.-]/, '_');
    for (let attempt = 1; ; attempt++) {
      const path = join(this.path, `${stem}${attempt > 1 ? `-${attempt}` : ''}${extension}`);
      if (this.taken.has(path.toLowerCase()) || !isReplaceable(path, mark)) continue;
      this.taken.add(path.toLowerCase());
      writeAtomically(path, content);
      return path;
    }
  }
}

function isReplaceable(path: string, mark: string): boolean {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (!status?.isFile()) return status === undefined;
  const opening = Buffer.alloc(mark.length);
  try {
    const descriptor = openSync(path, 'r');
    readSync(descriptor, opening);
    closeSync(descriptor);
  } catch {
    return false;
  }
  return opening.toString('latin1') === mark;
}
