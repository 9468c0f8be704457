import { isAbsolute, join } from 'node:path';
import { isFile, readText } from './files.js';
import { SourceFile } from './source-map.js';

/** Reads files from memory or from disk. */
export class FileFinder {
  constructor(private readonly sources: Record<string, string> = {}) {}

  open(path: string): SourceFile {
    const text = Object.hasOwn(this.sources, path) ? this.sources[path].replace(/\r\n?/g, '\n') : readText(path);
    return new SourceFile(path, text);
  }

  /** The file called `name` in the first of `directories` that has one. */
  find(name: string, directories: readonly string[]): SourceFile | undefined {
    const candidates = isAbsolute(name) ? [name] : directories.map((directory) => join(directory, name));
    const path = candidates.find((candidate) => Object.hasOwn(this.sources, candidate) || isFile(candidate));
    return path === undefined ? undefined : this.open(path);
  }
}
