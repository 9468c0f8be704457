// Arguments as simulators take them: `-f LIST`, `+define+`, `+incdir+`, and values glued to their flags.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { failAt, located, type Place } from '../source/diagnostics.js';
import { readText } from '../source/files.js';

const GLUED = /^-([DUIyPf])(.+)$/s;
const LIST_FLAGS = ['-D', '-U', '-I', '-y', '-P', '-f', '-F', '-v'];
const PATH_FLAGS = ['-I', '-y', '-f', '-F', '-v'];

interface Word {
  readonly text: string;
  /** Where it stands in a file list. */
  readonly place?: Place;
}

function fail({ place }: Word, message: string): never {
  failAt(place, message);
}

/** `takesValue` names the flags whose next argument is text of the user's, to be left alone. */
export function expandArguments(args: readonly string[], takesValue: (flag: string) => boolean): string[] {
  const expanded: string[] = [];
  const expand = (words: Word[], lists: readonly string[], folder?: string): void => {
    const pathOf = (text: string): string => (folder === undefined || isAbsolute(text) ? text : join(folder, text));
    for (let index = 0; index < words.length; index++) {
      const word = words[index];
      const [, letter, glued] = GLUED.exec(word.text) ?? [];
      const flag = letter ? `-${letter}` : word.text;
      if (LIST_FLAGS.includes(flag)) {
        const given = glued ?? words[++index]?.text ?? fail(word, `${flag} needs a value`);
        const value = PATH_FLAGS.includes(flag) ? pathOf(given) : given;
        if (flag !== '-f' && flag !== '-F') expanded.push(flag === '-v' ? value : `${flag}=${value}`);
        else if (lists.includes(resolve(value))) fail(word, `the file list '${value}' includes itself`);
        else expand(wordsOf(value, word), [...lists, resolve(value)], flag === '-F' ? dirname(value) : undefined);
      } else if (flag.startsWith('+')) {
        const [, name, ...values] = flag.split('+').filter((each, position) => each !== '' || position === 0);
        if (name === 'define') expanded.push(...values.map((value) => `-D=${value}`));
        else if (name === 'incdir') expanded.push(...values.map((value) => `-I=${pathOf(value)}`));
        else if (name !== 'libext') fail(word, `'${flag}' is not known; +define+, +incdir+ and +libext+ are`);
      } else if (flag.startsWith('-') && word.place) {
        if (flag !== '-sv') fail(word, `'${flag}' cannot stand in a file list; ${LIST_FLAGS.join(', ')} can`);
      } else if (takesValue(flag) && index + 1 < words.length) {
        expanded.push(`${flag}=${words[++index].text}`);
      } else {
        expanded.push(word.place ? pathOf(flag) : flag);
      }
    }
  };
  expand(
    args.map((text) => ({ text })),
    [],
  );
  return expanded;
}

function wordsOf(file: string, flag: Word): Word[] {
  const contents = located(
    () => readText(file),
    (message) => fail(flag, message),
  );
  const text = contents.replace(/(?<=^|\s)\/\*[^]*?\*\//g, (comment) => comment.replace(/[^\n]/g, ' '));
  return text.split('\n').flatMap((sourceLine, line) => {
    const matches = [...sourceLine.matchAll(/(?:\/\/|#).*|(?:"[^"]*"|\S)+/gs)].filter(
      ([word]) => !/^(\/\/|#|\\$)/.test(word),
    );
    return matches.map(({ 0: raw, index }) => {
      const word = { text: raw, place: { position: { file, line: line + 1, column: index + 1 }, sourceLine } };
      const unquoted = /^(-D|\+define\+)/.test(raw) ? raw : raw.replaceAll('"', '');
      const withVariables = unquoted.replace(
        /\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g,
        (_, ...names: (string | undefined)[]) => {
          const name = names[0] ?? names[1] ?? names[2]!;
          return process.env[name] ?? fail(word, `the environment variable ${name} is not set`);
        },
      );
      return { ...word, text: withVariables };
    });
  });
}
