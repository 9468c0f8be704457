// What one run leaves for the next, as it stands in JSON. It names signals and properties, and none of a run's own
// numbers, so it still means something after an edit. None of it is trusted: a reader may find anything in any place.

export const STORE_FORMAT = 1;

/** `shape` tells variables of one name and sort apart, by what they are computed from. */
export type StoredVariable = readonly [name: string, width: number, indexWidth: number, shape: number];

/** Operands are earlier places in the list of terms. An `auxiliary` variable belongs to a proof, not to the design. */
export type StoredTerm =
  | readonly ['variable', place: number]
  | readonly ['auxiliary', name: string, width: number, indexWidth: number]
  | readonly ['constant', width: number, hex: string]
  | readonly [operator: string, width: number, indexWidth: number, low: number, ...operands: number[]];

/** The node at place n has the edges 2n + 2 and, inverted, 2n + 3. A bit without a term is true in step 0 alone. */
export type StoredNode =
  readonly ['bit', term: number | null, position: number] | readonly ['and', left: number, right: number];

/** In hexadecimal. A memory is its other words, and then pairs of an index and a word. */
export type StoredValue = string | readonly [fallback: string, words: readonly (readonly [string, string])[]];

/** A step that comes `count` times in a row. A variable that it does not list is zero. */
export type StoredStep = readonly [count: number, values: readonly (readonly [term: number, StoredValue])[]];

/** As `Fact`. Premises are earlier places in the list of facts, and edges of the whole circuit are stored edges. */
export type StoredFact = { readonly premises: readonly number[] } & (
  | { readonly kind: 'equalities'; readonly pairs: readonly number[]; readonly depth: number }
  | {
      readonly kind: 'clauses';
      readonly fanins: readonly number[];
      readonly origins: readonly number[];
      readonly literals: readonly number[];
      readonly depth: number;
    }
  | { readonly kind: 'restated' }
  | { readonly kind: 'goal'; readonly names: readonly string[]; readonly engine: string }
  | { readonly kind: 'words'; readonly proof: unknown; readonly isUnconditional: boolean }
);

export interface StoredTrace {
  readonly steps: readonly StoredStep[];
  readonly goals: readonly { readonly names: readonly string[]; readonly engine: string }[];
}

export interface Stored {
  readonly format: typeof STORE_FORMAT;
  /** All those of the design. */
  readonly variables: readonly StoredVariable[];
  readonly terms: readonly StoredTerm[];
  readonly nodes: readonly StoredNode[];
  readonly facts: readonly StoredFact[];
  readonly traces: readonly StoredTrace[];
}
