// What a Model has beyond a design, where a C or SpecC program runs beside that.
import type { SourcePosition } from '../source/diagnostics.js';
import type { Signal } from './model.js';
import type { Term } from './terms/term.js';

/** Something that a program does, for counterexamples to show. */
export interface ProgramEvent {
  readonly when: Term;
  /** The design cycle, where that is not the one of the step. */
  readonly cycle?: Term;
  readonly location: SourcePosition;
  readonly source: string;
  readonly thread?: string;
  /** The property that it decides. */
  readonly property?: string;
  /** A value that it computes, its name, and how the program would spell it. */
  readonly value?: { readonly name: string; readonly term: Term; readonly spell: (value: bigint) => string };
}

/** A stretch of a program, which runs in the steps where `active` holds. */
export interface Episode {
  readonly active: Term;
  readonly events: () => readonly ProgramEvent[];
}

export interface ProgramInfo {
  /** True in a step that ends a design cycle, where not every step does. `depth` counts cycles. */
  readonly cycleEnd?: Term;
  /** Nothing is modelled past this cycle, so a proof only shows that a property is clean that far. */
  readonly horizon?: number;
  /** What `auto` means for it, where its shape leaves the other engines nothing to work on. */
  readonly engine?: string;
  readonly episodes: readonly Episode[];
  /** The signals that it reads or drives. */
  readonly observed: readonly Signal[];
}
