// Which variable to decide next. As in CaDiCaL there are two orders: a move-to-front queue, which costs nothing to set
// up and so suits short queries, and a heap by activity for the stable phases of long ones.
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { Value, type Lit, type Var } from './literal.js';
import type { Propagator } from './propagator.js';

export class DecisionOrder {
  private usesHeap = true;
  /** The sign that each variable had last. */
  private phases = new Uint8Array(0);

  private older = new Int32Array(0);
  private newer = new Int32Array(0);
  private stamps = new Float64Array(0);
  private clock = 0.5;
  private front = -1;
  /** No variable newer than this one is open. */
  private cursor = -1;

  activities = new Float64Array(0);
  private increment = 1.5;
  private heap = new Int32Array(0);
  private heapSize = 0;
  /** One more than each variable's place in the heap; zero for none. */
  private places = new Int32Array(0);

  constructor(private readonly state: Propagator) {}

  reserve(capacity: number): void {
    this.phases = grown(this.phases, capacity);
    this.older = grown(this.older, capacity);
    this.newer = grown(this.newer, capacity);
    this.stamps = grown(this.stamps, capacity);
    this.activities = grown(this.activities, capacity);
    this.heap = grown(this.heap, capacity);
    this.places = grown(this.places, capacity);
  }

  add(variable: Var): void {
    this.phases[variable] = 1;
    this.enqueue(variable);
    this.reopen(variable);
  }

  prefer(lit: Lit): void {
    this.phases[lit >> 1] = lit & 1;
  }

  prefers(lit: Lit): boolean {
    return this.phases[lit >> 1] === (lit & 1);
  }

  reopen(variable: Var): void {
    if (this.usesHeap) this.insert(variable);
  }

  /** To be called when variables have opened other than by backtracking. */
  rewind(): void {
    this.cursor = this.front;
  }

  useHeap(usesHeap: boolean): void {
    this.usesHeap = usesHeap;
    this.rewind();
    if (!usesHeap) return;
    for (let variable = this.front; variable >= 0; variable = this.older[variable]) {
      if (this.state.values[2 * variable] !== Value.Dormant) this.insert(variable);
    }
  }

  /** There must be an open variable. */
  pick(): Lit {
    const { values } = this.state;
    let variable = this.cursor;
    if (this.usesHeap) {
      do variable = this.pop();
      while (values[2 * variable] !== Value.Open);
    } else {
      const { older } = this;
      while (values[2 * variable] !== Value.Open) variable = older[variable];
      this.cursor = variable;
    }
    return 2 * variable + this.phases[variable];
  }

  /** Takes back the trail from `start` on, just before it is unassigned. */
  release(start: number): void {
    const { trail, trailSize } = this.state;
    const { phases, stamps } = this;
    spend(15 * (trailSize - start));
    if (this.usesHeap) {
      for (let at = start; at < trailSize; at++) {
        phases[trail[at] >> 1] = trail[at] & 1;
        this.insert(trail[at] >> 1);
      }
      return;
    }
    let { cursor } = this;
    let newest = stamps[cursor];
    for (let at = start; at < trailSize; at++) {
      const variable = trail[at] >> 1;
      phases[variable] = trail[at] & 1;
      if (stamps[variable] > newest) newest = stamps[(cursor = variable)];
    }
    this.cursor = cursor;
  }

  /** Favours the first `count` of `variables`, which are assigned. Reorders them. */
  bump(variables: Int32Array, count: number): void {
    const { activities, increment } = this;
    if (this.usesHeap) {
      for (let index = 0; index < count; index++) {
        const variable = variables[index];
        activities[variable] += increment;
        if (this.places[variable] !== 0) this.siftUp(variable, this.places[variable] - 1);
      }
    } else {
      sortByKey(variables, 0, count - 1, this.stamps);
      for (let index = 0; index < count; index++) {
        activities[variables[index]] += increment;
        this.moveToFront(variables[index]);
      }
    }
    this.raiseIncrement(1 / parameters.sat.activityDecay);
  }

  /** Puts `variables` before all others, the first of them first. */
  favour(variables: readonly Var[]): void {
    // No activity can exceed the sum of all increments so far.
    this.raiseIncrement(2 / (1 - parameters.sat.activityDecay));
    for (let index = variables.length - 1; index >= 0; index--) {
      const variable = variables[index];
      this.moveToFront(variable);
      this.activities[variable] += this.increment * (1 - index / (2 * variables.length));
      if (this.places[variable] !== 0) this.siftUp(variable, this.places[variable] - 1);
    }
    this.rewind();
  }

  moveToFront(variable: Var): void {
    if (variable === this.front) return;
    const older = this.older[variable];
    const newer = this.newer[variable];
    if (variable === this.cursor) this.cursor = newer;
    this.older[newer] = older;
    if (older >= 0) this.newer[older] = newer;
    this.enqueue(variable);
  }

  private raiseIncrement(factor: number): void {
    this.increment *= factor;
    if (this.increment <= 1e150) return;
    for (let variable = 0; variable < this.state.variables; variable++) this.activities[variable] *= 1e-150;
    this.increment *= 1e-150;
  }

  private enqueue(variable: Var): void {
    this.older[variable] = this.front;
    if (this.front >= 0) this.newer[this.front] = variable;
    this.front = variable;
    this.stamps[variable] = ++this.clock;
  }

  private insert(variable: Var): void {
    if (this.places[variable] === 0) this.siftUp(variable, this.heapSize++);
  }

  private siftUp(variable: Var, place: number): void {
    const { heap, places, activities } = this;
    const activity = activities[variable];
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

  private pop(): Var {
    const { heap, places, activities } = this;
    spend(120);
    const top = heap[0];
    const size = --this.heapSize;
    const last = heap[size];
    const activity = activities[last];
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && activities[heap[child + 1]] > activities[heap[child]]) child++;
      if (activities[heap[child]] <= activity) break;
      heap[place] = heap[child];
      places[heap[child]] = place + 1;
      place = child;
    }
    heap[place] = last;
    places[last] = place + 1;
    places[top] = 0;
    return top;
  }
}

/** Sorts `items` from `low` to `high` inclusive. The built-in sort would call back and allocate at every conflict. */
function sortByKey(items: Int32Array, low: number, high: number, keys: Float64Array): void {
  while (high - low > 12) {
    const pivot = keys[items[(low + high) >> 1]];
    let left = low;
    let right = high;
    while (left <= right) {
      while (keys[items[left]] < pivot) left++;
      while (keys[items[right]] > pivot) right--;
      if (left > right) break;
      const item = items[left];
      items[left++] = items[right];
      items[right--] = item;
    }
    if (right - low < high - left) {
      sortByKey(items, low, right, keys);
      low = left;
    } else {
      sortByKey(items, left, high, keys);
      high = right;
    }
  }
  for (let next = low + 1; next <= high; next++) {
    const item = items[next];
    let at = next;
    for (; at > low && keys[items[at - 1]] > keys[item]; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}
