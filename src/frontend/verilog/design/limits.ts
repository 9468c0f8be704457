/** Past one of these the input is refused. They are listed in docs/language.md. */
export const LIMITS = {
  includeDepth: 100,
  macroDepth: 200,
  macroExpansions: 2_000_000,
  preprocessedCharacters: 200_000_000,
  /** Bits in a vector, or in an array that is not kept as a memory. */
  width: 1 << 24,
  stringLength: 256,
  memoryWords: 2 ** 48,
  loopIterations: 1 << 20,
  /** Iterations whose condition depends on run-time values, or never changes. */
  openLoopIterations: 4096,
  /** Loop iterations and calls in one process or constant expression. */
  steps: 1 << 22,
  generateIterations: 1 << 17,
  scopes: 1 << 20,
  instanceDepth: 128,
  callDepth: 128,
  monitorStates: 100_000,
  /** In all `allconst` and `allseq` variables that assumptions depend on. */
  universalBits: 12,
} as const;
