// `read_slang`, which elaborates and flattens what it reads at once.
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { located } from '../../../source/diagnostics.js';
import { readFileList } from '../../../source/file-list.js';
import { fail, type Text } from './lines.js';
import { ignored, operandsOf, unquoted, type Command } from './commands.js';
import { Design } from './design.js';
import { flatten, hierarchy } from './hierarchy.js';
import { derived, isAbstract, type Module } from './modules.js';
import { addItems, isModule, libraryFile, macroOf, type Manner, type Reading } from './reading.js';
import { everything } from './selection.js';

/** They set limits, steer messages, or allow what is allowed here anyway. */
const HARMLESS_FLAGS = ignored(
  `--std= -j= --threads= --timescale= --compat= --compat-mode --error-limit= --unroll-limit= --max-generate-steps=
   --max-constexpr-depth= --max-constexpr-steps= --max-hierarchy-depth= --max-instance-array= --suppress-warnings=
   --ignore-timing --ignore-unknown-modules --extern-modules --no-implicit-memories --no-proc --libraries-inherit-macros
   --allow-use-before-declare --allow-hierarchical-const --allow-toplevel-iface-ports --allow-dup-initial-drivers
   --allow-merging-ansi-ports --allow-dual-edge-ff --relax-enum-conversions --relax-string-conversions`,
);
const LONG_NAMES: Readonly<Record<string, string>> = {
  '--define-macro': '-D',
  '--undefine-macro': '-U',
  '--include-directory': '-I',
  '--libdir': '-y',
  '--libfile': '-v',
  '--libext': '-Y',
  '+define': '-D',
  '+incdir': '-I',
  '+libext': '-Y',
};
const TRANSLATE_PRAGMA = /^\/[/*]\s*(?:synopsys|synthesis|pragma)\s+(?:translate|synthesis)_(on|off)\b/;
const PATH_FLAGS = ['-I', '-y', '-v', '-f', '-F'];

export function readSlang(command: Command, reading: Reading, design: Design): void {
  const { name: place } = command;
  const macros = new Map([['SYNTHESIS', '1']]);
  const [includeDirectories, libraryDirectories, extensions]: string[][] = [[], [], []];
  const [tops, libraryFiles, boxes]: Text[][] = [[], [], []];
  const parameters: Record<string, string> = {};
  const manner: Manner = { roles: {}, isDeferred: true, ignoresFreeAttributes: true };
  let [sharedScope, keepsHierarchy]: [object | undefined, boolean] = [undefined, false];
  const files = operandsOf(
    { ...command, args: plainArguments(command.args, reading, []) },
    {
      ...HARMLESS_FLAGS,
      '-W': (_) => {},
      '-D': (word) => macros.set(macroOf(word).name, macroOf(word, '1').body),
      '-U': (word) => macros.delete(word.text),
      '-G': (word) => (parameters[macroOf(word).name] = macroOf(word).body),
      '-I': (word) => includeDirectories.push(reading.pathOf(word)),
      '-y': (word) => libraryDirectories.push(reading.pathOf(word)),
      '-Y': (word) => extensions.push(word.text),
      '-v': (word) => libraryFiles.push(word),
      '--top': (word) => tops.push(word),
      '--blackboxed-module': (word) => boxes.push(word),
      '--single-unit': () => (sharedScope = {}),
      '--no-synthesis-define': () => macros.delete('SYNTHESIS'),
      '--empty-blackboxes': () => (manner.boxesEmpty = true),
      '--keep-hierarchy': () => (keepsHierarchy = true),
      '--best-effort-hierarchy': () => (keepsHierarchy = true),
      '--ignore-assertions': () => {
        for (const verb of ['assert', 'assume', 'cover', 'restrict'] as const) manner.roles[verb] = 'removed';
      },
    },
  );
  if (files.length === 0) fail(place, 'this names no file');

  const own = new Design();
  const defines = Object.fromEntries(macros);
  const parse = (path: string): syntax.Item[] =>
    reading.parse({
      path,
      macroChanges: [],
      defines,
      includeDirectories,
      macroScope: sharedScope ?? {},
      translatePragma: TRANSLATE_PRAGMA,
    });
  const read = (words: readonly Text[], overwriting?: 'nooverwrite'): void => {
    for (const word of words)
      for (const path of reading.filesOf(word)) addItems(own, parse(path), word, { ...manner, overwriting });
  };
  read(files);
  const roots = tops.length > 0 ? tops : uninstantiated(own).map((text) => ({ ...place, text }));
  read(libraryFiles, 'nooverwrite');
  for (const module of own.modules.values())
    if (boxes.some(({ text }) => text === module.source.definition.name))
      own.put(derived({ ...module, box: 'black' }, module.name));
  const load = (name: string): void => {
    const path = libraryFile(name, libraryDirectories, extensions);
    if (path !== undefined) addItems(own, parse(path), place, { ...manner, overwriting: 'nooverwrite' });
  };

  const sources = own.snapshot();
  for (const top of roots) {
    own.modules = new Map(sources);
    hierarchy(own, place, { top, parameters, load });
    flatten(own, place, everything(own.modules));
    const apart = [...own.boundTypes.values()].filter(
      (name) => own.modules.get(name)?.box ?? own.modules.get(name)?.isKept,
    );
    for (const name of own.reachable([own.top!.name, ...apart])) {
      const module: Module | undefined = own.modules.get(name);
      if (!module || (!module.isTop && design.modules.has(name))) continue;
      const isTop = module.isTop && roots.length === 1 && !design.top;
      design.add(
        { ...module, isTop, renamedBy: keepsHierarchy || !(module.isTop || module.box) ? place : undefined },
        top,
      );
    }
  }
  design.globals.push(...own.globals);
  for (const [name, definition] of own.definitions) design.definitions.set(name, definition);
}

function uninstantiated({ modules, boundCells }: Design): string[] {
  const all = [...modules.values()].filter(isAbstract);
  const used = new Set([boundCells, ...all.map(({ cells }) => cells)].flatMap((cells) => [...cells.values()]));
  const definitions = all
    .map(({ source }) => source.definition)
    .filter((each) => isModule(each) && each.form === 'module');
  return definitions.map(({ name }) => name).filter((name) => !used.has(name));
}

/**
 * The arguments with their file lists read, each flag under its short name and apart from its value. Paths count from
 * `folder` within the script's directory.
 */
function plainArguments(args: readonly Text[], reading: Reading, lists: readonly string[], folder = '.'): Text[] {
  const words = args.flatMap((word): Text[] => {
    const text = unquoted(word);
    const [, plus, fields] = /^(\+\w+)\+(.*)$/s.exec(text) ?? [];
    const [, flag = text, value] = /^(--[\w-]+)=(.*)$/s.exec(text) ?? /^(-[IyvfF])(.+)$/s.exec(text) ?? [];
    const parts = plus
      ? fields.split('+').flatMap((field) => (field ? [plus, field] : []))
      : [flag, ...(value === undefined ? [] : [value])];
    if (plus && !Object.hasOwn(LONG_NAMES, plus)) fail(word, `'${plus}+' is not supported`);
    return parts.map((part) => ({ ...word, text: Object.hasOwn(LONG_NAMES, part) ? LONG_NAMES[part] : part }));
  });
  const placed = (word: Text): Text => (isAbsolute(word.text) ? word : { ...word, text: join(folder, word.text) });
  const plain: Text[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const { text } = word;
    const takesValue = /^(-[A-Zvyf]|--top|--blackboxed-module)$/.test(text) || HARMLESS_FLAGS[text]?.length === 1;
    const value = takesValue ? (words[++index] ?? fail(word, `'${text}' lacks a value`)) : undefined;
    if (!value) plain.push(text.startsWith('-') ? word : placed(word));
    else if (text !== '-f' && text !== '-F') plain.push(word, PATH_FLAGS.includes(text) ? placed(value) : value);
    else {
      const path = reading.pathOf(placed(value));
      if (lists.includes(resolve(path))) fail(value, `the file list '${value.text}' includes itself`);
      const listed = located(
        () => readFileList(path),
        (message) => fail(value, message),
      ).map(({ text: each, place }): Text => ({ text: each, ...place!.position!, sourceLine: place!.sourceLine! }));
      const base = text === '-F' ? relative(reading.directory, dirname(path)) : '.';
      for (const each of plainArguments(listed, reading, [...lists, resolve(path)], base)) plain.push(each);
    }
  }
  return plain;
}
