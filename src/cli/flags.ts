import type { Options } from 'yargs';
import { VARIANTS } from '../engines/registry.js';
import type { ProgramOptions } from '../frontend/c/program/options.js';
import type { ClockPeriod, VerilogOptions } from '../frontend/verilog/text/options.js';
import { InputError } from '../source/diagnostics.js';
import { ENGINE_NAMES, type RunOptions } from '../workflows/check/options.js';

export type Flags = Readonly<Record<string, Options>>;
export type Parsed = Readonly<Record<string, unknown>>;

export const text = (describe: string, more: Options = {}): Options => ({
  type: 'string',
  requiresArg: true,
  describe,
  ...more,
});
export const list = (describe: string): Options => text(describe, { array: true, nargs: 1 });
export const toggle = (describe: string): Options => ({ type: 'boolean', describe });

export function grouped(group: string, flags: Flags): Flags {
  return Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, { ...flag, group }]));
}

/** How a design is read. */
export const SOURCE_FLAGS: Flags = {
  ...grouped('Sources:', {
    top: list('A top module'),
    D: list('Define a macro: NAME[=VALUE]; also +define+'),
    U: list('Undefine a macro'),
    I: list('Search a folder for includes; also +incdir+'),
    y: list('Search a folder for modules'),
    libext: list('The extension of the files that -y looks for (.v, then .sv); also +libext+'),
    v: list('Search a file for modules'),
    f: list('Read files and these flags from a list; with -F, paths count from its folder'),
    P: list('Override a parameter of the top module: NAME=VALUE'),
    blackbox: list("Make a module's outputs arbitrary"),
    cut: list('Make a signal arbitrary'),
  }),
  ...grouped('C and SpecC models:', {
    unwind: text('Unwind loops and recursion this often, where run-time values end them'),
    heap: text('Live objects from one malloc, without --bound (8)'),
    disable: list('Leave a kind of check out, such as signed_overflow'),
  }),
  ...grouped('Clocks and reset:', {
    clocks: text('One step is one clock edge (single), or a tick of a global clock (multi)', {
      choices: ['auto', 'single', 'multi'],
    }),
    clock: list('Fix a clock: NAME=PERIOD[:PHASE]'),
    'input-clock': list('With several clocks, let inputs change only at the ticks of one: GLOB=CLOCK'),
    metastability: toggle('With several clocks, let each bit that crosses between them arrive one cycle late'),
    reset: text('An expression that holds at first, and never afterwards'),
    'reset-again': toggle('Let the reset hold again later'),
    'reset-cycles': text('How many ticks the reset lasts (1)'),
  }),
  ...grouped('Properties:', {
    p: list("Assert an expression in the top module's scope"),
    assume: list("Assume an expression in the top module's scope"),
    'assume-to-assert': list('Check the assumptions that match a glob'),
    'assert-to-assume': list('Assume the assertions that match a glob'),
    'no-assume': list('Drop the assumptions that match a glob'),
    'keep-assume': list("Assume an instance's matching assumptions, even where its parent's logic has to meet them"),
    'first-match': toggle(
      'Where a unique, priority, full_case or parallel_case promise is broken, do as a simulator does',
    ),
  }),
};

/** How a model is checked and reported. */
export const RUN_FLAGS: Flags = {
  ...grouped('Properties:', {
    property: list('Check only the properties that match a glob'),
    shard: text('K/N: check only the Kth of N equal parts of the properties'),
    'no-cover': toggle('Leave covers and triggers out'),
    'allow-vacuous': list('Accept an empty pass of the properties that match a glob'),
  }),
  ...grouped('Limits:', {
    bound: text('A property that is clean up to this step is good enough'),
    timeout: text('Wall seconds for the whole run'),
    'fail-fast': toggle('Stop at the first failure'),
    fresh: toggle('Ignore the proofs, lemmas and traces that earlier runs stored in the output folder'),
    jobs: text("Threads (the machine's cores)"),
    memory: text('Megabytes for the whole process, which the engines share'),
  }),
  ...grouped('Reports:', {
    out: text('The folder for traces and certificates (rtlprove-out)'),
    shortest: toggle('Shorten every trace, however long that takes'),
    json: toggle('Print the report as JSON'),
    html: text('Also write one self-contained page, with waveforms'),
    junit: text('Also write JUnit XML'),
    sarif: text('Also write SARIF, for editors and code review'),
    stats: toggle("Show the engines' figures"),
  }),
  ...grouped('Engines:', {
    engine: text('The method of proof', { choices: ENGINE_NAMES }),
    ...Object.fromEntries(
      Object.entries(VARIANTS).map(([name, { description, choices }]) => [name, text(description, { choices })]),
    ),
    seed: text('The seed of random choices; with --jobs 1 and --fresh a run repeats exactly'),
    set: list('Set a number that tunes the search: NAME=VALUE'),
  }),
};

export const WATCH_FLAG = grouped('Limits:', { watch: toggle('Run again whenever a file that was read changes') });

