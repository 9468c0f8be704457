// The commands of a script that read sources, or set up their reading.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import type { SourceUnit } from '../../../frontend/verilog/index.js';
import { fail, type Text } from '../lines.js';
import { ignored, operandsOf, refuse, unquoted, type Command } from './commands.js';
import type { ScriptEdits, UnitTraits } from './edits.js';
import { matchesWhole } from './selection.js';

const LANGUAGE = /^-(vlog95|vlog2k|sv(20\d\d)?|formal)$/;
const HARMLESS_FLAGS = ignored(
  `-sv -defer -nodisplay -debug -dump_ast1 -dump_ast2 -no_dump_ptr -dump_vlog1 -dump_vlog2 -dump_rtlil -yydebug
   -nomem2reg -mem2reg -nomeminit -ppdump -nodpi -noblackbox -nowb -specify -noopt -pwires -relativeshare`,
);

function macroOf(word: Text): { name: string; body: string } {
  const [, name, body = ''] =
    /^([A-Za-z_][\w$]*)(?:=(.*))?$/s.exec(word.text) ?? fail(word, 'expected NAME or NAME=VALUE');
  return { name, body };
}

export class Reading {
  readonly units: SourceUnit[] = [];
  readonly libraryDirectories: string[] = [];
  private macroChanges: SourceUnit['macroChanges'][number][] = [];
  private readonly includeDirectories: string[] = [];
  private defaults: readonly Text[] = [];
  private readonly savedDefaults: (readonly Text[])[] = [];
  /** Sources test for the macro `VERIFIC`, which only a script that asks for that reader gets. */
  private asVerific = false;

  constructor(
    private readonly directory: string,
    private readonly edits: ScriptEdits,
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
    const isVerific = command.name.text === 'verific';
    const form = (mode ?? fail(command.name, 'this needs a language, such as -sv')).text;
    if (LANGUAGE.test(form)) {
      const args = [...(form === '-formal' ? [mode] : []), ...rest];
      return this.readVerilog({ ...command, args }, isVerific || this.asVerific ? { VERIFIC: '1' } : {});
    }
    switch (form.replace(/^-vlog-/, '-')) {
      case '-define':
        return rest.forEach((word) => this.macroChanges.push(macroOf(word)));
      case '-undef':
        return rest.forEach((word) => this.macroChanges.push({ name: word.text }));
      case '-incdir':
        return rest.forEach((word) => this.includeDirectories.push(this.pathOf(word)));
      case '-libdir':
        return rest.forEach((word) => this.libraryDirectories.push(this.pathOf(word)));
      case '-verific':
      case '-noverific':
        return void (this.asVerific = form === '-verific');
      default:
        if (form.startsWith('-vhdl')) fail(mode, 'VHDL is not supported');
        if (!/^-(set-(error|warning|info|ignore)|libext)$/.test(form)) refuse(command, mode);
    }
  }

  readVerilog(command: Command, given: Readonly<Record<string, string>> = {}): void {
    const defines: Record<string, string> = { YOSYS: '1', ...given };
    const includeDirectories = [...this.includeDirectories];
    const traits: UnitTraits = { roles: {} };
    const { roles } = traits;
    let [dialect, netType] = ['SYNTHESIS', 'wire'];
    const files = operandsOf(
      { ...command, args: [...this.defaults, ...command.args] },
      {
        ...HARMLESS_FLAGS,
        '-formal': () => (dialect = 'FORMAL'),
        '-nosynthesis': () => (dialect = dialect.replace('SYNTHESIS', '')),
        '-noautowire': () => (netType = 'none'),
        '-lib': () => ((traits.isLibrary = true), (defines.BLACKBOX = '1')),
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
    for (const path of files.flatMap((word) => this.filesOf(word))) {
      const unit = { path, macroChanges: this.macroChanges, defines, includeDirectories, netType };
      this.macroChanges = [];
      this.units.push(unit);
      this.edits.traits.set(unit, traits);
    }
  }

  verilogDefines(command: Command): void {
    const [stray] = operandsOf(command, {
      ...ignored('-list'),
      '-D': (word) => this.macroChanges.push(macroOf(word)),
      '-U': (word) => this.macroChanges.push({ name: macroOf(word).name }),
      '-reset': () => this.macroChanges.push({}),
    });
    if (stray) refuse(command, stray);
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
    const isFile = (each: string): boolean => existsSync(each) && statSync(each).isFile();
    const names = /[*?]/.test(basename(path)) && existsSync(join(folder, '.', '/')) ? readdirSync(folder).sort() : [];
    const matching = names.filter((name) => matchesWhole(basename(path), name)).map((name) => join(folder, name));
    const files = (isFile(path) ? [path] : matching).filter(isFile);
    return files.length > 0 ? files : fail(word, `there is no file '${unquoted(word)}'; list it under [files]`);
  }
}
