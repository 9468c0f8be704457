// `[files]` and `[file]`: what goes into the `src` of a work directory.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, normalize, sep } from 'node:path';
import { located, type Diagnostic, type SourcePosition } from '../../source/diagnostics.js';
import { fail, type Text } from './script/lines.js';
import type { Sections } from './sections.js';
import { onDisk, type WorkFolder } from './work-folder.js';

const MAX_FILES = 20_000;
const MAX_BYTES = 2 ** 30;

export interface SourceCopy {
  /** Within `src`. */
  readonly name: string;
  readonly content: string | Uint8Array;
  readonly place: Text;
  /** The file that it is a copy of, or the lines of the project that it is made of. */
  readonly origin: string | readonly Text[];
}

/** Paths count from the working directory, as in SymbiYosys; failing that, from the project. */
export function sourcePath({ text, file }: Text): string {
  const path = text
    .replace(/^~(?=\/)/, homedir)
    .replace(
      /\$(?:\{(\w+)\}|(\w+))/g,
      (whole, braced?: string, plain?: string) => process.env[braced ?? plain!] ?? whole,
    );
  const beside = join(dirname(file), path);
  return !isAbsolute(path) && !existsSync(path) && existsSync(beside) ? beside : path;
}

function blaming(place: Text, work: () => unknown): void {
  located(work, (message) => fail(place, message));
}

function destination(name: Text): string {
  if (isAbsolute(name.text) || name.text.split(/[\\/]/).includes('..'))
    fail(name, "the name of a copy must be a relative path without '..'");
  return normalize(name.text);
}

/** They are read before the work directory is cleared, which may hold some of them. */
export function gatherSources({ files, inlineFiles }: Sections, workFolder: string): SourceCopy[] {
  const copies = new Map<string, SourceCopy>();
  for (const { name: place, lines } of inlineFiles) {
    const name = destination(place);
    copies.set(name, { name, place, content: lines.map(({ text }) => `${text}\n`).join(''), origin: lines });
  }
  const own = existsSync(workFolder) ? realpathSync(workFolder) : undefined;
  let [count, bytes] = [0, 0];
  const visit = (name: string, origin: string, place: Text, above: readonly string[]): void => {
    const real = realpathSync(origin);
    const status = statSync(real);
    if (++count > MAX_FILES || (bytes += status.size) > MAX_BYTES)
      fail(place, `[files] exceeds the limit of ${MAX_FILES} files and ${MAX_BYTES / 2 ** 30} GB`);
    if (status.isFile()) return void copies.set(name, { name, place, content: readFileSync(origin), origin });
    if (!status.isDirectory() && above.length === 0) fail(place, `'${origin}' is neither a file nor a directory`);
    if (!status.isDirectory() || real === own || above.includes(real)) return;
    for (const entry of readdirSync(origin).filter((each) => existsSync(join(origin, each))))
      visit(join(name, entry), join(origin, entry), place, [...above, real]);
  };
  for (const { name, source } of files) {
    const path = sourcePath(source);
    if (!existsSync(path)) fail(source, `cannot read '${path}': no such file`);
    blaming(source, () => onDisk(`read '${path}'`, () => visit(destination(name), path, source, [])));
  }
  return [...copies.values()];
}

export function writeSources(folder: WorkFolder, copies: readonly SourceCopy[]): void {
  onDisk(`write to '${folder.path}'`, () => folder.makeFolder('src'));
  for (const { name, content, place } of copies) blaming(place, () => folder.write(`src${sep}${name}`, content));
}

/** Leads from a place in a copy to the text that the user edits. */
export class Origins {
  private readonly byCopy: ReadonlyMap<string, SourceCopy['origin']>;

  constructor(directory: string, copies: readonly SourceCopy[]) {
    this.byCopy = new Map(copies.map(({ name, origin }) => [join(directory, name), origin]));
  }

  position(position: SourcePosition | undefined): SourcePosition | undefined {
    const origin = position && this.byCopy.get(position.file);
    if (!origin) return position;
    if (typeof origin === 'string') return { ...position, file: origin };
    const line = origin.at(position.line - 1);
    return line && line.text === line.sourceLine ? { ...position, file: line.file, line: line.line } : position;
  }

  diagnostic(diagnostic: Diagnostic): Diagnostic {
    const { position, notes } = diagnostic;
    return { ...diagnostic, position: this.position(position), notes: notes?.map((note) => this.diagnostic(note)) };
  }
}
