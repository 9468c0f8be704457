// Decisions by activity, for queries that each involve a few of the variables (after rIC3's GipSAT). A heap of those
// few would have to be built for every query. Instead one heap ranks all variables, and the open ones wait in buckets
// by the logarithm of their place in it, where adding and taking cost a constant.
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import type { Var } from '../sat/literal.js';

/** The last is for variables that were in no conflict yet. */
const BUCKETS = 33;
const NOT_WAITING = -2;

export class BucketOrder {
  activities = new Float64Array(0);
  private increment = 1.5;
  private heap = new Int32Array(0);
  private heapSize = 0;
  /** One more than each variable's place in the heap; zero for none. */
  private places = new Int32Array(0);

  private readonly heads = new Int32Array(BUCKETS).fill(-1);
  /** The next variable in the same bucket, -1 at its end, or `NOT_WAITING`. */
  private links = new Int32Array(0);
  private lowest = BUCKETS;

  reserve(capacity: number): void {
    const before = this.links.length;
    this.activities = grown(this.activities, capacity);
    this.heap = grown(this.heap, capacity);
    this.places = grown(this.places, capacity);
    this.links = grown(this.links, capacity).fill(NOT_WAITING, before);
  }

  add(variable: Var): void {
    if (this.links[variable] !== NOT_WAITING) return;
    const place = this.places[variable];
    const bucket = place === 0 ? BUCKETS - 1 : 32 - Math.clz32(place);
    this.links[variable] = this.heads[bucket];
    this.heads[bucket] = variable;
    if (bucket < this.lowest) this.lowest = bucket;
  }

  /** -1 where none waits. */
  take(): Var {
    const { heads, links } = this;
    let bucket = this.lowest;
    while (bucket < BUCKETS && heads[bucket] < 0) bucket++;
    this.lowest = bucket;
    if (bucket === BUCKETS) return -1;
    const variable = heads[bucket];
    heads[bucket] = links[variable];
    links[variable] = NOT_WAITING;
    return variable;
  }

  clear(): void {
    while (this.take() >= 0);
  }

  bump(variables: Int32Array, count: number): void {
    const { activities, heap, places, increment } = this;
    for (let index = 0; index < count; index++) {
      const variable = variables[index];
      const activity = (activities[variable] += increment);
      let place = places[variable] === 0 ? this.heapSize++ : places[variable] - 1;
      while (place > 0) {
        const parent = heap[(place - 1) >> 1];
        if (activities[parent] >= activity) break;
        heap[place] = parent;
        places[parent] = place + 1;
        place = (place - 1) >> 1;
      }
      heap[place] = variable;
      places[variable] = place + 1;
    }
    if ((this.increment /= parameters.sat.activityDecay) <= 1e150) return;
    for (let place = 0; place < this.heapSize; place++) activities[heap[place]] *= 1e-150;
    this.increment *= 1e-150;
  }
}
