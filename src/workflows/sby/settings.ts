// What `[options]` and `[engines]` mean.
import { suggestion } from '../../source/suggest.js';
import { fail, type Text } from './lines.js';
import { MODES, type Sections } from './sections.js';

/** With the exit code of each where it is not the one expected. */
export const STATUS_EXITS = { PASS: 1, FAIL: 2, UNKNOWN: 4, TIMEOUT: 8, ERROR: 16, CANCELLED: 32 } as const;
export type SbyStatus = keyof typeof STATUS_EXITS;

export interface Settings {
  readonly mode: (typeof MODES)[number];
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
  readonly keepGoing: boolean;
  /** Assumptions that end every run within the depth are an error. */
  readonly presat: boolean;
  /** Every engine listed proves by induction, and would stop where that fails. */
  readonly isForSmtbmc: boolean;
}

const MOST_STEPS = 1_000_000;
const SWITCHES = ['multiclock', 'assume_early', 'append_assume', 'cover_assert', 'vcd', 'fst'];
const NUMBERS = ['depth', 'skip', 'append', 'timeout'];
/** They steer tools that are not run here, and change no status. */
const WITHOUT_EFFECT = 'wait vcd_sim cycle_width witrename aigfolds aigvmap aigsyms aigsmt tbtop make_model'.split(' ');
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
export function settingsOf(
  { options, engines }: Sections,
  start: Text,
  note: (at: Text, text: string) => void,
): Settings {
  for (const [key, { name }] of options)
    if (!OPTIONS.includes(key)) fail(name, `there is no option '${key}'${suggestion(key, OPTIONS)}`);
  const isOn = (key: string, usual = false): boolean => {
    const value = options.get(key)?.value;
    if (value && value.text !== 'on' && value.text !== 'off') fail(value, `'${key}' is 'on' or 'off'`);
    return value ? value.text === 'on' : usual;
  };
  const number = (key: string, least: number, most = MOST_STEPS): number | undefined => {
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

  const lines = engines.get(mode) ?? engines.get('') ?? [];
  const meaningful = lines
    .flat()
    .find(({ text }) => /^--(smtc|noinit|assume-skipped|final-only|cex|aig|yw|btorwit)(=|$)/.test(text));
  if (meaningful) fail(meaningful, `'${meaningful.text}' is not supported, and leaving it out could change the result`);
  const listed = lines.map((words) => words.map(({ text }) => text));
  const bounded = listed.filter(([name]) => name === 'smtbmc');
  return {
    mode,
    depth: number('depth', 1) ?? 20,
    // The base of an induction cannot leave steps out.
    skip: (mode === 'bmc' || mode === 'cover' ? number('skip', 0) : 0) ?? 0,
    append: number('append', 0) ?? 0,
    timeout: number('timeout', 1, 2 ** 31),
    multiclock: isOn('multiclock'),
    assumeEarly: isOn('assume_early', true),
    appendAssume: isOn('append_assume', true),
    coverAssert: isOn('cover_assert'),
    writesTraces: isOn('vcd', true) || isOn('fst'),
    keepGoing: listed.some((words) => words.includes('--keep-going')),
    presat: bounded.some((words) => !words.includes('--nopresat')),
    isForSmtbmc: bounded.length > 0 && bounded.length === listed.length,
  };
}
