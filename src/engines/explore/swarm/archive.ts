// The states that runs have reached, in a group for each value of each landmark.
import { parameters } from '../../../base/parameters.js';
import type { RandomSource } from '../../../base/random.js';
import type { State } from '../gates/lanes.js';

const SEEN_BITS = 18;

export interface Group<Entry> {
  readonly landmark: number;
  readonly value: number;
  /** From the shallowest to the deepest. */
  entries: Entry[];
}

export class Archive<Entry extends { readonly depth: number }> {
  private readonly byValue = new Map<number, Group<Entry>>();
  /** In order of discovery. */
  private readonly groups: Group<Entry>[] = [];
  private readonly seen = new Int32Array(2 ** SEEN_BITS);

  constructor(private readonly random: RandomSource) {}

  /** Notes a state. Old ones are forgotten in time, which lets a search that has run dry begin again. */
  isNew(state: State): boolean {
    let hash = 1;
    for (const word of state) hash = Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
    const place = hash >>> (32 - SEEN_BITS);
    const isNew = this.seen[place] !== hash;
    this.seen[place] = hash;
    return isNew;
  }

  groupOf(landmark: number, value: number): Group<Entry> {
    const key = (landmark << parameters.widths.landmark) | value;
    let group = this.byValue.get(key);
    if (!group) {
      this.byValue.set(key, (group = { landmark, value, entries: [] }));
      this.groups.push(group);
    }
    return group;
  }

  add({ entries }: Group<Entry>, entry: Entry): void {
    entries.splice(entries.findLastIndex(({ depth }) => depth <= entry.depth) + 1, 0, entry);
    if (entries.length > parameters.swarm.maxGroup) entries.splice(this.random.below(entries.length), 1);
  }

  /** A value that turned up late is likely to lie on the frontier. Undefined where that group has run dry. */
  chooseGroup(): Group<Entry> | undefined {
    for (let tries = Math.min(this.groups.length, 20); tries > 0; tries--) {
      const group = this.late(this.groups, this.fraction() ** 2);
      if (group.entries.length > 0) return group;
    }
    return undefined;
  }

  /** A run that has stayed long with a value is the likeliest to get beyond it. */
  chooseIn({ entries }: Group<Entry>): Entry {
    return this.late(entries, this.fraction());
  }

  private fraction(): number {
    return this.random.bits() / 2 ** 32;
  }

  /** By a uniform fraction, the last item, the two before it, the four before those and so on are equally likely. */
  private late<Item>(items: readonly Item[], fraction: number): Item {
    return items[items.length - Math.floor((items.length + 1) ** fraction)];
  }
}
