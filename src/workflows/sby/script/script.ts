// A Yosys script, read for what it means. No Yosys is run.
import { Sources } from '../../../frontend/verilog/text/sources.js';
import type { VerilogOptions } from '../../../frontend/verilog/index.js';
import { readText } from '../../../source/files.js';
import { fail, linesOf, type Text } from './lines.js';
import { commandsOf, ignored, operandsOf, refuse, type Command, type Flags } from './commands.js';
import { Design } from './design.js';
import { flatten, hierarchy, removeUnused, type HierarchyOptions } from './hierarchy.js';
import { blackbox, chformal, cutpoint, deleteSelected, setattr, type OnUse } from './member-commands.js';
import { miter } from './miter.js';
import { chparam, copy, rename, SavedDesigns } from './module-commands.js';
import type { Module } from './modules.js';
import { record, runPass } from './passes.js';
import { Reading } from './reading.js';
import { enter, select, type Expectation } from './select-command.js';
import { readSlang } from './slang.js';

const MAX_SCRIPTS = 100;

export class Script {
  readonly design = new Design();
  readonly reading: Reading;
  readonly expectations: Expectation[] = [];
  /** The commands that have selected nothing so far. */
  readonly idle = new Set<Text>();
  /** It matters to some command which properties are liveness properties. */
  changesProperties = false;
  private readonly savedDesigns = new SavedDesigns(this.design, () => this.reading.forgetMacros());
  private slangDefaults: readonly Text[] = [];
  private scripts = 0;

  /** Paths count from the `directory` of `options`. */
  constructor(
    options: VerilogOptions & { directory: string },
    readonly note: (place: Text, message: string) => void,
  ) {
    this.reading = new Reading(options.directory, new Sources(options), this.design);
  }

  run(lines: readonly Text[]): void {
    for (const command of commandsOf(lines)) this.execute(command);
  }

  /** What SymbiYosys does after the script. Returns the top module. */
  finish(place: Text): Module {
    const { design, reading } = this;
    if (design.definitions.size === 0) fail(place, '[script] reads no module');
    this.hierarchy(place, { check: 'boxes', picksTop: reading.asVerific });
    const top = design.top!;
    return top.box || top.isEmptied ? fail(place, `the top module '${top.name}' is empty`) : top;
  }

  private execute(command: Command): void {
    const { name, args } = command;
    const { reading, design } = this;
    switch (name.text) {
      case 'read':
        return reading.read(command);
      case 'verific':
        return args[0]?.text === '-import' ? this.verificImport(command) : reading.read(command);
      case 'read_verilog':
        return reading.readVerilog(command);
      case 'read_rtlil':
      case 'read_ilang':
        return reading.readRtlil(command);
      case 'read_slang':
        return readSlang({ name, args: [...this.slangDefaults, ...args] }, reading, design);
      case 'slang_defaults':
        if (args[0]?.text !== '-add' && args[0]?.text !== '-clear') refuse(command, args[0]);
        return void (this.slangDefaults = args[0].text === '-add' ? [...this.slangDefaults, ...args.slice(1)] : []);
      case 'verilog_defines':
        return reading.verilogDefines(command);
      case 'verilog_defaults':
        return reading.verilogDefaults(command);
      case 'script':
        if (++this.scripts > MAX_SCRIPTS) fail(name, `this runs more than ${MAX_SCRIPTS} scripts`);
        if (args.length !== 1) refuse(command, args[1]);
        return reading.filesOf(args[0]).forEach((file) => this.run(linesOf(file, readText(file))));
      case 'hierarchy':
        return this.hierarchyCommand(command);
      case 'prep':
        return this.prep(command);
      case 'flatten':
        return this.flattenCommand(command);
      case 'chparam':
        return void (chparam(command, design) || this.idle.add(name));
      case 'chformal':
        this.changesProperties = true;
        return chformal(command, design, this.watch(name));
      case 'cutpoint':
        return cutpoint(command, design, this.watch(name));
      case 'blackbox':
        return blackbox(command, design, this.watch(name));
      case 'delete':
        return deleteSelected(command, design);
      case 'setattr':
        return setattr(command, design);
      case 'select':
        return void this.expectations.push(...[select(command, design) ?? []].flat());
      case 'cd':
        return enter(design, args[0]);
      case 'rename':
        return rename(command, design);
      case 'copy':
        return copy(command, design);
      case 'design':
        return this.savedDesigns.run(command);
      case 'miter':
        return miter(command, design, reading.sources);
      default:
        return runPass(command, this);
    }
  }

