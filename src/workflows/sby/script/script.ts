// A Yosys script, read for what it means. Nothing of it is run.
import { readText } from '../../../source/files.js';
import { fail, linesOf, type Text } from '../lines.js';
import { commandsOf, ignored, operandsOf, refuse, type Command, type Flags } from './commands.js';
import { ScriptEdits, type Flavor, type PropertyState } from './edits.js';
import { Reading } from './reading.js';
import { EVERYTHING, selectionOf, type Selection } from './selection.js';

/** They restructure or describe the design, and keep what it does. */
const HARMLESS = new RegExp(
  `^(${`proc(_\\w+)? opt(_(expr|clean|merge|muxtree|reduce|dff|share|mem|lut|demorgan))? clean check stat wreduce sort
   memory(_(collect|dff|map|nordff|share|unpack|narrow))? simplemap dffunmap splitnets alumacc share peepopt pmuxtree
   bmuxmap demuxmap bwmuxmap aigmap uniquify autoname future scc log logger echo ls dump show viz printattrs plugin`
    .split(/\s+/)
    .join('|')})$`,
);
/** With these, even such a pass picks values for `x` and for undriven nets. */
const CHOOSING_FLAGS = ['-undriven', '-mux_undef', '-full'];
/** Attributes that only steer optimisation and naming. */
const HARMLESS_ATTRIBUTES = /^(keep|keep_hierarchy|src|hdlname|nomem2reg|mem2reg)$/;
const FLAVORS: readonly Flavor[] = ['assert', 'assume', 'live', 'fair', 'cover'];
const CONVERSIONS = ['assert2assume', 'assert2cover', 'assume2assert', 'live2fair', 'fair2live'];
const MOST_STEPS = 100_000;
const MOST_SCRIPTS = 100;

export class Script {
  readonly edits = new ScriptEdits();
  readonly reading: Reading;
  top: string | undefined;
  /** It asks for an assertion that no two tri-state drivers of a net are on together. */
  checksTristates = false;
  wrapsAddresses = true;
  private isFlat = false;
  /** Clocked properties have been given their registers. */
  private isLowered = false;
  private scripts = 0;
  private readonly selections = new Map<string, Selection>();

  constructor(
    directory: string,
    public multiclock: boolean,
    private readonly note: (place: Text, message: string) => void,
  ) {
    this.reading = new Reading(directory, this.edits);
  }

  run(lines: readonly Text[]): void {
    for (const command of commandsOf(lines)) this.execute(command);
  }

  private execute(command: Command): void {
    const { name, args } = command;
    const { reading, edits } = this;
    switch (name.text) {
      case 'read':
        return reading.read(command);
      case 'verific':
        if (args[0]?.text !== '-import') return reading.read(command);
        return void (this.top =
          this.elaborate(command, ignored('-import -all -v -vv -n -k -extnets'))[0]?.text ?? this.top);
      case 'read_verilog':
        return reading.readVerilog(command);
      case 'verilog_defines':
        return reading.verilogDefines(command);
      case 'verilog_defaults':
        return reading.verilogDefaults(command);
      case 'script':
        if (++this.scripts > MOST_SCRIPTS) fail(name, `this runs more than ${MOST_SCRIPTS} scripts`);
        if (args.length !== 1) refuse(command, args[1]);
        return reading.filesOf(args[0]).forEach((file) => this.run(linesOf(file, readText(file))));
      case 'hierarchy':
        return void this.elaborate(command, {
          ...ignored('-check -simcheck -smtcheck -purge_lib -keep_positionals -keep_portwidths -nokeep_prints'),
          '-libdir': (word) => reading.libraryDirectories.push(reading.pathOf(word)),
        });
      case 'prep':
        return void this.elaborate(command, {
          ...ignored('-ifx -nomem -rdff -nordff -nokeepdc'),
          '-memx': () => (this.wrapsAddresses = false),
        });
      case 'flatten':
        return void (this.isFlat = true);
      case 'chparam': {
        const changes: { name: string; value: string }[] = [];
        const selection = this.select(command, {
          ...ignored('-list'),
          '-set': (parameter, value) => changes.push({ name: parameter.text, value: value.text }),
        });
        return changes.forEach((change) => edits.parameterChanges.push({ ...change, selection, place: name }));
      }
      case 'chformal':
        return this.chformal(command);
      case 'delete':
        return this.delete(command);
      case 'cutpoint':
      case 'blackbox': {
        // The outputs of a black box are arbitrary anyway.
        if (args.some(({ text }) => text === '-blackbox')) return;
        const selection = this.select(command, ignored('-undef -noscopeinfo'));
        if (selection === EVERYTHING) fail(name, `'${name.text}' needs a selection`);
        return void edits.cuts.push({ selection, place: name, modulesOnly: name.text === 'blackbox' });
      }
      case 'select':
        return this.changeSelection(command);
      case 'tribuf':
        return this.everywhere(command, {
          ...ignored('-merge -logic'),
          '-formal': () => (this.checksTristates = true),
        });
      case 'clk2fflogic':
        this.multiclock = this.isLowered = true;
        return this.everywhere(command, {});
      case 'async2sync':
        this.isLowered = true;
        return this.multiclock ? refuse(command) : this.everywhere(command, {});
      case 'setundef':
        if (!args.some(({ text }) => text === '-anyseq' || text === '-undef')) refuse(command, args.at(-1));
        return void operandsOf(command, ignored('-anyseq -undef -undriven -expose'));
      case 'techmap':
        return void operandsOf(command, {});
      case 'rename':
        return args[0]?.text === '-witness' || args[0]?.text === '-src' ? undefined : refuse(command, args[0]);
      case 'setattr': {
        const harmless = (attribute: Text): unknown =>
          HARMLESS_ATTRIBUTES.test(attribute.text) || refuse(command, attribute);
        return void operandsOf(command, {
          ...ignored('-mod'),
          '-set': (attribute, _) => harmless(attribute),
          '-unset': harmless,
        });
      }
      default: {
        if (name.text.startsWith('write_'))
          return this.note(name, `'${name.text}' is left out, so its file is not written`);
        if (!HARMLESS.test(name.text)) refuse(command);
        const choosing = name.text.startsWith('opt') && args.find(({ text }) => CHOOSING_FLAGS.includes(text));
        if (choosing)
          this.note(choosing, `undefined values stay arbitrary, where '${choosing.text}' lets Yosys pick them`);
      }
    }
  }

