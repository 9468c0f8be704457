// Where a run leaves its proofs, lemmas and traces for the next: one hidden file in the output folder for each way
// of calling rtlprove. A run that has none of its own yet starts from the newest on the same top module.

import { lstatSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

import { STORE_FORMAT, type Stored } from '../../portfolio/store/format.js';
import { writeAtomically } from '../../report/output-folder.js';
import { shortDigest, unlessRefused } from '../../report/seal.js';
import type { CheckOptions } from './options.js';

export class StoreFile {
  private readonly prefix: string;
  private readonly path: string;

  /** Whoever names an engine gets no result of another. */
  constructor(
    private readonly folder: string,
    command: string,
    top: string,
    private readonly options: CheckOptions,
  ) {
    const { engine = 'auto', settings, properties, shard, defines, parameters } = options;
    const digestOf = (...parts: unknown[]): string => shortDigest(JSON.stringify(parts)).slice(0, 12);
    this.prefix = `.store-${digestOf(top, engine, settings ?? {})}-`;
    this.path = join(
      folder,
      `${this.prefix}${digestOf(command, properties ?? [], shard, defines ?? {}, parameters ?? {})}.json`,
    );
  }

  /** Only its version has been looked at. */
  read(): Stored | undefined {
    if (this.options.fresh) return undefined;
    const text = unlessRefused(() => {
      const rank = (path: string): number => (path === this.path ? Number.MAX_VALUE : statSync(path).mtimeMs);
      const [best] = readdirSync(this.folder)
        .filter((name) => name.startsWith(this.prefix))
        .map((name) => join(this.folder, name))
        .filter(isPlainFile)
        .sort((a, b) => rank(b) - rank(a));
      return best && readFileSync(best, 'utf8');
    });
    try {
      const stored = JSON.parse(text ?? 'null') as Stored | null;
      return stored?.format === STORE_FORMAT ? stored : undefined;
    } catch {
      return undefined;
    }
  }

  /** A store that cannot be written costs only time. */
  write(stored: Stored | undefined): void {
    if (!stored || stored.facts.length + stored.traces.length === 0) return;
    unlessRefused(() => {
      mkdirSync(this.folder, { recursive: true });
      writeAtomically(this.path, JSON.stringify(stored));
    });
  }
}

const isPlainFile = (path: string): boolean => lstatSync(path).isFile();
