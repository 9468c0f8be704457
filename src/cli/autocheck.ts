import type { Command } from './command.js';
import { printReport, ProgressDisplay } from './console.js';
import { grouped, list, listOf, RUN_FLAGS, runOptions, SOURCE_FLAGS, sourceOptions, text, toggle } from './flags.js';

/** Neither assertions nor C models are checked here, so these have nothing to act on. */
const WITHOUT_USE = ['p', 'assume-to-assert', 'unwind', 'heap', 'disable', 'metastability'];

export const autocheckCommand: Command = {
  name: 'autocheck',
  operands: 'FILE...',
  description: 'Find faults in a design that has no assertions',
  flags: {
    ...Object.fromEntries(Object.entries(SOURCE_FLAGS).filter(([name]) => !WITHOUT_USE.includes(name))),
    ...grouped('Clocks and reset:', {
      reset: list('An expression that holds at first (found where it is plain, and then it may come again)'),
      'reset-cycles': text('How many ticks the reset lasts (4)'),
      'no-reset': toggle('Do not look for a reset'),
    }),
    ...grouped('Checks:', {
      enable: list('Also make a check that is made on request: overflow'),
      disable: list('Leave a check out, such as dead_branch'),
      waivers: list('Read waivers from a file'),
      'no-protocols': toggle('Neither assume nor check the bus protocols that the names of ports suggest'),
      'all-outputs': toggle('Let an undefined output count even while the strobe of its bus is low'),
    }),
    ...RUN_FLAGS,
    'no-cover': { ...RUN_FLAGS['no-cover'], describe: 'Leave out the checks that only warn' },
    timeout: { ...RUN_FLAGS.timeout, describe: 'Wall seconds for the whole run (60)' },
  },
  takesFileLists: true,
  examples: [
    ['rtlprove autocheck uart.v', 'Check a design'],
    ['rtlprove autocheck -f rtl.f --top soc --enable overflow --waivers soc.waivers', 'Also look for lost bits'],
  ],

  async run(files, parsed, signal, onReport) {
    const { autocheck } = await import('../workflows/autocheck/index.js');
    const { autocheckText } = await import('../workflows/autocheck/text.js');
    const display = new ProgressDisplay();
    const names = (flag: string): string[] => listOf(parsed, flag).flatMap((each) => each.split(','));
    const report = await autocheck(files, {
      ...sourceOptions(parsed),
      ...runOptions(parsed),
      reset: listOf(parsed, 'reset'),
      findReset: parsed['no-reset'] !== true,
      protocols: parsed['no-protocols'] !== true,
      allOutputs: parsed['all-outputs'] === true,
      enable: names('enable'),
      disable: names('disable'),
      waivers: listOf(parsed, 'waivers'),
      signal,
      onProgress: display.show,
    }).finally(() => display.clear());
    onReport?.(report);
    return printReport(report, parsed, (layout) => autocheckText(report, layout));
  },
};
