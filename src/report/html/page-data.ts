// What the page's viewer is given for one trace, as JSON.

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
}

export interface PageTrace {
  readonly steps: number;
  readonly loop?: number;
  readonly isFailure: boolean;
  readonly waves: readonly PageWave[];
}
