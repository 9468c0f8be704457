// What the steps need to know of the script in which an obligation stands.
import type { Term } from '../../ir/terms/term.js';

/** What a name or a formula stands for. The conjunction of a formula has any number of operands. */
export interface Meaning {
  readonly operator: Term['operator'] | 'same';
  readonly operands: readonly string[];
  /** The term of the design that it is a copy of. A formula has none. */
  readonly term?: Term;
}

export interface Script {
  /** All terms of the design that it has, in any step. */
  readonly terms: readonly Term[];
  meaningOf(text: string): Meaning;
  /** The equation that defines the name of a term, if any does. */
  definitionOf(name: string): string | undefined;
  /** A formula without the names of other formulas. */
  expand(formula: string): string;
  all(conditions: readonly string[]): string;
  not(condition: string): string;
}
