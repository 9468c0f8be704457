// Arguments as simulators take them: `-f LIST`, `+define+`, `+incdir+`, and values glued to their flags.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { failAt, located, type Diagnostic } from '../source/diagnostics.js';
import { plainWord, readFileList, type ListWord } from '../source/file-list.js';
import { buildsExecutable, isSimulatorFile, simulatorFlagArity } from './simulator-flags.js';

const GLUED = /^-([DUIyPGf])(.+)$/s;
const LIST_FLAGS = ['-D', '-U', '-I', '-y', '-P', '-G', '-f', '-F', '-v'];
const PATH_FLAGS = ['-I', '-y', '-f', '-F', '-v'];
const TOP_FLAG = /^(?:--?top(?:-module)?|-s)(?:=(.*))?$/s;
const MAX_NOTED_WORDS = 8;

const fail = ({ place }: ListWord, message: string): never => failAt(place, message);

/**
 * `takesValue` names the flags whose next argument is text of the user's, to be left alone. `onNote` hears, once, of
 * what the lists hold for a simulator alone.
 */
export function expandArguments(
  args: readonly string[],
  takesValue: (flag: string) => boolean,
  onNote?: (note: Diagnostic) => void,
): string[] {
  const expander = new Expander(takesValue);
  expander.expand(args.map(plainWord), []);
  const expanded = expander.finish();
  const passed = [...new Set(expander.passed.map(({ text }) => text))];
  if (passed.length > 0) {
    const more = passed.length > MAX_NOTED_WORDS ? `, and ${passed.length - MAX_NOTED_WORDS} more` : '';
    const message = `passed over, since only a simulator needs them: ${passed.slice(0, MAX_NOTED_WORDS).join(' ')}${more}`;
    onNote?.({ severity: 'note', message, position: expander.passed[0].place?.position });
  }
  return expanded;
}

class Expander {
  readonly passed: ListWord[] = [];
  private readonly expanded: string[] = [];
  private readonly listedTops = new Set<string>();
  private readonly listedPrograms = new Map<string, ListWord>();
  /** `+parameter+MODULE.NAME=VALUE` */
  private readonly parameters: { module: string; assignment: string }[] = [];

  constructor(private readonly takesValue: (flag: string) => boolean) {}

  /** Paths count from `folder`. `lists` are those being read. */
  expand(words: readonly ListWord[], lists: readonly string[], folder?: string): void {
    const { expanded } = this;
    const pathOf = (text: string): string => (folder === undefined || isAbsolute(text) ? text : join(folder, text));
    for (let index = 0; index < words.length; index++) {
      const word = words[index];
      const { text, place } = word;
      const next = (): string => words[++index]?.text ?? fail(word, `${text} needs a value`);
      const arity = place && simulatorFlagArity(text);
      const top = place && TOP_FLAG.exec(text);
      const [, letter, glued] = GLUED.exec(text.replace(/^-pvalue\+/, '-G')) ?? [];
      const flag = letter ? `-${letter}` : text;
      if (arity !== undefined) {
        if (text !== '-sv') this.passed.push(word);
        if (arity > 0) next();
      } else if (top) this.listedTops.add(top[1] ?? next());
      else if (LIST_FLAGS.includes(flag)) {
        const given = glued ?? next();
        const value = PATH_FLAGS.includes(flag) ? pathOf(given) : given;
        if (flag !== '-f' && flag !== '-F') expanded.push(`${flag === '-G' ? '-P' : flag}=${value}`);
        else if (lists.includes(resolve(value))) fail(word, `the file list '${value}' includes itself`);
        else {
          const inner = located(
            () => readFileList(value),
            (message) => fail(word, message),
          );
          this.expand(inner, [...lists, resolve(value)], flag === '-F' ? dirname(value) : undefined);
        }
      } else if (text.startsWith('+')) this.plusArgument(word, pathOf);
      else if (!place) expanded.push(this.takesValue(text) && index + 1 < words.length ? `${text}=${next()}` : text);
      else if (text.startsWith('-'))
        fail(word, `'${text}' is not known in a file list, and might change the design; remove it if it does not`);
      else if (isSimulatorFile(text)) this.passed.push(word);
      else {
        if (/\.[ch]$/i.test(text)) this.listedPrograms.set(pathOf(text), word);
        expanded.push(pathOf(text));
      }
    }
  }

  /** A top module on the command line replaces that of a list, which is often a testbench. */
  finish(): string[] {
    const { expanded, passed, listedTops, listedPrograms, parameters } = this;
    const given = expanded.flatMap((argument) => /^--top=(.*)$/s.exec(argument)?.[1] ?? []);
    const implied = listedTops.size > 0 ? listedTops : new Set(parameters.map(({ module }) => module));
    const tops = given.length > 0 ? given : [...implied];
    const isExecutable = passed.some(({ text }) => buildsExecutable(text));
    if (isExecutable) passed.push(...listedPrograms.values());
    return [
      ...(given.length > 0 ? [] : tops.map((top) => `--top=${top}`)),
      ...parameters.filter(({ module }) => tops.includes(module)).map(({ assignment }) => `-P=${assignment}`),
      ...expanded.filter((argument) => !isExecutable || !listedPrograms.has(argument)),
    ];
  }

  private plusArgument(word: ListWord, pathOf: (text: string) => string): void {
    const [name, ...values] = word.fields.filter((field) => field !== '');
    const add = (flag: string, all: readonly string[]): void =>
      all.forEach((value) => this.expanded.push(`${flag}=${value}`));
    if (name === 'define') add('-D', values);
    else if (name === 'incdir') add('-I', values.map(pathOf));
    else if (name === 'libdir') add('-y', values.map(pathOf));
    else if (name === 'libext') add('--libext', values);
    else if (name === 'parameter') {
      const [, module, assignment] =
        /^([^.=]+)\.([^.=]+=.*)$/s.exec(values.join('+')) ?? fail(word, 'expected +parameter+MODULE.NAME=VALUE');
      this.parameters.push({ module, assignment });
    } else fail(word, `'${word.text}' is not known; +define+, +incdir+, +libdir+, +libext+ and +parameter+ are`);
  }
}
