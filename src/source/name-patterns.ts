import { InputError } from './diagnostics.js';
import { matchesGlob } from './glob.js';

/** The globs of one flag. Readers to which the same flag applies share `used`, so that one match serves for all. */
export class NamePatterns {
  constructor(
    private readonly flag: string,
    private readonly globs: readonly string[] = [],
    private readonly used = new Set<string>(),
  ) {}

  matches(name: string): boolean {
    const matching = this.globs.filter((glob) => matchesGlob(glob, name));
    for (const glob of matching) this.used.add(this.spelling(glob));
    return matching.length > 0;
  }

  /** A misspelt name must not leave the user believing that the flag took effect. */
  requireUsed(what: string): void {
    const unused = this.globs.map((glob) => this.spelling(glob)).find((spelling) => !this.used.has(spelling));
    if (unused) throw new InputError(`${unused} matches no ${what}`);
  }

  private spelling(glob: string): string {
    return `${this.flag} '${glob}'`;
  }
}
