import { InputError } from './diagnostics.js';
import { matchesGlob } from './glob.js';

/** The globs of one flag. */
export class NamePatterns {
  private readonly patterns: { glob: string; used: boolean }[];

  constructor(
    private readonly flag: string,
    globs: readonly string[] = [],
  ) {
    this.patterns = globs.map((glob) => ({ glob, used: false }));
  }

  matches(name: string): boolean {
    const matching = this.patterns.filter(({ glob }) => matchesGlob(glob, name));
    for (const pattern of matching) pattern.used = true;
    return matching.length > 0;
  }

  /** A misspelt name must not leave the user believing that the flag took effect. */
  requireUsed(what: string): void {
    const unused = this.patterns.find(({ used }) => !used);
    if (unused) throw new InputError(`${this.flag} '${unused.glob}' matches no ${what}`);
  }
}
