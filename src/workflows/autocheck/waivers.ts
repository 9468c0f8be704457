// Waivers: `// rtlprove waive CHECK, ...: reason` in a source, and the lines of a waiver file.
import { failAt, type Place } from '../../source/diagnostics.js';
import { readText } from '../../source/files.js';
import { matchesGlob } from '../../source/glob.js';
import { suggestion } from '../../source/suggest.js';
import type { Candidate } from './common/candidates.js';
import { CHECK_NAMES, isCheckName } from './common/catalogue.js';

type Waivable = Pick<Candidate, 'check' | 'name' | 'location'>;

export interface Waiver {
  readonly reason: string;
  readonly place: Place;
  readonly covers: (candidate: Waivable) => boolean;
}

const COMMENT = /(?:\/\/|\/\*)\s*rtlprove[ :]+waive(?:-(begin|end))?(?![\w-])(.*?)(?:\*\/|$)/;

/** No name stands for all checks. */
function checksIn(text: string, place: Place): (candidate: Waivable) => boolean {
  const names: string[] = text.match(/[^\s,]+/g) ?? [];
  const unknown = names.find((name) => !isCheckName(name));
  if (unknown === undefined) return ({ check }) => names.length === 0 || names.includes(check);
  const hint = suggestion(unknown, CHECK_NAMES) || "; a reason goes after a ':'";
  return failAt(place, `there is no check '${unknown}'${hint}`);
}

/** A comment covers its own line or, alone on that, the next line of code. `waive-begin` covers all up to `waive-end`. */
export function waiversInSource(file: string, text: string): Waiver[] {
  if (!text.includes('rtlprove')) return [];
  const lines = text.split('\n');
  return lines.flatMap((sourceLine, index) => {
    const match = COMMENT.exec(sourceLine);
    if (!match || match[1] === 'end') return [];
    const place = { position: { file, line: index + 1, column: match.index + 1 }, sourceLine };
    const [names, ...reason] = match[2].split(':');
    const isListed = checksIn(names, place);
    const isAlone = sourceLine.slice(0, match.index).trim() === '';
    const ends = (line: string): boolean => (match[1] ? COMMENT.exec(line)?.[1] === 'end' : !/^\s*(\/\/|$)/.test(line));
    const last = match[1] || isAlone ? lines.findIndex((line, other) => other > index && ends(line)) : index;
    if (last < 0 && match[1]) failAt(place, "this has no 'rtlprove waive-end'");
    const covers = (candidate: Waivable): boolean => {
      const { location } = candidate;
      return location.file === file && location.line > index && location.line <= last + 1 && isListed(candidate);
    };
    return { reason: reason.join(':').trim(), place, covers };
  });
}

/** Each line is `GLOB`, `CHECK`, or `CHECK FILE[:LINE]`, and then perhaps `# reason`. */
export function waiversInFile(file: string, text = readText(file)): Waiver[] {
  return text.split('\n').flatMap((sourceLine, index) => {
    const [rule, ...remark] = sourceLine.split('#');
    const [, first, where] = /^\s*(\S+)\s*(.*)$/s.exec(rule.trimEnd()) ?? [];
    if (first === undefined) return [];
    const place = { position: { file, line: index + 1, column: sourceLine.indexOf(first) + 1 }, sourceLine };
    const reason = remark.join('#').trim();
    if (!where && !isCheckName(first))
      return { reason, place, covers: ({ name }: Waivable) => matchesGlob(first, name) };
    const isListed = checksIn(first === '*' ? '' : first, place);
    const [, path, line] = /^(.*?)(?::(\d+))?$/s.exec(where || '*')!;
    const covers = (candidate: Waivable): boolean => {
      const { location } = candidate;
      const isThere = matchesGlob(`*/${path}`, `/${location.file.replaceAll('\\', '/')}`);
      return isListed(candidate) && isThere && (line === undefined || Number(line) === location.line);
    };
    return { reason, place, covers };
  });
}
