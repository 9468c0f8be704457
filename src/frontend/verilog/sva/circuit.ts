import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';

/** A register that starts at zero and takes its next value at each tick. */
export interface Register {
  readonly value: Term;
  next: Term;
}

/** What a monitor is built from. Every term speaks of one tick of the property's clock. */
export interface Circuit<Leaf, Local> {
  readonly terms: Terms;
  readonly stateLimit: number;
  /** One bit. The same leaf gives the same term. */
  condition(leaf: Leaf): Term;
  value(leaf: Leaf): Term;
  /** The variable that stands for a local variable in those terms. */
  local(local: Local): Term;
  /** It holds its value until `next` is set. Unless it is `lasting`, `disable iff` clears it. */
  register(name: string, width: number, lasting?: boolean): Register;
  /** A bit that is arbitrary at each tick. */
  choice(): Term;
  /** `condition` holds at this tick, or has held at some time since the last. */
  sinceLastTick(condition: Term): Term;
}

/** New values of local variables, over their old ones. */
export type Updates = ReadonlyMap<Term, Term>;

export const NO_UPDATES: Updates = new Map();
