// The words of a Yosys script.
import { fail, wordsOf, type Text } from './lines.js';

export interface Command {
  readonly name: Text;
  readonly args: readonly Text[];
}

/** A command ends with its line, or with a word that ends in `;`. A backslash continues a line. */
export function commandsOf(lines: readonly Text[]): Command[] {
  const commands: Text[][] = [[]];
  for (const line of lines) {
    const continues = line.text.trimEnd().endsWith('\\');
    const text = continues ? line.text.trimEnd().slice(0, -1) : line.text;
    for (const word of wordsOf({ ...line, text }, /"[^"]*";*(?!\S)|\S+/g)) {
      if (word.text.startsWith('#')) break;
      const bare = word.text.replace(/(?<!;);+$/, '');
      if (bare) commands.at(-1)!.push({ ...word, text: bare });
      if (bare !== word.text) commands.push([]);
    }
    if (!continues) commands.push([]);
  }
  return commands.flatMap(([name, ...args]) => (name ? [{ name, args }] : []));
}

export const unquoted = ({ text }: Text): string => text.replace(/^"(.*)"$/s, '$1');

export function refuse({ name }: Command, flag?: Text): never {
  const what = flag ? `${name.text} ${flag.text}` : name.text;
  return fail(flag ?? name, `'${what}' is not supported, and leaving it out could change the result`);
}

/** What a flag does with the words that follow it. It takes as many as it has parameters. */
export type Flags = Readonly<Record<string, (...values: Text[]) => unknown>>;

/** Flags that change nothing here. One that takes a value ends in `=`. */
export function ignored(names: string): Flags {
  return Object.fromEntries(
    names.split(/\s+/).map((name) => (name.endsWith('=') ? [name.slice(0, -1), (_: Text) => {}] : [name, () => {}])),
  );
}

/** Runs the flags of a command, refuses any other, and returns the remaining words. `-Dx` is read as `-D x`. */
export function operandsOf(command: Command, flags: Flags): Text[] {
  const { args } = command;
  const operands: Text[] = [];
  for (let index = 0; index < args.length; index++) {
    const word = args[index];
    const short = word.text.slice(0, 2);
    if (!word.text.startsWith('-')) operands.push(word);
    else if (Object.hasOwn(flags, word.text)) {
      const action = flags[word.text];
      if (index + action.length >= args.length) fail(word, `'${word.text}' lacks a value`);
      action(...args.slice(index + 1, (index += action.length) + 1));
    } else if (/^-[A-Z]$/.test(short) && Object.hasOwn(flags, short))
      flags[short]({ ...word, text: word.text.slice(2) });
    else refuse(command, word);
  }
  return operands;
}
