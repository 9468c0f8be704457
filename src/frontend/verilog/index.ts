import type { Item } from '../../../grammar/verilog/syntax.js';
import type { Model } from '../../ir/model.js';
import type { Diagnostic } from '../../source/diagnostics.js';
import { Reporter } from '../reporter.js';
import { isRtlilFile } from '../rtlil/index.js';
import type { Design } from './design/tree.js';
import { elaborate } from './elaborate/elaborate.js';
import { lower } from './lower/lower.js';
import type { Lowering } from './lower/lowering.js';
import type { Watcher } from './lower/watcher.js';
import type { VerilogOptions } from './text/options.js';
import { Sources } from './text/sources.js';

export type { ClockPeriod, Edits, SourceUnit, Verb, VerilogOptions } from './text/options.js';

/** The Model of a Verilog or SystemVerilog design. Throws an `InputError` for bad input. */
export function readVerilog(
  files: readonly (string | Item)[],
  options: VerilogOptions,
  warn: (diagnostic: Diagnostic) => void,
  watch?: (lowering: Lowering, design: Design) => Watcher,
): Model {
  const sources = options.edits?.sources ?? new Sources(options);
  const reporter = new Reporter(sources.map, warn);
  const design = elaborate(sources, files, options, reporter);
  options.edits?.finish(design);
  const defines = { ...(options.undefines?.includes('FORMAL') ? {} : { FORMAL: '1' }), ...options.defines };
  const isNetlist = files.some((file) => typeof file === 'string' && isRtlilFile(file));
  const instantiation = isNetlist ? undefined : { modules: design.tops, parameters: options.parameters ?? {}, defines };
  const model = lower(design, options, reporter, watch && ((lowering) => watch(lowering, design)));
  return { ...model, debug: { ...model.debug, instantiation } };
}
