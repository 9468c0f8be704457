import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { designsInUse, newMarkPath } from './live-runs.js';
import { intactContent, labelOf, sealed, shortDigest, unlessRefused, type SealedFormat } from './seal.js';

const MAX_STEM_LENGTH = 120;

/** Writes a file whole or not at all. With `isNew` it throws `EEXIST` rather than replace one. */
export function writeAtomically(path: string, content: string | Uint8Array, isNew = false): void {
  const temporary = join(
    dirname(path),
    `.${basename(path).slice(0, MAX_STEM_LENGTH)}.${process.pid}.${Math.random().toString(36).slice(2)}`,
  );
  try {
    writeFileSync(temporary, content, { flag: 'wx' });
    if (isNew) writeFileSync(path, '', { flag: 'wx' });
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/**
 * The folder of `--out`. Each file is sealed with its subject (the command and the top module) and with a fingerprint
 * of the design. A run takes over the files that earlier runs left on its subject: those of another design no longer
 * hold and are removed, and the others may be replaced. All else stays, and a new file takes another name: files of the
 * user's, edited ones, and those of any run that overlaps this one in time.
 */
export class OutputFolder {
  /** In lower case, for file systems that ignore it. */
  private readonly taken = new Set<string>();
  /** For each name, the number that its last file needed. Its later files start there, so that they belong together. */
  private readonly attempts = new Map<string, number>();
  private label = 'none';
  private design?: string;
  private busyDesigns = new Set<string>();
  private mark?: string;

  /** `startedAt` is the start of the run, as `Date.now()` counts. */
  constructor(
    readonly path: string,
    private readonly startedAt: number,
  ) {}

  /** Removes what no longer holds. `design` is a word that changes with the design. `release` must follow. */
  claim(subject: string, design: string): void {
    const prefix = `${shortDigest(subject).slice(0, 8)}.`;
    [this.label, this.design] = [prefix + design, design];
    const names = unlessRefused(() => readdirSync(this.path)) ?? [];
    this.busyDesigns = designsInUse(this.path, names);
    for (const path of names.map((name) => join(this.path, name))) {
      const label = labelOf(path);
      if (label?.startsWith(prefix) && label !== this.label && this.isLeftOver(path, label.slice(prefix.length)))
        unlessRefused(() => rmSync(path));
    }
  }

  release(): void {
    unlessRefused(() => this.mark && rmSync(this.mark));
  }

  /** Returns the path written. `name` may be any text. */
  write(name: string, format: SealedFormat, content: string): string {
    mkdirSync(this.path, { recursive: true });
    if (this.design) writeFileSync((this.mark ??= newMarkPath(this.path, this.design)), '');
    const stem = name
      .replace(/[^\w.-]+/g, '_')
      .slice(-MAX_STEM_LENGTH)
      .replace(/^[.-]/, '_');
    for (let attempt = this.attempts.get(name) ?? 1; ; attempt++) {
      const path = join(this.path, `${stem}${attempt > 1 ? `-${attempt}` : ''}${format}`);
      if (this.taken.has(path.toLowerCase()) || !this.put(path, sealed(path, format, this.label, content))) continue;
      this.taken.add(path.toLowerCase());
      this.attempts.set(name, attempt);
      return path;
    }
  }

  /** Removes a file that this run wrote, so that a better one can take its name. */
  retract(path: string): void {
    if (intactContent(path) !== undefined) unlessRefused(() => rmSync(path));
    this.taken.delete(path.toLowerCase());
  }

  /** False where another file is in the way. */
  private put(path: string, content: string): boolean {
    const isThere = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
    const mayReplace = (): boolean =>
      labelOf(path) === this.label && (this.isLeftOver(path, this.design) || intactContent(path) === content);
    if (isThere && !mayReplace()) return false;
    try {
      writeAtomically(path, content, !isThere);
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw error;
    }
  }

  /** Whether a file is unedited, and from a run that ended before this one started. */
  private isLeftOver(path: string, design = ''): boolean {
    const written = Math.floor(lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    // A time in the future comes from another machine's clock, and says nothing.
    const isRecent = written > this.startedAt && written <= Date.now();
    return !isRecent && !this.busyDesigns.has(design) && intactContent(path) !== undefined;
  }
}
