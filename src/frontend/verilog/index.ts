import type { Model } from '../../model/model.js';
import type { Diagnostic } from '../../source/diagnostics.js';
import { elaborate } from './elaborate/elaborate.js';
import { lower } from './lower/lower.js';
import type { VerilogOptions } from './options.js';
import { Reporter } from './reporter.js';
import { Sources } from './sources.js';

export type { ClockPeriod, VerilogOptions } from './options.js';

/** The Model of a Verilog or SystemVerilog design. Throws an `InputError` for bad input. */
export function readVerilog(files: string[], options: VerilogOptions, warn: (diagnostic: Diagnostic) => void): Model {
  const sources = new Sources(options);
  const reporter = new Reporter(sources.map, warn);
  const design = elaborate(sources, files, options, reporter);
  const defines = { ...(options.undefines?.includes('FORMAL') ? {} : { FORMAL: '1' }), ...options.defines };
  const instantiation = { modules: design.tops, parameters: options.parameters ?? {}, defines };
  return { ...lower(design, options, reporter), instantiation };
}
