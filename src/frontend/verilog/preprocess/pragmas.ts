import { lastAtOrBefore } from '../../../base/search.js';

const TOOLS = String.raw`^\/[/*]\s*(?:synopsys|synthesis|pragma|cadence|ambit|exemplar)\s+`;
const TRANSLATE = new RegExp(String.raw`${TOOLS}(?:translate|synthesis)_(on|off)\b`, 'i');
const CASE_PRAGMA = new RegExp(`${TOOLS}.*(?:full|parallel)_case`, 'is');

/** Whether a comment turns translation on or off, if it does either. */
export function translation(comment: string): boolean | undefined {
  const word = TRANSLATE.exec(comment)?.[1];
  return word === undefined ? undefined : word.toLowerCase() === 'on';
}

export const withoutComments = (text: string): string =>
  text.replace(/\/\/[^\n]*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\[^])*"/g, (part) => part.replace(/[^\n]/g, ' '));

/** A region that holds only a part of an expression or of a declaration, as in `IN_SIMULATION = 0 + 1`. */
export const isFragment = (text: string): boolean => {
  const code = withoutComments(text).trim();
  return !code.includes(';') && /^[-+=|&^?*]|[-+|&^?:!~]$/.test(code);
};

/** What comments tell a synthesis tool, by offsets of the preprocessed text. */
export class Pragmas {
  /** Where `translate_off` regions start and end, by turns. */
  private readonly boundaries: number[] = [];
  private readonly cases: { at: number; names: string[] }[] = [];

  get isInRegion(): boolean {
    return this.boundaries.length % 2 === 1;
  }

  translate(isOn: boolean, at: number): void {
    if (isOn === this.isInRegion) this.boundaries.push(at);
  }

  isSimulationOnly(at: number): boolean {
    const { boundaries } = this;
    return boundaries[0] <= at && lastAtOrBefore(boundaries.length, (index) => boundaries[index], at) % 2 === 0;
  }

  noteComment(comment: string, at: number): void {
    if (CASE_PRAGMA.test(comment)) this.cases.push({ at, names: comment.match(/(full|parallel)_case/g) ?? [] });
  }

  /** `full_case` and `parallel_case`, as the comments between two offsets name them. */
  casePragmas(start: number, end: number): string[] {
    return this.cases.flatMap(({ at, names }) => (at > start && at < end ? names : []));
  }
}
