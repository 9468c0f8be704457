import { extname } from 'node:path';
import type { ProgramOptions } from '../frontend/c/program/options.js';
import { readVerilog, type VerilogOptions } from '../frontend/verilog/index.js';
import type { Model } from '../ir/model.js';
import { uncompressedName } from '../source/compression.js';
import { InputError, type Diagnostic } from '../source/diagnostics.js';

/** RTLIL is read as further modules of a Verilog design. */
const VERILOG = ['.v', '.sv', '.vh', '.svh', '.il', '.rtlil'];
const PROGRAMS = ['.c', '.sc'];

/** Formats in which one file is the whole model. */
type ModelFormat = 'btor2' | 'aiger';

const MODEL_READERS: Record<ModelFormat, () => Promise<(file: string, text?: string) => Model>> = {
  btor2: async () => (await import('../frontend/btor2/index.js')).readBtor2,
  aiger: async () => {
    const { readAiger } = await import('../frontend/aiger/index.js');
    return (file) => readAiger(file);
  },
};

const MODEL_FORMATS = new Map<string, ModelFormat>([
  ['.btor2', 'btor2'],
  ['.btor', 'btor2'],
  ['.aig', 'aiger'],
  ['.aag', 'aiger'],
]);

export const modelFormatOf = (file: string): ModelFormat | undefined =>
  MODEL_FORMATS.get(extensionOf(uncompressedName(file)));

/** Options that would change a design's meaning, so that a reader which lacks them must not pass over them. */
const VERILOG_ONLY = {
  assertions: '-p',
  assumptions: '--assume',
  parameters: '-P',
  reset: '--reset',
  clockPeriods: '--clock',
  blackboxes: '--blackbox',
  cuts: '--cut',
  assumeToAssert: '--assume-to-assert',
  assertToAssume: '--assert-to-assume',
  noAssume: '--no-assume',
  keepAssume: '--keep-assume',
  inputClocks: '--input-clock',
  split: '--split',
} as const;

const extensionOf = (file: string): string => extname(file).toLowerCase();

export const isVerilogFile = (file: string): boolean => VERILOG.includes(extensionOf(file));

/** Those of them that a C model has a use for, even without a design. */
const FOR_CLAIMS = ['assumeToAssert', 'assertToAssume', 'noAssume'];

function refuseVerilogFlags(file: string, options: VerilogOptions, allowed: readonly string[] = []): void {
  for (const [key, flag] of Object.entries(VERILOG_ONLY)) {
    if (!allowed.includes(key) && Object.keys(options[key as keyof typeof VERILOG_ONLY] ?? {}).length > 0)
      throw new InputError(`${flag} applies to Verilog, not to '${file}'`);
  }
}

type Reader = (files: readonly string[], options: ProgramOptions, warn: (diagnostic: Diagnostic) => void) => Model;

/** A reader for `files`. Only a run that needs one for another language than Verilog pays for loading it. */
export async function readerFor(files: readonly string[]): Promise<Reader> {
  const isProgram = (file: string): boolean => PROGRAMS.includes(extensionOf(file));
  const readModel = await designReaderFor(files.filter((file) => !isProgram(file)));
  if (!files.some(isProgram)) return readModel;
  const { readProgram } = await import('../frontend/c/index.js');
  return (all, options, warn) => {
    const [program, design] = [all.filter(isProgram), all.filter((file) => !isProgram(file))];
    const header = design.find((file) => extensionOf(file) === '.h');
    if (header) throw new InputError(`'${header}' is a header: include it, and name its folder with -I`);
    if (design.length === 0) refuseVerilogFlags(program[0], options, FOR_CLAIMS);
    if (options.split?.length) throw new InputError(`--split applies to Verilog, not to '${program[0]}'`);
    const readDesign = (own: ProgramOptions): Model => readModel(design, own, warn);
    return readProgram(program, options, warn, design.length > 0 ? readDesign : undefined);
  };
}

/** The extension picks the reader. */
async function designReaderFor(files: readonly string[]): Promise<Reader> {
  const other = files.find((file) => !isVerilogFile(file));
  const format = other && modelFormatOf(other);
  const readWhole = format && (await MODEL_READERS[format]());
  return (design, options, warn) => {
    if (design.length === 0) throw new InputError('name at least one file');
    if (other === undefined) return readVerilog([...design], options, warn);
    if (!readWhole)
      throw new InputError(
        `cannot tell what '${other}' holds: its name must end in ${[...VERILOG, ...PROGRAMS, ...MODEL_FORMATS.keys()].join(', ')}`,
      );
    if (design.length > 1) throw new InputError(`'${other}' is a whole model, and cannot be read with other files`);
    refuseVerilogFlags(other, options);
    return readWhole(other, options.sources?.[other]);
  };
}