export const SPLIT_FLAG = grouped('Engines:', {
  split: list("Decide each property once for each value of an expression in the top module's scope"),
});

export const listOf = (parsed: Parsed, flag: string): string[] => [parsed[flag] ?? []].flat().map(String);

/** Of a flag that is given twice, the last counts. */
export const textOf = (parsed: Parsed, flag: string): string | undefined => listOf(parsed, flag).at(-1);

export function numberOf(parsed: Parsed, flag: string): number | undefined {
  const value = textOf(parsed, flag);
  if (value === undefined) return undefined;
  if (/^\d+(\.\d+)?$|^\.\d+$/.test(value)) return Number(value);
  throw new InputError(`--${flag} takes a number, not '${value}'`);
}

function assignments(parsed: Parsed, flag: string, fallback?: string): Record<string, string> {
  return Object.fromEntries(
    listOf(parsed, flag).map((argument) => {
      const [, name, value = fallback] = /^([A-Za-z_][\w$]*)(?:=(.*))?$/s.exec(argument) ?? [];
      if (name === undefined || value === undefined)
        throw new InputError(`-${flag} takes NAME=VALUE, not '${argument}'`);
      return [name, value];
    }),
  );
}

function clockPeriod(argument: string): ClockPeriod {
  const [, name, period, phase = '0'] = /^(.+)=(\d+)(?::(\d+))?$/.exec(argument) ?? [];
  if (name === undefined || Number(period) === 0)
    throw new InputError(`--clock takes NAME=PERIOD[:PHASE], not '${argument}'`);
  return { name, period: Number(period), phase: Number(phase) };
}

function inputClock(argument: string): { inputs: string; clock: string } {
  const [, inputs, clock] = /^([^=]+)=(.+)$/.exec(argument) ?? [];
  if (inputs === undefined) throw new InputError(`--input-clock takes GLOB=CLOCK, not '${argument}'`);
  return { inputs, clock };
}

export function sourceOptions(parsed: Parsed): ProgramOptions {
  return {
    top: listOf(parsed, 'top'),
    defines: assignments(parsed, 'D', '1'),
    undefines: listOf(parsed, 'U'),
    includeDirectories: listOf(parsed, 'I'),
    libraryDirectories: listOf(parsed, 'y'),
    libraryExtensions: listOf(parsed, 'libext'),
    libraryFiles: listOf(parsed, 'v'),
    parameters: assignments(parsed, 'P'),
    assertions: listOf(parsed, 'p'),
    assumptions: listOf(parsed, 'assume'),
    reset: textOf(parsed, 'reset'),
    resetCycles: numberOf(parsed, 'reset-cycles'),
    clocks: textOf(parsed, 'clocks') as VerilogOptions['clocks'],
    clockPeriods: listOf(parsed, 'clock').map(clockPeriod),
    blackboxes: listOf(parsed, 'blackbox'),
    cuts: listOf(parsed, 'cut'),
    assumeToAssert: listOf(parsed, 'assume-to-assert'),
    assertToAssume: listOf(parsed, 'assert-to-assume'),
    noAssume: listOf(parsed, 'no-assume'),
    keepAssume: listOf(parsed, 'keep-assume'),
    split: listOf(parsed, 'split'),
    firstMatch: parsed['first-match'] === true,
    metastability: parsed.metastability === true,
    resetAgain: parsed['reset-again'] === true,
    inputClocks: listOf(parsed, 'input-clock').map(inputClock),
    unwind: numberOf(parsed, 'unwind'),
    heap: numberOf(parsed, 'heap'),
    disable: listOf(parsed, 'disable'),
  };
}

export function runOptions(parsed: Parsed): RunOptions {
  return {
    properties: listOf(parsed, 'property'),
    cover: parsed['no-cover'] !== true,
    allowVacuous: listOf(parsed, 'allow-vacuous'),
    bound: numberOf(parsed, 'bound'),
    timeout: numberOf(parsed, 'timeout'),
    failFast: parsed['fail-fast'] === true,
    fresh: parsed.fresh === true,
    shortest: parsed.shortest === true,
    engine: textOf(parsed, 'engine'),
    settings: Object.fromEntries(Object.keys(VARIANTS).map((name) => [name, textOf(parsed, name)])),
    seed: numberOf(parsed, 'seed'),
    shard: textOf(parsed, 'shard'),
    tuning: Object.fromEntries(
      listOf(parsed, 'set').map((each) => [each.split('=')[0], Number(each.split('=')[1] || NaN)]),
    ),
    jobs: numberOf(parsed, 'jobs'),
    memory: numberOf(parsed, 'memory'),
    out: textOf(parsed, 'out'),
    html: textOf(parsed, 'html'),
    junit: textOf(parsed, 'junit'),
    sarif: textOf(parsed, 'sarif'),
    // The process's own start, so that `--timeout` covers all of it; under `--watch`, that of this round.
    startedAt: typeof parsed.startedAt === 'number' ? parsed.startedAt : 0,
  };
}
