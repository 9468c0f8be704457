import { ChosenFile } from '../report/chosen-file.js';
import { EXIT } from '../report/report.js';
import { InputError } from '../source/diagnostics.js';
import { ABSTRACTIONS, EXPORT_FORMATS, exportModel, type ExportOptions } from '../workflows/export/index.js';
import type { Command } from './command.js';
import { ProgressDisplay } from './console.js';
import { grouped, RUN_FLAGS, runOptions, SOURCE_FLAGS, sourceOptions, text, textOf, toggle } from './flags.js';
import { print } from './standard-output.js';

const EXTENSIONS = { btor2: ['.btor2', '.btor'], aiger: ['.aig', '.aag'], smt2: ['.smt2', '.vmt'], smv: ['.smv'] };

export const exportCommand: Command = {
  name: 'export',
  operands: 'FILE... --format FORMAT',
  description: 'Write the model of a design for another tool',
  flags: {
    ...grouped('Output:', {
      format: text('What to write', { choices: EXPORT_FORMATS }),
      output: text('The file to write (standard output)', { alias: 'o' }),
      covers: toggle('Write the covers, as states to be reached, in place of the assertions'),
      ascii: toggle('aiger: write text; the default where the file ends in .aag'),
      bound: text('smt2: write queries for the steps up to this one, in place of a VMT-LIB system'),
      abstraction: text('smv: write the abstraction that this engine arrives at', { choices: ABSTRACTIONS }),
      clusters: RUN_FLAGS.clusters,
      timeout: text('Wall seconds; an abstraction is then written as it stands'),
    }),
    ...SOURCE_FLAGS,
    property: { ...RUN_FLAGS.property, describe: 'Write only the properties that match a glob' },
  },
  takesFileLists: true,
  examples: [
    ['rtlprove export fifo.sv --format aiger -o fifo.aig', 'For ABC or rIC3'],
    ['rtlprove export fifo.sv --format smt2 --bound 20 | z3 -in', 'A bounded check by any SMT solver'],
    ['rtlprove export fifo.sv --format smv --abstraction predicate', 'The abstract model, with its predicates'],
  ],
  async run(files, parsed, signal) {
    const format = textOf(parsed, 'format') as ExportOptions['format'] | undefined;
    if (!format) throw new InputError(`give --format, one of ${EXPORT_FORMATS.join(', ')}`);
    const path = textOf(parsed, 'output');
    const file = path === undefined || path === '-' ? undefined : new ChosenFile('-o', path, EXTENSIONS[format], files);
    const wantsText = file ? /\.aag$/i.test(path!) : process.stdout.isTTY;
    const content = await exportModel(files, {
      ...sourceOptions(parsed),
      ...runOptions(parsed),
      format,
      covers: parsed.covers === true,
      ascii: parsed.ascii === true || (format === 'aiger' && wantsText),
      abstraction: textOf(parsed, 'abstraction') as ExportOptions['abstraction'],
      signal,
      onProgress: new ProgressDisplay().show,
    });
    if (!content) process.stderr.write('rtlprove: stopped before the model was written\n');
    else if (file) file.write(content);
    else print(content);
    return content ? EXIT.passed : EXIT.undecided;
  },
};