  /** The flags that name the top module and set its parameters. */
  private elaborate(command: Command, flags: Flags): Text[] {
    return operandsOf(command, {
      ...flags,
      ...ignored('-auto-top'),
      '-top': ({ text }) => (this.top = text.replace(/^\\/, '')),
      '-flatten': () => (this.isFlat = true),
      '-chparam': (parameter, value) =>
        this.edits.parameterChanges.push({
          name: parameter.text,
          value: value.text,
          selection: ({ module }) => module === (this.top ?? fail(parameter, "'-chparam' needs '-top'")),
        }),
    });
  }

  private select(command: Command, flags: Flags): Selection {
    return selectionOf(operandsOf(command, flags), this.selections, this.isFlat);
  }

  private everywhere(command: Command, flags: Flags): void {
    if (this.select(command, flags) !== EVERYTHING)
      fail(command.name, `'${command.name.text}' is not supported on a part of the design`);
  }

  private changeSelection(command: Command): void {
    const [first] = command.args;
    if (first?.text === '-clear') return void this.selections.delete('%');
    if (!first || /^-(list|count|assert)/.test(first.text)) return;
    let name = '%';
    const selection = this.select(command, { '-set': ({ text }) => (name = `@${text}`) });
    this.selections.set(name, selection);
  }

  private chformal(command: Command): void {
    const flavors = new Set<Flavor>();
    const conversions = new Map<Flavor | undefined, Flavor>();
    const changes: ((state: PropertyState) => unknown)[] = [];
    const steps = (word: Text): number =>
      /^\d+$/.test(word.text) && Number(word.text) <= MOST_STEPS
        ? Number(word.text)
        : fail(word, `expected a number of steps up to ${MOST_STEPS}`);
    const selection = this.select(command, {
      ...Object.fromEntries(FLAVORS.map((flavor) => [`-${flavor}`, () => flavors.add(flavor)])),
      ...Object.fromEntries(
        CONVERSIONS.map((name) => [`-${name}`, () => conversions.set(...(name.split('2') as [Flavor, Flavor]))]),
      ),
      '-lower': () => changes.push(() => {}),
      '-remove': () => changes.push((state) => (state.flavor = undefined)),
      '-early': () => changes.push((state) => (state.early = true)),
      '-skip': (word) => {
        const [count, skipsLate] = [steps(word), this.isLowered];
        changes.push((state) =>
          Object.assign(state, { skip: Math.max(state.skip ?? 0, count - (state.delay ?? 0)), skipsLate }),
        );
      },
      '-delay': (word) => (steps(word), changes.push((state) => (state.delay = (state.delay ?? 0) + steps(word)))),
    });
    if (conversions.size > 0) changes.push((state) => (state.flavor = conversions.get(state.flavor) ?? state.flavor));
    if (changes.length !== 1) fail(command.name, "'chformal' takes one mode, such as -remove or -assert2assume");
    this.edits.propertyChanges.push({
      selection,
      place: selection === EVERYTHING ? undefined : command.name,
      change: (state) => void ((flavors.size === 0 || flavors.has(state.flavor!)) && changes[0](state)),
    });
  }

  /** Only properties can be deleted, which is known once the design is. */
  private delete(command: Command): void {
    const selection = this.select(command, {});
    const others: Selection = (object) =>
      selection(object) && fail(command.name, "'delete' is supported for properties alone");
    this.edits.cuts.push({ selection: others });
    this.edits.propertyChanges.push({ selection, change: (state) => (state.flavor = undefined) });
  }
}
