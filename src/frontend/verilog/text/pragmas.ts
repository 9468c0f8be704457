import { lastAtOrBefore } from '../../../base/search.js';

const TRANSLATE =
  /^\/[/*]\s*(?:synopsys|synthesis|pragma|cadence|ambit|exemplar)\s+(?:translate|synthesis)_(on|off)\b/i;

/** Whether a comment turns translation on or off, if it does either. */
export function translation(comment: string, pragma = TRANSLATE): boolean | undefined {
  const word = pragma.exec(comment)?.[1];
  return word === undefined ? undefined : word.toLowerCase() === 'on';
}

export const withoutComments = (text: string): string =>
  text.replace(/\/\/[^\n]*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\[^])*"/g, (part) => part.replace(/[^\n]/g, ' '));

/** A region that holds only a part of an expression or of a declaration, as in `IN_SIMULATION = 0 + 1`. */
export const isFragment = (text: string): boolean => {
  const code = withoutComments(text).trim();
  return !code.includes(';') && /^[-+=|&^?*]|[-+|&^?:!~]$/.test(code);
};

/** The `translate_off` regions, by offsets of the preprocessed text. */
export class Pragmas {
  /** Where `translate_off` regions start and end, by turns. */
  private readonly boundaries: number[] = [];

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
}
