import { check } from '../workflows/check/index.js';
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

export const checkCommand: Command = {
  name: 'check',
  operands: 'FILE...',
  description: 'Prove or refute every property of a design',
  flags: {
    ...SOURCE_FLAGS,
    ...RUN_FLAGS,
    ...SPLIT_FLAG,
    ...WATCH_FLAG,
    ...grouped('Reports:', {
      witness: text('BTOR2 and AIGER: write the counterexamples for btorsim or aigsim'),
      'witness-circuit': text('AIGER: write a proof of all properties for Certifaiger'),
    }),
  },
  takesFileLists: true,
  examples: [
    ['rtlprove check fifo.sv', 'Check the assertions in a file'],
    ["rtlprove check -f rtl.f --top fifo --reset '!rst_n' -p 'count <= 8'", 'Add a reset and an assertion'],
    ['rtlprove check cpu.sv --bound 30 --timeout 600 --json', 'A bounded check for CI'],
  ],
  async run(files, parsed, signal, onReport) {
    const display = new ProgressDisplay(runOptions(parsed).startedAt);
    const options = {
      ...sourceOptions(parsed),
      ...runOptions(parsed),
      witness: textOf(parsed, 'witness'),
      witnessCircuit: textOf(parsed, 'witness-circuit'),
      signal,
      onProgress: display.show,
    };
    const report = await check(files, options).finally(() => display.clear());
    onReport?.(report);
    return printReport(report, parsed);
  },
};
