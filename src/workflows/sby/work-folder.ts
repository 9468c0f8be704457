import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { unlessRefused } from '../../report/seal.js';
import { InputError } from '../../source/diagnostics.js';

/** Lists the files that a run wrote, each with a hash of what it wrote. */
const MANIFEST = '.rtlprove-files';
const MANIFEST_MARK = '# The files that rtlprove sby wrote here. With -f it removes these, unless they have changed.\n';
const LOG_FILE = 'logfile.txt';

const hashOf = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');
const statusOf = (path: string): fs.Stats | undefined => fs.lstatSync(path, { throwIfNoEntry: false });
const opensWith = (path: string, mark: string): boolean =>
  statusOf(path)?.isFile() === true && fs.readFileSync(path, 'utf8').startsWith(mark);

/** Links count as files, and are not followed. */
function filesUnder(folder: string): string[] {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)]));
}

/** Node's recursive `mkdir` never ends where a file system answers a new name with "no such file". */
function makeWithParents(path: string): void {
  if (fs.existsSync(path)) return;
  if (dirname(path) !== path) makeWithParents(dirname(path));
  fs.mkdirSync(path);
}

/** `work`, with a refusal by the file system as an error of the user's to mend. */
export function onDisk<Result>(what: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`cannot ${what}: ${message}`);
  }
}

/** The folder of one task. Only files that an earlier run wrote, and that nobody has changed, are ever removed. */
export class WorkFolder {
  private readonly logged = createHash('sha256');

  constructor(readonly path: string) {}

  /** Makes the folder ready, as `-f` and `-b` ask. Returns what there is to say about it. */
  claim({ force, backup }: { force?: boolean; backup?: boolean }): string[] {
    return onDisk(`use the directory '${this.path}'`, () => {
      const { path } = this;
      const isUsed = fs.existsSync(path) && filesUnder(path).length > 0;
      const [isOurs, isTheirs] = [this.isOurs(), this.isOfSymbiYosys()];
      if (isUsed && !isOurs && !isTheirs)
        throw new InputError(
          `'${path}' holds files and is not a work directory, so it is left alone; name another with -d or --prefix`,
        );
      if (isUsed && !force && !backup)
        throw new InputError(`the directory '${path}' already exists; use -f to overwrite it`);
      // There is no telling which files in a directory of SymbiYosys are the user's.
      const remarks = !isUsed ? [] : backup || !isOurs ? [this.moveAside()] : this.clear(() => true);
      this.open();
      return remarks;
    });
  }

  /** For a second run on the `config.sby` and `src` that the folder holds. */
  reclaim(force = false): string[] {
    return onDisk(`use the directory '${this.path}'`, () => {
      if (!this.isOurs()) throw new InputError(`'${this.path}' is not a work directory that rtlprove made`);
      if (!force && statusOf(join(this.path, 'status')))
        throw new InputError(`'${this.path}' already has a result; use -f to run it again`);
      const remarks = this.clear((name) => name !== 'config.sby' && !name.startsWith(`src${sep}`));
      this.open();
      return remarks;
    });
  }

  /** Writes a new file, and returns its path. */
  write(name: string, content: string | Uint8Array): string {
    const path = join(this.path, name);
    onDisk(`write '${path}'`, () => {
      this.makeFolder(dirname(name));
      if (statusOf(path))
        throw new InputError(`'${path}' is in the way, and is not as rtlprove wrote it; move it away`);
      this.record(name, hashOf(content));
      try {
        fs.writeFileSync(path, content, { flag: 'wx' });
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') fs.rmSync(path, { force: true });
        throw error;
      }
    });
    return path;
  }

  /** Counts a file that another part of this run has written. */
  adopt(path: string): void {
    onDisk(`read '${path}'`, () => this.record(relative(this.path, path), hashOf(fs.readFileSync(path))));
  }

  /** The log can be followed while it grows. A log that cannot be written costs no verdict. */
  log(line: string): void {
    unlessRefused(() => {
      fs.appendFileSync(join(this.path, LOG_FILE), `${line}\n`);
      this.record(LOG_FILE, this.logged.update(`${line}\n`).copy().digest('hex'));
    });
  }

  makeFolder(name: string): string {
    let path = this.path;
    for (const part of name.split(sep).filter((each) => each !== '.')) {
      const status = statusOf((path = join(path, part)));
      if (!status) fs.mkdirSync(path);
      else if (!status.isDirectory()) throw new InputError(`'${path}' is in the way of a directory; move it away`);
    }
    return path;
  }

  private open(): void {
    makeWithParents(this.path);
    if (!this.isOurs()) fs.writeFileSync(join(this.path, MANIFEST), MANIFEST_MARK, { flag: 'wx' });
    this.write(LOG_FILE, '');
  }

  private record(name: string, hash: string): void {
    fs.appendFileSync(join(this.path, MANIFEST), `${entryOf(name, hash)}\n`);
  }

  private isOurs(): boolean {
    return opensWith(join(this.path, MANIFEST), MANIFEST_MARK);
  }

  private isOfSymbiYosys(): boolean {
    return opensWith(join(this.path, LOG_FILE), 'SBY ') && statusOf(join(this.path, 'config.sby')) !== undefined;
  }

  private moveAside(): string {
    for (let number = 0; ; number++) {
      const backup = `${this.path}.bak${String(number).padStart(3, '0')}`;
      if (statusOf(backup)) continue;
      fs.renameSync(this.path, backup);
      return `Moving directory '${this.path}' to '${backup}'.`;
    }
  }

  /** It goes by what the folder holds, never by the names in the list, so no list can lead it elsewhere. */
  private clear(isStale: (name: string) => boolean): string[] {
    const manifest = join(this.path, MANIFEST);
    const written = new Set(fs.readFileSync(manifest, 'utf8').split('\n'));
    const [remarks, entries]: string[][] = [[], []];
    for (const path of filesUnder(this.path).filter((each) => each !== manifest)) {
      const name = relative(this.path, path);
      const entry = statusOf(path)!.isFile() ? entryOf(name, hashOf(fs.readFileSync(path))) : undefined;
      if (!entry || !written.has(entry)) remarks.push(`Keeping '${path}', which is not as rtlprove wrote it.`);
      else if (!isStale(name)) entries.push(`${entry}\n`);
      else {
        fs.rmSync(path);
        for (let up = dirname(name); up !== '.' && fs.readdirSync(join(this.path, up)).length === 0; up = dirname(up))
          fs.rmdirSync(join(this.path, up));
      }
    }
    fs.writeFileSync(manifest, MANIFEST_MARK + entries.join(''));
    return remarks;
  }
}

const entryOf = (name: string, hash: string): string => `${hash} ${JSON.stringify(name)}`;
