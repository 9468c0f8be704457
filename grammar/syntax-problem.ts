import type { IToken } from 'chevrotain';

export class SyntaxProblem extends Error {
  /** Those in later modules of the same text. */
  later: readonly SyntaxProblem[] = [];

  constructor(
    message: string,
    readonly at: number,
    /** The tokens around the place, nearest first. */
    readonly near: readonly IToken[] = [],
  ) {
    super(message);
  }
}
