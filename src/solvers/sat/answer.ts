// The last model and the last core. Both outlive the query, and neither costs time for variables it did not involve.
import { grown } from '../../base/memory.js';
import type { Lit, Var } from './literal.js';
import type { Propagator } from './propagator.js';

const FOR_GOOD = 0x3fffffff;

export class Answer {
  core: Lit[] = [];
  /** Twice the number of the last model that assigned each variable, plus its sign there. */
  private model = new Int32Array(0);
  private models = 1;
  private rootSaved = 0;
  private inCore = new Uint8Array(0);

  reserve(capacity: number): void {
    this.model = grown(this.model, capacity);
    this.inCore = grown(this.inCore, 2 * capacity);
  }

  saveModel({ trail, trailSize, rootSize }: Propagator): void {
    const { model } = this;
    const stamp = 2 * ++this.models;
    for (let at = this.rootSaved; at < rootSize; at++) model[trail[at] >> 1] = 2 * FOR_GOOD + (trail[at] & 1);
    for (let at = rootSize; at < trailSize; at++) model[trail[at] >> 1] = stamp + (trail[at] & 1);
    this.rootSaved = rootSize;
  }

  /** Extends the last model. */
  set(lit: Lit): void {
    this.model[lit >> 1] = 2 * this.models + (lit & 1);
  }

  isInModel(variable: Var): boolean {
    return this.model[variable] >> 1 >= this.models;
  }

  value(lit: Lit): boolean {
    return this.isInModel(lit >> 1) ? ((this.model[lit >> 1] ^ lit) & 1) === 0 : (lit & 1) === 1;
  }

  saveCore(core: Lit[]): void {
    for (const lit of this.core) this.inCore[lit] = 0;
    for (const lit of (this.core = core)) this.inCore[lit] = 1;
  }

  isInCore(lit: Lit): boolean {
    return this.inCore[lit] === 1;
  }
}
