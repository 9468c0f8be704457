export type Var = number;

/** Twice a variable, plus one if negated. */
export type Lit = number;

/** What is known of a literal. These are bits, so that one test can ask for several. */
export const enum Value {
  Open = 0,
  True = 1,
  False = 2,
  /** Outside the current query: never decided, and above the root never implied. */
  Dormant = 4,
}
