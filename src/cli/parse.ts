import yargs, { type Argv } from 'yargs';
import { version } from '../source/built-file.js';
import { InputError, type Diagnostic } from '../source/diagnostics.js';
import type { Command } from './command.js';
import { expandArguments } from './file-lists.js';
import type { Parsed } from './flags.js';

export interface Invocation {
  readonly command: Command;
  readonly operands: readonly string[];
  readonly parsed: Parsed;
}

/** Undefined where the arguments asked for help, the version or completion, which has then been printed. */
export function parseArguments(
  args: readonly string[],
  commands: readonly Command[],
  onNote?: (note: Diagnostic) => void,
): Invocation | undefined {
  const command = commands.find(({ name }) => name === args[0]);
  if (!command) return answerWithoutCommand(args, commands);
  const rest = expandedArguments(args.slice(1), command, onNote);
  const parser = parserOf(rest, `rtlprove ${command.name}`);
  const parsed = describe(parser, command).parseSync();
  return parsed.help || parsed.version ? undefined : { command, operands: parsed._.map(String), parsed };
}

export function expandedArguments(
  args: readonly string[],
  { flags, takesFileLists }: Command,
  onNote?: (note: Diagnostic) => void,
): readonly string[] {
  const takesValue = (flag: string): boolean => /^-/.test(flag) && flags[flag.replace(/^--?/, '')]?.type === 'string';
  return takesFileLists ? expandArguments(args, takesValue, onNote) : args;
}

function answerWithoutCommand(args: readonly string[], commands: readonly Command[]): undefined {
  const parser = parserOf(args, 'rtlprove')
    .usage('rtlprove: a formal verifier for Verilog and SystemVerilog\n\nUsage: rtlprove COMMAND ...')
    .completion('completion', 'Print a completion script for bash or zsh')
    .demandCommand(1, 'name a command first');
  for (const command of commands.filter(({ isHidden }) => !isHidden))
    parser.command(command.name, command.description, (options) => describe(options, command));
  const { help, version } = parser.parseSync();
  if (help || version || ['completion', 'help', '--get-yargs-completions'].includes(args[0])) return undefined;
  throw new InputError(`'${args[0]}' is no command; see 'rtlprove --help'`);
}

function describe(parser: Argv, { name, operands, description, flags, examples }: Command): Argv {
  return parser
    .usage(`Usage: rtlprove ${name} ${operands} [flags]\n\n${description}`)
    .options(flags)
    .example(examples.map(([line, meaning]) => [line, meaning]));
}

function parserOf(args: readonly string[], prefix: string): Argv {
  return yargs([...args])
    .scriptName('rtlprove')
    .detectLocale(false)
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-positional-numbers': false,
    })
    .version(version())
    .alias('help', 'h')
    .strictOptions()
    .exitProcess(false)
    .wrap(Math.min(process.stdout.columns || 120, 120))
    .fail((message, error) => {
      throw new InputError(`${(message ?? error.message).replace(/\s+/g, ' ')}; see '${prefix} --help'`);
    });
}
