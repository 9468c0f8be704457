// Target phases and rephasing (Biere and Fleury). In the stable phases of a long query, decisions follow the longest
// assignment that met no conflict, so the search closes in on a model and does not drift away from it. That record is
// dropped at growing intervals, and the saved phases then start again from the best of all. Phases only order the
// search, so neither can change an answer.
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import type { DecisionOrder } from './decision-order.js';
import type { Lit } from './literal.js';
import type { Propagator } from './propagator.js';

export class TargetPhases {
  /** By variable: one more than its sign, or zero for none. */
  private signs = new Uint8Array(0);
  private best = new Int32Array(0);
  private size = 0;
  private bestSize = 0;
  private conflicts = 0;
  private rephases = 0;
  private nextRephase = 0;

  constructor(
    private readonly state: Propagator,
    private readonly order: DecisionOrder,
  ) {}

  reserve(capacity: number): void {
    this.signs = grown(this.signs, capacity);
  }

  beginQuery(): void {
    if (this.conflicts > parameters.sat.targetsFrom) this.signs.fill(0);
    this.size = this.bestSize = this.conflicts = this.rephases = 0;
    this.nextRephase = parameters.sat.targetsFrom + parameters.sat.rephaseInterval;
  }

  /** Before the backjump. All levels but the last are free of conflicts. */
  noteConflict(): void {
    if (++this.conflicts <= parameters.sat.targetsFrom) return;
    const { trail, levelStarts, level } = this.state;
    const size = levelStarts[level - 1];
    if (size <= this.size) return;
    for (let at = 0; at < size; at++) this.signs[trail[at] >> 1] = 1 + (trail[at] & 1);
    if (size > this.bestSize) [this.best, this.bestSize] = [trail.slice(0, size), size];
    this.size = size;
    spend(3 * size);
  }

  /** After a restart. */
  rephaseIfDue(): void {
    if (this.conflicts < this.nextRephase) return;
    this.nextRephase = this.conflicts + parameters.sat.rephaseInterval * (++this.rephases + 1);
    for (const lit of this.best.subarray(0, this.bestSize)) this.order.prefer(lit);
    this.signs.fill(0);
    this.size = this.bestSize = 0;
  }

  /** The decision on the variable of `saved`, which has the sign that it had last. */
  decide(saved: Lit): Lit {
    const sign = this.signs[saved >> 1];
    return sign === 0 ? saved : (saved & ~1) | (sign - 1);
  }
}
