// The commands of a script that read sources, or set up their reading.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { LOWERED_MODULE } from '../../../frontend/rtlil/index.js';
import type { SourceUnit } from '../../../frontend/verilog/index.js';
import type { Sources } from '../../../frontend/verilog/text/sources.js';
import { isFile } from '../../../source/files.js';
import { fail, type Text } from './lines.js';
import { ignored, operandsOf, refuse, unquoted, type Command, type Flags } from './commands.js';
import type { Design, Overwriting } from './design.js';
import { abstractName, cellsOf, hasAttribute, moduleOf, type Module, type Source } from './modules.js';
import { matchesPattern } from './patterns.js';

const LANGUAGE = /^-(vlog95|vlog2k|sv(20\d\d)?|formal)$/;
const TRANSLATE_PRAGMA = /^\/[/*][ \t]*(?:synopsys|synthesis)[ \t]*translate_(on|off)[ \t]*(?:\*\/)?$/;
const HARMLESS_FLAGS = ignored(
  `-sv -nodisplay -debug -dump_ast1 -dump_ast2 -no_dump_ptr -dump_vlog1 -dump_vlog2 -dump_rtlil -yydebug
   -nomem2reg -mem2reg -nomeminit -ppdump -nodpi -specify -noopt -pwires -relativeshare`,
);

type Changeable<Fields> = { -readonly [Field in keyof Fields]: Fields[Field] };

/** What the flags of a reading command say of the modules in its files. */
export interface Manner extends Changeable<Omit<Source, 'definition' | 'roles'>> {
  roles: Changeable<Source['roles']>;
  overwriting?: Overwriting;
  isLibrary?: boolean;
  isDeferred?: boolean;
  /** A module with nothing but ports is a black box. */
  boxesEmpty?: boolean;
  ignoresWhiteBoxes?: boolean;
}

export function macroOf(word: Text, fallback = ''): { name: string; body: string } {
  const [, name, body = fallback] =
    /^([A-Za-z_][\w$]*)(?:=(.*))?$/s.exec(word.text) ?? fail(word, 'expected NAME or NAME=VALUE');
  return { name, body };
}

export class Reading {
  /** Sources test for the macro `VERIFIC`, which only a script that asks for that reader gets. */
  asVerific = false;
  private readonly units: SourceUnit[] = [];
  private readonly libraries = { directories: [] as string[], extensions: [] as string[] };
  private macroChanges: SourceUnit['macroChanges'][number][] = [];
  private readonly includeDirectories: string[] = [];
  private defaults: readonly Text[] = [];
  private readonly savedDefaults: (readonly Text[])[] = [];

  constructor(
    readonly directory: string,
    readonly sources: Sources,
    private readonly design: Design,
  ) {}

  /** The macros that any of the files is given, for a simulator that reads them all at once. */
  get defines(): Record<string, string> {
    const changes = this.units.flatMap(({ macroChanges }) => macroChanges);
    const lasting = changes.flatMap(({ name, body }) =>
      name === undefined || body === undefined ? [] : [[name, body]],
    );
    const own = this.units.flatMap(({ defines }) => Object.entries(defines));
    return Object.fromEntries([...own, ...lasting].filter(([name]) => name !== 'YOSYS' && name !== 'VERIFIC'));
  }

  pathOf(word: Text): string {
    const path = unquoted(word);
    if (path.includes('\0')) fail(word, 'this is not the name of a file');
    return isAbsolute(path) ? path : join(this.directory, path);
  }

  /** `read`, and `verific`, which has the same forms. */
  read(command: Command): void {
    const [mode, ...rest] = command.args;
    const form = (mode ?? fail(command.name, 'this needs a language, such as -sv')).text;
    this.asVerific ||= command.name.text === 'verific';
    if (LANGUAGE.test(form)) {
      const args = [...(form === '-formal' ? [mode] : []), ...rest];
      const manner = this.asVerific ? ({ isLowered: true, overwriting: 'overwrite' } as const) : {};
      return this.readVerilog(
        { ...command, args },
        { ...manner, isDeferred: true },
        this.asVerific ? { VERIFIC: '1' } : {},
      );
    }
    switch (form.replace(/^-vlog-/, '-')) {
      case '-define':
        return rest.forEach((word) => this.macroChanges.push(macroOf(word)));
      case '-undef':
        return rest.forEach((word) => this.macroChanges.push({ name: word.text }));
      case '-incdir':
        return rest.forEach((word) => this.includeDirectories.push(this.pathOf(word)));
      case '-libdir':
        return rest.forEach((word) => this.libraries.directories.push(this.pathOf(word)));
      case '-libext':
        return rest.forEach((word) => this.libraries.extensions.push(word.text));
      case '-verific':
      case '-noverific':
        return void (this.asVerific = form === '-verific');
      default:
        if (form.startsWith('-vhdl')) fail(mode, 'VHDL is not supported');
        if (!/^-set-(warning|info|ignore)$/.test(form)) refuse(command, mode);
    }
  }

  readVerilog(command: Command, usual: Partial<Manner> = {}, given: Readonly<Record<string, string>> = {}): void {
    const defines: Record<string, string> = { YOSYS: '1', ...given };
    const includeDirectories = [...this.includeDirectories];
    const manner: Manner = {
      roles: {},
      boxesEmpty: true,
      isNative: !this.asVerific || command.name.text === 'read_verilog',
      ...usual,
    };
    const { roles } = manner;
    let [dialect, netType] = ['SYNTHESIS', 'wire'];
    const files = operandsOf(
      { ...command, args: [...this.defaults, ...command.args] },
      {
        ...HARMLESS_FLAGS,
        ...overwritingFlags(manner),
        '-formal': () => (dialect = 'FORMAL'),
        '-nosynthesis': () => (dialect = dialect.replace('SYNTHESIS', '')),
        '-noautowire': () => (netType = 'none'),
        '-defer': () => (manner.isDeferred = true),
        '-lib': () => ((manner.isLibrary = true), (defines.BLACKBOX = '1')),
        '-noblackbox': () => (manner.boxesEmpty = false),
        '-icells': () => (manner.hasInternalCells = true),
        '-nowb': () => (manner.ignoresWhiteBoxes = true),
        '-noassert': () => (roles.assert = 'removed'),
        '-noassume': () => (roles.assume = 'removed'),
        '-norestrict': () => (roles.restrict = 'removed'),
        '-assume-asserts': () => (roles.assert ??= 'assume'),
        '-assert-assumes': () => (roles.assume ??= 'assert'),
        '-D': (word) => (defines[macroOf(word).name] = macroOf(word).body),
        '-I': (word) => includeDirectories.push(this.pathOf(word)),
      },
    );
    if (dialect) defines[dialect] = '1';
    if (files.length === 0) fail(command.name, 'this names no file');
    for (const word of files)
      for (const path of this.filesOf(word)) {
        const macroChanges = this.macroChanges.splice(0);
        const items = this.parse({
          path,
          macroChanges,
          defines,
          includeDirectories,
          netType,
          isNative: manner.isNative,
          translatePragma: manner.isNative ? TRANSLATE_PRAGMA : undefined,
        });
        addItems(this.design, items, word, manner);
      }
  }

  readRtlil(command: Command): void {
    const manner: Manner = { roles: {}, isNetlist: true };
    const files = operandsOf(command, { ...overwritingFlags(manner), '-lib': () => (manner.isLibrary = true) });
    if (files.length === 0) fail(command.name, 'this names no file');
    for (const word of files)
      for (const path of this.filesOf(word)) addItems(this.design, this.sources.parseRtlil(path), word, manner);
  }

  parse(unit: SourceUnit): syntax.Item[] {
    this.units.push(unit);
    return this.sources.parseUnit(unit);
  }

  /** Reads the file that is named after a missing module, from `directories` or those of `read -libdir`. */
  readLibraryFile(module: string, directories: readonly string[], place: Text): void {
    const { libraries } = this;
    const path = libraryFile(module, [...directories, ...libraries.directories], libraries.extensions);
    if (path !== undefined)
      this.readVerilog({ name: place, args: [{ ...place, text: relative(this.directory, path) }] });
  }

  verilogDefines(command: Command): void {
    const [stray] = operandsOf(command, {
      ...ignored('-list'),
      '-D': (word) => this.macroChanges.push(macroOf(word)),
      '-U': (word) => this.macroChanges.push({ name: macroOf(word).name }),
      '-reset': () => this.forgetMacros(),
    });
    if (stray) refuse(command, stray);
  }

  forgetMacros(): void {
    this.macroChanges.push({});
  }

  verilogDefaults(command: Command): void {
    const [mode, ...rest] = command.args;
    if (mode?.text === '-add') this.defaults = [...this.defaults, ...rest];
    else if (mode?.text === '-clear') this.defaults = [];
    else if (mode?.text === '-push') this.savedDefaults.push(this.defaults);
    else if (mode?.text === '-pop') this.defaults = this.savedDefaults.pop() ?? [];
    else refuse(command, mode);
  }

  /** The last part of a name may be a pattern. */
  filesOf(word: Text): string[] {
    const path = this.pathOf(word);
    const folder = dirname(path);
    const names = /[*?]/.test(basename(path)) && existsSync(join(folder, '.', '/')) ? readdirSync(folder).sort() : [];
    const matching = names.filter((name) => matchesPattern(basename(path), name)).map((name) => join(folder, name));
    const files = (isFile(path) ? [path] : matching).filter(isFile);
    return files.length > 0 ? files : fail(word, `there is no file '${unquoted(word)}'; list it under [files]`);
  }
}

export function libraryFile(
  module: string,
  directories: readonly string[],
  extensions: readonly string[],
): string | undefined {
  const names = /^[\w$]+$/.test(module) ? [...extensions, '.v', '.sv'].map((extension) => module + extension) : [];
  return directories.flatMap((directory) => names.map((name) => join(directory, name))).find(isFile);
}

const overwritingFlags = (manner: Manner): Flags => ({
  '-overwrite': () => (manner.overwriting = 'overwrite'),
  '-nooverwrite': () => (manner.overwriting = 'nooverwrite'),
});

export const isModule = (item: syntax.Item): item is syntax.Definition =>
  item.kind === 'definition' && (item.form === 'module' || item.form === 'interface' || item.form === 'program');

export function addItems(design: Design, items: readonly syntax.Item[], place: Text, manner: Manner): void {
  const { isDeferred, overwriting } = manner;
  for (const item of items) {
    if (!isModule(item)) {
      design.globals.push(item);
      continue;
    }
    if (manner.isNative) dropTrailingCommas(item);
    const isLowered = manner.isLowered || hasAttribute(item.attributes, LOWERED_MODULE);
    const module = moduleOf({ ...manner, definition: item, isLowered }, boxOf(item, manner));
    const lacksDefault = item.parameters?.some(({ declarators }) => declarators.some(({ value }) => !value));
    design.add(isDeferred || lacksDefault ? { ...module, name: abstractName(item.name) } : module, place, overwriting);
  }
}

/** Yosys allows a comma after the last named parameter or port of an instance. */
function dropTrailingCommas(definition: syntax.Definition): void {
  const trimmed = <Each extends syntax.Argument>(all: readonly Each[]): readonly Each[] =>
    all.at(-2)?.name !== undefined && all.at(-1)!.name === undefined && !all.at(-1)!.value ? all.slice(0, -1) : all;
  for (const node of cellsOf(definition).keys()) {
    Object.assign(node, { parameters: trimmed(node.parameters) });
    for (const instance of node.instances) Object.assign(instance, { connections: trimmed(instance.connections) });
  }
}

function boxOf({ form, attributes, items }: syntax.Definition, manner: Manner): Module['box'] {
  const marked = (name: string): boolean => hasAttribute(attributes, name);
  const declaresOnly = (item: syntax.Item): boolean =>
    item.kind === 'parameter' ||
    (item.kind === 'data' && item.direction !== undefined && item.declarators.every(({ value }) => !value));
  const isWhite = !manner.ignoresWhiteBoxes && (marked('whitebox') || (manner.isLibrary && marked('lib_whitebox')));
  const saysNo = attributes.some(({ name }) => name === 'blackbox' || name === 'noblackbox');
  const isEmpty = manner.boxesEmpty && form === 'module' && !saysNo && items.every(declaresOnly);
  return isWhite ? 'white' : manner.isLibrary || marked('blackbox') || isEmpty ? 'black' : undefined;
}
