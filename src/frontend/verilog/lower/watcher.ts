import type { Term } from '../../../ir/terms/term.js';
import type { Expression, Process, Variable } from '../design/tree.js';
import type { Probes } from '../execute/machine.js';
import type { Resolver } from './resolver.js';
import type { Tick } from './clocks.js';
import type { Word } from './words.js';

/** Two sources of the same bits, with the condition on which both are on and that on which they also disagree. */
export interface Clash {
  readonly variable: Variable;
  readonly at: number;
  readonly overlaps: Term;
  readonly disagrees: Term;
  /** When the conditions count; absent, in every step. */
  readonly tick?: Tick;
}

/** Is told, in terms of the draft, all that the automatic checks are about. */
export interface Watcher {
  /** For the one run of a process or of the drivers that gives the design its meaning. */
  probes(tick: Tick | undefined): Probes;
  /** `value` is an arbitrary one that stands for the result of `origin`. */
  unknown(origin: Expression, value: Term): void;
  latch(process: Process, word: Word, holds: Term): void;
  clash(clash: Clash): void;
  /** A simulator may give the process another `value` of the variable than synthesis does. */
  mismatch(
    kind: 'sensitivity' | 'race',
    process: Process,
    read: { variable: Variable; at: number },
    value: Term,
    message: string,
  ): void;
  /** The draft is complete. */ finish(resolver: Resolver): void;
}