  /** It should not go unnoticed that a command selects nothing. */
  private watch(place: Text): OnUse {
    this.idle.add(place);
    return () => void this.idle.delete(place);
  }

  private hierarchy(place: Text, options: HierarchyOptions, directories: readonly string[] = []): void {
    if (options.parameters && !options.top) fail(place, "'-chparam' needs '-top'");
    const load = (module: string): void => this.reading.readLibraryFile(module, directories, place);
    hierarchy(this.design, place, { ...options, load });
  }

  private hierarchyCommand(command: Command): void {
    const options: HierarchyOptions = {};
    const directories: string[] = [];
    const [stray] = operandsOf(command, {
      ...ignored('-purge_lib -keep_positionals -keep_portwidths -nokeep_prints'),
      ...topFlags(options),
      '-check': () => (options.check ??= 'missing'),
      '-simcheck': () => (options.check = 'boxes'),
      '-smtcheck': () => (options.check = 'boxes'),
      '-libdir': (word) => directories.push(this.reading.pathOf(word)),
    });
    if (stray) refuse(command, stray);
    this.hierarchy(command.name, options, directories);
  }

  private verificImport(command: Command): void {
    const options: HierarchyOptions = {};
    let flattens = false;
    const [top] = operandsOf(command, {
      ...ignored('-import -all -v -vv -n -k -extnets'),
      ...topFlags(options),
      '-flatten': () => (flattens = true),
    });
    this.hierarchy(command.name, { ...options, top });
    if (flattens) this.flatten(command.name, []);
  }

  private prep(command: Command): void {
    const { design } = this;
    const options: HierarchyOptions = { check: 'missing' };
    const given = new Set<string>();
    const [stray] = operandsOf(command, {
      ...ignored('-ifx -nomem -rdff -nordff -nokeepdc'),
      ...topFlags(options),
      ...Object.fromEntries(['-flatten', '-memx'].map((flag) => [flag, () => given.add(flag)])),
    });
    if (stray) refuse(command, stray);
    if (design.selection) fail(command.name, "'prep' needs the whole design; run 'select -clear' first");
    this.hierarchy(command.name, { ...options, picksTop: options.picksTop || given.has('-flatten') });
    if (given.has('-flatten')) this.flatten(command.name, []);
    if (given.has('-memx')) record(design, design.select([]), command.name, { memx: true });
  }

  private flattenCommand(command: Command): void {
    const given = new Set<string>();
    const words = operandsOf(command, {
      ...ignored('-noscopeinfo -scopename'),
      ...Object.fromEntries(['-wb', '-nocleanup'].map((flag) => [flag, () => given.add(flag)])),
    });
    this.flatten(command.name, words, given);
  }

  private flatten(place: Text, words: readonly Text[], flags: ReadonlySet<string> = new Set()): void {
    const { design } = this;
    flatten(design, place, design.select(words), flags.has('-wb'));
    const isWhole = words.length === 0 ? !design.selection : words.every(({ text }) => text === '*');
    if (isWhole && !flags.has('-nocleanup')) removeUnused(design);
  }
}

/** The flags that name the top module and set its parameters. */
const topFlags = (options: HierarchyOptions): Flags => ({
  '-top': (word) => (options.top = word),
  '-auto-top': () => (options.picksTop = true),
  '-chparam': (name, value) => (options.parameters = { ...options.parameters, [name.text]: value.text }),
});
