/** Reading stops after so many. */
export const MAX_ERRORS = 20;

export interface Remark {
  readonly message: string;
  readonly at?: number;
}

/** A fault in the user's code, at an offset of the source map. */
export class SourceError extends Error {
  /** It has been collected once; whatever depends on the faulty name fails with it again, silently. */
  reported = false;

  constructor(
    readonly at: number,
    message: string,
    readonly notes: readonly Remark[] = [],
  ) {
    super(message);
  }
}

export function fail(at: number, message: string, ...notes: Remark[]): never {
  throw new SourceError(at, message, notes);
}

/** Legal code that has no model. Unlike illegal code, it is harmless where nothing uses it. */
export class UnsupportedError extends SourceError {}

export function unsupported(at: number, what: string): never {
  throw new UnsupportedError(at, `${what} is not supported`);
}

export type Warn = (at: number, message: string) => void;

/** `work`, with a stack overflow turned into an error at `at`. */
export function withinStack<Result>(at: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError && /call stack/.test(error.message)) fail(at, 'the code is nested too deeply here');
    throw error;
  }
}
