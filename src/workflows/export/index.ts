import { writeAiger } from '../../export/aiger.js';
import { writeBtor2 } from '../../export/btor2.js';
import { writeBoundedSmt, writeVmt } from '../../export/smt2.js';
import { writeSmv } from '../../export/smv.js';
import type { Model } from '../../ir/model.js';
import { InputError } from '../../source/diagnostics.js';
import { requireChoice, validate, type CheckOptions } from '../check/options.js';
import { Run } from '../check/run.js';
import { selectProperties } from '../check/select.js';
import { readerFor } from '../read-model.js';
import { abstractSmv } from './abstraction.js';

export const EXPORT_FORMATS = ['btor2', 'aiger', 'smt2', 'smv'] as const;
export const ABSTRACTIONS = ['predicate', 'hybrid'] as const;

export interface ExportOptions extends CheckOptions {
  format: (typeof EXPORT_FORMATS)[number];
  /** Write the covers, as states to be reached, in place of the assertions. */
  covers?: boolean;
  /** For AIGER, in place of the binary form. */
  ascii?: boolean;
  /** For SMV: the abstraction that this engine arrives at, in place of the design. */
  abstraction?: (typeof ABSTRACTIONS)[number];
}

/** The design in `files` for another tool; undefined where the timeout or the signal came first. */
export async function exportModel(files: readonly string[], options: ExportOptions): Promise<Uint8Array | undefined> {
  const { format, covers = false, ascii, abstraction, bound } = options;
  validate(options);
  requireChoice('--format', format ?? '', EXPORT_FORMATS);
  requireChoice('--abstraction', abstraction, ABSTRACTIONS);
  for (const [flag, isGiven, owner] of [
    ['ascii', ascii, 'aiger'],
    ['bound', bound !== undefined, 'smt2'],
    ['abstraction', abstraction, 'smv'],
  ]) {
    if (isGiven && format !== owner) throw new InputError(`--${flag} needs --format ${owner}`);
  }
  const run = new Run(options);
  const read = await readerFor(files);
  const whole = run.guard(() => read(files, options, run.diagnose));
  if (!whole) return undefined;
  const selected = selectProperties(whole, options).selected;
  const model = { ...whole, properties: selected.filter(({ kind }) => (kind === 'cover') === covers) };
  if (model.properties.length === 0) run.warn(`the model has no ${covers ? 'cover' : 'assertion'}`);
  else if (!covers && model.properties.length < selected.length)
    run.diagnose({ severity: 'note', message: 'covers are left out; --covers writes them in place of the assertions' });
  const content = abstraction
    ? await abstractSmv(model, abstraction === 'hybrid', run)
    : run.guard(() => write(model, options));
  return typeof content === 'string' ? Buffer.from(content) : content;
}

function write(model: Model, { format, ascii, bound }: ExportOptions): string | Buffer {
  switch (format) {
    case 'btor2':
      return writeBtor2(model);
    case 'aiger':
      return writeAiger(model, ascii ? 'ascii' : 'binary');
    case 'smt2':
      return bound === undefined ? writeVmt(model) : writeBoundedSmt(model, bound);
    case 'smv':
      return writeSmv(model);
  }
}
