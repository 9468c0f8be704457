import { parameters } from '../../../base/parameters.js';

const TABLE_BITS = 20;
const MAX_VISITS = 0xffff;

/** A step is new if some two landmarks take values that they have seldom taken together. */
export class Novelty {
  private readonly visits = new Uint16Array(2 ** TABLE_BITS);
  private seldom = 1;
  private readonly last: Int32Array;

  constructor(
    private readonly values: Uint32Array,
    private readonly slots: readonly number[],
  ) {
    this.last = new Int32Array(slots.length).fill(-1);
  }

  /** For when nothing new turns up: what was seen may have been seen only in dead ends. */
  relax(): void {
    this.seldom = Math.min(Math.ceil(1.5 * this.seldom), MAX_VISITS);
  }

  /** Goes on from the step that the values hold now, without counting it again. */
  resume(): void {
    this.slots.forEach((slot, index) => (this.last[index] = this.values[slot]));
  }

  /** Notes the step that the values hold now. */
  isNew(): boolean {
    const { values, slots, visits, last } = this;
    let isNew = false;
    for (let one = 0; one < slots.length; one++) {
      if (last[one] === values[slots[one]]) continue;
      last[one] = values[slots[one]];
      for (let other = 0; other < slots.length; other++) {
        const [own, others] = [
          (one << parameters.widths.landmark) | last[one],
          (other << parameters.widths.landmark) | values[slots[other]],
        ];
        const place =
          Math.imul(one < other ? (own << 12) | others : (others << 12) | own, 0x9e3779b1) >>> (32 - TABLE_BITS);
        if (visits[place] < this.seldom) isNew = true;
        if (visits[place] < MAX_VISITS) visits[place]++;
      }
    }
    return isNew;
  }
}
