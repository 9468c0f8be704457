// The passes that work on all logic of a module.
import { fail, type Text } from './lines.js';
import { ignored, operandsOf, refuse, type Command } from './commands.js';
import type { Design } from './design.js';
import { forgetNames } from './module-commands.js';
import type { Passes, Replacement } from './modules.js';
import { expectation, type Expectation } from './select-command.js';
import type { Selection } from './selection.js';

const oneOf = (names: string): RegExp => new RegExp(`^(${names.split(/\s+/).join('|')})$`);

/** Whatever their flags, they restructure or describe the design and keep what it does. */
const WITHOUT_EFFECT = oneOf(
  `proc(_(clean|rmdead|prune|init|arst|rom|mux|dlatch|dff|memwr))? opt(_(expr|clean|merge|muxtree|reduce|dff|share|mem|lut|demorgan))?
   clean stat sort memory(_(collect|dff|map|nordff|share|unpack|narrow))? simplemap dffunmap alumacc share peepopt
   pmuxtree bmuxmap demuxmap bwmuxmap aigmap future log echo ls dump show viz printattrs`,
);
/** With these, even such a pass picks values for `x` and for undriven nets. */
const CHOOSING_FLAGS = ['-undriven', '-mux_undef', '-full'];
/** These do more than their pass does by itself: they end the script, or add logic. */
const REFUSED_FLAGS = ['-latches', '-memx', '-bram', '-global_arst'];

export interface PassContext {
  readonly design: Design;
  readonly note: (place: Text, message: string) => void;
  readonly expectations: Expectation[];
}

export function record(design: Design, selection: Selection, place: Text, passes: Passes): void {
  if ([...selection.values()].some((part) => part !== true))
    fail(place, `'${place.text}' is not supported on a part of a module`);
  design.visit(selection, (member) => member.passes && (member.passes = { ...passes, ...member.passes }), false);
}

/** Carries out the command, or refuses it. */
export function runPass(command: Command, { design, note, expectations }: PassContext): void {
  const { name, args } = command;
  const given = new Set<string>();
  const selected = (flags = '', without = ''): Selection => {
    const noted = flags.split(' ').map((flag) => [flag, () => given.add(flag)]);
    return design.select(operandsOf(command, { ...ignored(without), ...Object.fromEntries(noted) }));
  };
  switch (name.text) {
    case 'clk2fflogic':
    case 'async2sync': {
      const selection = selected('', '-nopeepopt');
      record(design, selection, name, { [name.text]: true });
      return design.visit(selection, (member) => (member.isLowered = true), false);
    }
    case 'wreduce':
      return void selected('', '-memx -keepdc -mux_undef');
    case 'tribuf':
      return record(design, selected('-formal', '-merge -logic'), name, given.has('-formal') ? { tribuf: true } : {});
    case 'setundef': {
      const selection = selected('-zero -one -anyconst -anyseq -undef -undriven -expose -init', '-params');
      return record(design, selection, name, replacementsOf(name, given));
    }
    case 'check': {
      const selection = selected(
        '-assert',
        args.some(({ text }) => text === '-assert')
          ? '-force-detailed-loop-check'
          : '-noinit -initdrv -mapped -allow-tbuf -nolatches -latchonly -force-detailed-loop-check',
      );
      if (!given.has('-assert')) return;
      const whole = new Map([...selection].filter(([, part]) => part === true));
      design.visit(whole, (member) => (member.check ??= name), false);
      return void expectations.push(expectation(design, whole, name));
    }
    case 'fmcombine':
      // It merges two instances and adds assumptions that hold anyway, unless a flag ties their free values together.
      operandsOf(command, ignored('-fwd -bwd -nop'));
      return forgetNames(design, design.select([]), name);
    case 'splitnets':
    case 'uniquify':
    case 'autoname':
      return forgetNames(design, selected('', '-ports -driver -format='), name);
    case 'techmap':
      return void operandsOf(command, {});
    case 'scc':
      return void operandsOf(command, ignored('-max_depth= -nofeedback -all_cell_types -specify'));
    case 'logger':
      return void operandsOf(
        command,
        ignored('-time -notime -stderr -nostderr -warn= -nowarn= -debug -nodebug -experimental='),
      );
    case 'plugin':
      return void operandsOf(command, {
        ...ignored('-l'),
        '-i': (word) => /(^|\/)slang(\.so)?$/.test(word.text) || refuse(command, word),
      });
    default: {
      if (name.text.startsWith('write_')) return note(name, `'${name.text}' is left out, so its file is not written`);
      if (!WITHOUT_EFFECT.test(name.text)) refuse(command);
      const refused = name.text !== 'log' && args.find(({ text }) => REFUSED_FLAGS.includes(text));
      if (refused) refuse(command, refused);
      const choosing = name.text.startsWith('opt') && args.find(({ text }) => CHOOSING_FLAGS.includes(text));
      if (choosing) note(choosing, `undefined values stay arbitrary, where '${choosing.text}' lets Yosys pick them`);
    }
  }
}

function replacementsOf(place: Text, given: ReadonlySet<string>): Passes {
  const values = ['zero', 'one', 'anyconst', 'anyseq', 'undef'].filter((value) => given.has(`-${value}`));
  if (values.length > 1 || (values.length === 0 && !given.has('-expose')))
    fail(place, "'setundef' takes one of -zero, -one, -anyseq, -anyconst and -undef");
  const value = values[0] === 'undef' ? undefined : (values[0] as Replacement | undefined);
  if (given.has('-init') && value?.startsWith('any')) fail(place, `'-init' and '-${value}' exclude each other`);
  const undriven = given.has('-expose') ? 'anyseq' : value;
  return {
    ...(value && { unknown: value }),
    ...(given.has('-undriven') && undriven && { undriven }),
    ...(given.has('-init') && value && { initial: value }),
  };
}
