import yargs from 'yargs';
import { InputError } from '../source/diagnostics.js';
import type { Command } from './command.js';
import { expandArguments } from './file-lists.js';
import type { Parsed } from './flags.js';

declare const VERSION: string;

export interface Invocation {
  readonly command: Command;
  readonly operands: readonly string[];
  readonly parsed: Parsed;
}

/** Undefined where the arguments asked for help, the version or completion, which has then been printed. */
export function parseArguments(args: readonly string[], commands: readonly Command[]): Invocation | undefined {
  const named = commands.find(({ name }) => name === args[0]);
  const takesValue = (flag: string): boolean =>
    /^-/.test(flag) && named?.flags[flag.replace(/^--?/, '')]?.type === 'string';
  let invocation: Invocation | undefined;
  const parser = yargs(named?.takesFileLists ? expandArguments(args, takesValue) : [...args])
    .scriptName('rtlprove')
    .usage('$0: a formal verifier for Verilog and SystemVerilog\n\nUsage: $0 COMMAND ...')
    .detectLocale(false)
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-positional-numbers': false,
    })
    .version(VERSION)
    .alias('help', 'h')
    .completion('completion', 'Print a completion script for bash or zsh')
    .demandCommand(1, 'name a command')
    .strictOptions()
    .exitProcess(false)
    .wrap(Math.min(process.stdout.columns || 120, 120))
    .fail((message, error) => {
      throw new InputError(
        `${(message ?? error.message).replace(/\s+/g, ' ')}; see 'rtlprove ${named ? `${named.name} ` : ''}--help'`,
      );
    });
  for (const command of commands) {
    parser.command(
      command.name,
      command.description,
      (options) =>
        options
          .usage(`Usage: $0 ${command.name} ${command.operands} [flags]\n\n${command.description}`)
          .options(command.flags)
          .example(command.examples.map(([line, meaning]) => [line, meaning])),
      (parsed) => void (invocation = { command, operands: parsed._.slice(1).map(String), parsed }),
    );
  }
  const {
    _: [first],
    help,
    version,
    ...rest
  } = parser.parseSync();
  const isAnswered =
    help ||
    version ||
    first === 'completion' ||
    first === 'help' ||
    args[0] === 'help' ||
    'get-yargs-completions' in rest;
  if (!invocation && !isAnswered) throw new InputError(`'${first}' is no command; see 'rtlprove --help'`);
  return invocation;
}
