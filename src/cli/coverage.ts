import { coverageText } from '../report/coverage/text.js';
import type { Command } from './command.js';
import { printReport, ProgressDisplay } from './console.js';
import {
  grouped,
  RUN_FLAGS,
  runOptions,
  SOURCE_FLAGS,
  sourceOptions,
  SPLIT_FLAG,
  text,
  textOf,
  WATCH_FLAG,
} from './flags.js';

export const coverageCommand: Command = {
  name: 'coverage',
  operands: 'FILE...',
  description: 'Find the statements in which the proved assertions would notice no fault',
  flags: {
    ...SOURCE_FLAGS,
    ...RUN_FLAGS,
    ...SPLIT_FLAG,
    ...WATCH_FLAG,
    ...grouped('Reports:', {
      html: text('Also write one self-contained page, with the annotated source'),
      lcov: text('Also write an LCOV tracefile'),
    }),
  },
  takesFileLists: true,
  examples: [
    ["rtlprove coverage fifo.sv --reset '!rst_n'", 'List what no assertion checks'],
    ['rtlprove coverage -f rtl.f --timeout 600 --html coverage.html --lcov coverage.info', 'For a review, and for CI'],
  ],
  async run(files, parsed, signal, onReport) {
    const { coverage } = await import('../workflows/coverage/index.js');
    const options = { ...sourceOptions(parsed), ...runOptions(parsed), lcov: textOf(parsed, 'lcov'), signal };
    const display = new ProgressDisplay(options.startedAt);
    const report = await coverage(files, { ...options, onProgress: display.show }).finally(() => display.clear());
    onReport?.(report);
    return printReport(report, parsed, (layout) => coverageText(report, layout));
  },
};
