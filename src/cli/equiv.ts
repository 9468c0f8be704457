import type { Command } from './command.js';
import { printReport, ProgressDisplay } from './console.js';
import {
  grouped,
  list,
  listOf,
  numberOf,
  RUN_FLAGS,
  runOptions,
  SOURCE_FLAGS,
  sourceOptions,
  text,
  textOf,
} from './flags.js';

/** C models are compared with `check`. */
const WITHOUT_USE = ['unwind', 'heap', 'disable'];

export const equivCommand: Command = {
  name: 'equiv',
  operands: '--old FILE --new FILE',
  description: 'Prove that two versions of a design give the same outputs',
  flags: {
    ...grouped('Versions:', {
      old: list('A file of the old version; a FILE without a flag belongs to both'),
      new: list('A file of the new version'),
      'old-top': text('The top module of the old version'),
      'new-top': text('The top module of the new version'),
      latency: text('The new outputs come this many cycles later'),
      when: text("Compare only where an expression in the old top module's scope holds"),
    }),
    ...Object.fromEntries(Object.entries(SOURCE_FLAGS).filter(([name]) => !WITHOUT_USE.includes(name))),
    ...RUN_FLAGS,
  },
  takesFileLists: true,
  examples: [
    ["rtlprove equiv --old v1/fifo.sv --new v2/fifo.sv --reset '!rst_n'", 'Check a refactoring'],
    ['rtlprove equiv --old mac.v --new mac_pipelined.v --latency 2', 'Check added stages'],
    ['rtlprove equiv --old cpu.v --new netlist.v -v cells.v --top cpu', 'Check a netlist'],
  ],
  async run(common, parsed, signal, onReport) {
    const { equiv } = await import('../workflows/equiv/index.js');
    const display = new ProgressDisplay();
    const [oldFiles, newFiles] = ['old', 'new'].map((side) => {
      const own = listOf(parsed, side);
      return own.length > 0 ? [...common, ...own] : [];
    });
    const report = await equiv(oldFiles, newFiles, {
      ...sourceOptions(parsed),
      ...runOptions(parsed),
      oldTop: textOf(parsed, 'old-top'),
      newTop: textOf(parsed, 'new-top'),
      latency: numberOf(parsed, 'latency'),
      when: textOf(parsed, 'when'),
      signal,
      onProgress: display.show,
    }).finally(() => display.clear());
    onReport?.(report);
    return printReport(report, parsed);
  },
};
