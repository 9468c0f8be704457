/** They are listed in docs/c-models.md. */
export const LIMITS = {
  includeDepth: 100,
  /** Calls of macros within the arguments of macros. */
  macroDepth: 200,
  /** Read from files and made by macros, in one translation unit. */
  tokens: 4_000_000,
  /** Instructions in the whole program, where each initial value is one. */
  code: 2_000_000,
  /** Pointers, arrays, functions and structs, one within another. */
  typeDepth: 256,
  bitVectorWidth: 1 << 16,
  /** Characters in a floating constant. */
  constantLength: 4096,
  objectBytes: 2 ** 36,
  /** Separate values in one object, where an array of scalars counts as one. */
  objectParts: 1 << 18,
  /** Values that one copy or one access may touch. */
  accessParts: 1 << 20,
  /** Objects that one run of the front end may create. */
  objects: 1 << 20,
  /** Iterations of one loop within one cycle, where constants decide that it goes on. */
  knownIterations: 1 << 20,
  /** The same where a `break` or `return` that depends on run-time values may end it sooner. */
  breakableIterations: 4096,
  /** Iterations and recursive calls that run-time values decide, unless `--unwind` says otherwise. */
  unwinding: 256,
  callDepth: 4096,
  /** Live objects from one call of `malloc` in a state machine, unless `--heap` says otherwise. */
  heapObjects: 8,
  /** Cycles that signal arrays may span. */
  cycles: 1 << 14,
  instructions: 20_000_000,
  terms: 6_000_000,
  /** Places where a state machine can wait. */
  locations: 20_000,
  instances: 4096,
} as const;
