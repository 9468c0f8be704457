// What `[engines]` means. No engine of it is run, but each one limits the statuses that SymbiYosys could give.
import { fail, type Text } from './script/lines.js';
import type { Mode, Sections } from './sections.js';

export interface Engines {
  readonly keepGoing: boolean;
  /** Assumptions that end every run within the depth are an error. */
  readonly presat: boolean;
  /** Every engine listed proves by induction, and would stop where that fails. */
  readonly isForSmtbmc: boolean;
  /** Some engine would look at the design. */
  readonly canFail: boolean;
  /** Some engine would show that there is no failure, and not only fail to find one. */
  readonly canPass: boolean;
  /** Some engine ends in an error where there is no assertion. */
  readonly needsAssertion: boolean;
}

/** The modes of each engine, or of each of its solvers. */
const MODES: Readonly<Record<string, string>> = {
  none: 'bmc prove cover live',
  smtbmc: 'bmc prove cover',
  itp: 'bmc prove',
  'abc bmc3': 'bmc',
  'abc sim3': 'bmc',
  'abc pdr': 'prove',
  'aiger suprove': 'prove live',
  'aiger avy': 'prove',
  'aiger rIC3': 'bmc prove',
  'aiger aigbmc': 'bmc',
  'aiger imctk-eqy-engine': 'prove',
  'btor btormc': 'bmc cover',
  'btor pono': 'bmc',
};

/** These change what is checked, or how far. */
const MEANINGFUL = /^(--(smtc|noinit|assume-skipped|final-only|cex|aig|yw|btorwit)(=|$)|-(t|m|i|g|c)$)/;
/** With these, another engine goes to a depth of its own. */
const OWN_DEPTH = /^(-[Fk]|-kmax|--(bound(-max)?|bmc-max-k|end)(=.*)?)$/;
const SMTBMC_FLAGS =
  /^--(nomem|syn|stbv|stdt|(no)?presat|(no)?unroll|dumpsmt2|progress|basecase|induction|keep-going|seed(=.*)?)$/;

/** `skip` is the option of that name, where it is not zero. `start` is where to report what is missing. */
export function enginesOf({ engines }: Sections, mode: Mode, start: Text, skip: Text | undefined): Engines {
  const lines = mode === 'prep' ? [] : [...(engines.get('') ?? []), ...(engines.get(mode) ?? [])];
  if (mode !== 'prep' && lines.length === 0) fail(start, "[engines] needs an engine, such as 'smtbmc'");
  const listed = lines.map((words) => ({ kind: kindOf(words, mode), words: words.map(({ text }) => text) }));
  if (skip && listed.some(({ kind }) => kind !== 'smtbmc' && kind !== 'btor btormc'))
    fail(skip, "'skip' is only for the engines 'smtbmc' and 'btor btormc'");

  const working = listed.filter(({ kind }) => kind !== 'none');
  const bounded = working.filter(({ kind }) => kind === 'smtbmc');
  const lacks = (flag: string): boolean => bounded.some(({ words }) => !words.includes(flag));
  const smtbmcPasses = mode === 'prove' ? lacks('--basecase') && lacks('--induction') : bounded.length > 0;
  return {
    keepGoing: listed.some(({ words }) => words.includes('--keep-going')),
    presat: lacks('--nopresat'),
    isForSmtbmc: bounded.length > 0 && bounded.length === working.length,
    needsAssertion: listed.some(({ kind }) => /^(abc (bmc3|sim3)|btor pono)$/.test(kind)),
    canFail: working.length > 0,
    canPass: mode === 'prep' || smtbmcPasses || working.some(({ kind }) => kind !== 'smtbmc' && kind !== 'abc sim3'),
  };
}

function kindOf(words: readonly Text[], mode: Mode): string {
  const [name, ...rest] = words;
  if (name.text === 'smtbmc') {
    const end = rest.findIndex(
      ({ text }, index) => text === '--' || (!text.startsWith('-') && rest[index - 1]?.text !== '--seed'),
    );
    const stray = rest
      .slice(0, end < 0 ? undefined : end)
      .find(({ text }) => text.startsWith('-') && !SMTBMC_FLAGS.test(text));
    const meaningful = rest.find(({ text }) => MEANINGFUL.test(text));
    if (meaningful)
      fail(meaningful, `'${meaningful.text}' is not supported, and leaving it out could change the result`);
    if (stray) fail(stray, `'smtbmc' has no flag '${stray.text}'`);
  }
  const depth = name.text === 'itp' ? rest[0] : rest.find(({ text }) => OWN_DEPTH.test(text));
  if (depth && mode === 'bmc') fail(depth, "an engine's own depth is not supported; set the option 'depth'");
  const solver = rest.find(({ text }) => !/^(-|\d+$)/.test(text))?.text.replace(/;$/, '');
  const kind = /^(abc|aiger|btor)$/.test(name.text) ? `${name.text} ${solver ?? ''}`.trim() : name.text;
  if (!Object.hasOwn(MODES, kind)) fail(name, `there is no engine '${kind}'`);
  if (!MODES[kind].split(' ').includes(mode)) fail(name, `the engine '${kind}' has no mode '${mode}'`);
  return kind;
}
