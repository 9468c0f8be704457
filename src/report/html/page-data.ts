// What the page's viewer is given, as JSON.

export interface PageWave {
  readonly name: string;
  readonly width: number;
  readonly signed?: boolean;
  /** The steps at which it changes, from 0, and its values from then on in hexadecimal. */
  readonly steps: readonly number[];
  readonly values: readonly string[];
  /** By value: how the design's enumeration or struct spells it. */
  readonly labels?: Readonly<Record<string, string>>;
  /** It is among the signals that led to the last step. */
  readonly isCause?: boolean;
  /** Steps in which this input does not matter. */
  readonly irrelevant?: readonly number[];
  /** It is a clock with this edge between any two steps. */
  readonly edge?: 'posedge' | 'negedge';
  /** From the last step back: what gave it its value, as a place among the trace's `drivers`; -1 for a constant. */
  readonly drivers?: readonly number[];
}

/** A statement as it ran in a step, or the declaration of a value that is open. */
export interface PageDriver {
  /** A place among the page's sources. */
  readonly file: number;
  readonly line: number;
  readonly step: number;
  readonly effect: string;
}

export interface PageTrace {
  readonly steps: number;
  readonly loop?: number;
  readonly isFailure: boolean;
  readonly waves: readonly PageWave[];
  readonly drivers: readonly PageDriver[];
}

/** The lines of a file that the page refers to, with those around them, by number. */
export interface PageSource {
  readonly name: string;
  readonly lines: Record<number, string>;
}
