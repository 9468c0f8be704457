// One task a line: `NAME: COMMAND ARGUMENT...`. Words are quoted as in a shell, but nothing is expanded.
import { failAt, located } from '../../source/diagnostics.js';
import { readText } from '../../source/files.js';
import { SourceFile } from '../../source/source-map.js';

export interface BatchTask {
  readonly name: string;
  /** The command line after `rtlprove`. */
  readonly arguments: readonly string[];
  /** The same with its file lists read and their variables replaced. */
  readonly expansion: readonly string[];
}

/** A name is also that of the task's folder. */
const NAME = /^([A-Za-z0-9_][\w.+-]{0,99}):$/;
const PIECE = /[^\S\n]+|\\[^\S\n]*\n|#[^\n]*|\n|(?:[^\s'"\\]|\\.|'[^'\n]*'|"(?:[^"\\\n]|\\.)*")+|[^]/g;

interface Word {
  readonly text: string;
  readonly offset: number;
}

/** `expand` may throw an `InputError`, which is then placed at the task. */
export function readTasks(path: string, expand: (args: readonly string[]) => readonly string[]): BatchTask[] {
  const file = new SourceFile(path, readText(path));
  const fail = (offset: number, message: string): never =>
    failAt({ position: file.position(offset), sourceLine: file.lineAt(offset) }, message);
  const names = new Set<string>();
  const tasks = linesOf(file.text, fail).map(([label, ...words]): BatchTask => {
    const name = NAME.exec(label.text)?.[1];
    if (!name) return fail(label.offset, "a task opens with 'NAME: ', in letters, digits and _ . + -");
    if (names.has(name.toLowerCase())) fail(label.offset, `there is already a task called '${name}'`);
    names.add(name.toLowerCase());
    const args = words.map(({ text }) => text);
    const { offset } = words[0] ?? label;
    const expansion = located(
      () => expand(args),
      (message) => fail(offset, message),
    );
    return { name, arguments: args, expansion };
  });
  return tasks.length > 0 ? tasks : fail(0, "there is no task here; write one as 'NAME: check FILE...'");
}

function linesOf(text: string, fail: (offset: number, message: string) => never): Word[][] {
  if (text.includes('\0')) fail(text.indexOf('\0'), 'this is not a text file');
  const lines: Word[][] = [[]];
  for (const { 0: piece, index: offset } of `${text}\n`.matchAll(PIECE)) {
    if (piece === '\n') lines.push([]);
    else if (piece === '"' || piece === "'") fail(offset, 'this quotation is not closed on its line');
    else if (!/^(\s|#|\\\s*\n$)/.test(piece)) lines.at(-1)!.push({ text: unquoted(piece), offset });
  }
  return lines.filter((words) => words.length > 0);
}

function unquoted(word: string): string {
  return word.replace(
    /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/g,
    (_, escapedCharacter?: string, single?: string, double?: string) =>
      escapedCharacter ?? single ?? double!.replace(/\\(["\\])/g, '$1'),
  );
}
