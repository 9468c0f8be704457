// What `[options]` means.
import { suggestion } from '../../source/suggest.js';
import { enginesOf, type Engines } from './engines.js';
import { fail, type Text } from './script/lines.js';
import { MODES, type Mode, type Sections } from './sections.js';

/** With the exit code of each where it is not the one expected. */
export const STATUS_EXITS = { PASS: 1, FAIL: 2, UNKNOWN: 4, TIMEOUT: 8, ERROR: 16, CANCELLED: 32 } as const;
export type SbyStatus = keyof typeof STATUS_EXITS;

export interface Settings extends Engines {
  readonly mode: Mode;
  /** Steps 0 to `depth - 1` count. */
  readonly depth: number;
  readonly skip: number;
  readonly append: number;
  readonly timeout?: number;
  readonly multiclock: boolean;
  readonly assumeEarly: boolean;
  readonly appendAssume: boolean;
  readonly coverAssert: boolean;
  readonly writesTraces: boolean;
}

const MAX_STEPS = 1_000_000;
const SWITCHES = ['multiclock', 'assume_early', 'append_assume', 'cover_assert', 'vcd', 'fst'];
const NUMBERS = ['depth', 'skip', 'append', 'timeout'];
/** They steer tools that are not run here, and change no status. */
const WITHOUT_EFFECT = 'wait vcd_sim cycle_width witrename aigfolds aigvmap aigsyms aigsmt tbtop make_model'.split(' ');
/** The options that SymbiYosys refuses in each mode. */
const FOREIGN: Readonly<Record<Mode, readonly string[]>> = {
  bmc: ['cover_assert'],
  prove: ['cover_assert'],
  cover: ['aigsmt'],
  live: ['cover_assert', 'depth', 'append', 'append_assume'],
  prep: ['cover_assert', 'aigsmt'],
};
const OPTIONS = ['mode', 'expect', 'smtc', 'skip_prep', ...SWITCHES, ...NUMBERS, ...WITHOUT_EFFECT];

export function expectedStatuses({ options }: Sections): SbyStatus[] {
  const value = options.get('expect')?.value;
  return (value?.text.split(',') ?? ['pass']).map((word) => {
    const status = word.trim().toUpperCase();
    if (Object.hasOwn(STATUS_EXITS, status)) return status as SbyStatus;
    return fail(value!, `'${word}' is not one of ${Object.keys(STATUS_EXITS).join(', ').toLowerCase()}`);
  });
}

/** `start` is where to report what is missing. */
export function settingsOf(sections: Sections, start: Text, note: (at: Text, text: string) => void): Settings {
  const { options } = sections;
  for (const [key, { name }] of options)
    if (!OPTIONS.includes(key)) fail(name, `there is no option '${key}'${suggestion(key, OPTIONS)}`);
  const isOn = (key: string, usual = false): boolean => {
    const value = options.get(key)?.value;
    if (value && value.text !== 'on' && value.text !== 'off') fail(value, `'${key}' is 'on' or 'off'`);
    return value ? value.text === 'on' : usual;
  };
  const number = (key: string, least: number, most = MAX_STEPS): number | undefined => {
    const value = options.get(key)?.value;
    if (value && !(/^\d+$/.test(value.text) && Number(value.text) >= least && Number(value.text) <= most))
      fail(value, `'${key}' takes a whole number from ${least} to ${most}`);
    return value && Number(value.text);
  };

  const written = options.get('mode')?.value ?? fail(start, "[options] needs a 'mode', such as 'mode bmc'");
  const mode = MODES.find((each) => each === written.text) ?? fail(written, `the mode is one of ${MODES.join(', ')}`);
  if (options.has('smtc')) fail(options.get('smtc')!.name, "'smtc' is not supported; write its constraints in Verilog");
  if (isOn('skip_prep')) fail(options.get('skip_prep')!.name, "'skip_prep' is not supported");
  if (isOn('fst')) note(options.get('fst')!.name, 'traces are written as VCD, not as FST');

  const foreign = FOREIGN[mode].find((key) => options.has(key));
  if (foreign) fail(options.get(foreign)!.name, `the mode '${mode}' has no option '${foreign}'`);

  const skip = number('skip', 0) ?? 0;
  return {
    ...enginesOf(sections, mode, start, skip > 0 ? options.get('skip')!.name : undefined),
    mode,
    depth: number('depth', 1) ?? 20,
    skip,
    append: number('append', 0) ?? 0,
    timeout: number('timeout', 1, 2 ** 31),
    multiclock: isOn('multiclock'),
    assumeEarly: isOn('assume_early', true),
    appendAssume: isOn('append_assume', true),
    coverAssert: isOn('cover_assert'),
    writesTraces: isOn('vcd', true) || isOn('fst'),
  };
}
