/** A small seeded generator (mulberry32), so that every random test can be run again from its seed. */
export class Random {
  constructor(private state: number) {}

  fraction() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  below(limit: number) {
    return Math.floor(this.fraction() * limit);
  }

  between(least: number, greatest: number) {
    return least + this.below(greatest - least + 1);
  }

  chance(probability: number) {
    return this.fraction() < probability;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }

  /** Corner values come far more often than by chance. */
  word(width: number) {
    const corners = [0n, 1n, 2n, 3n, -1n, -2n, 1n << BigInt(this.below(width)), 1n << BigInt(width - 1)];
    let value = this.pick(corners);
    if (this.chance(0.5))
      for (let bits = 0; bits < width; bits += 16) value = (value << 16n) | BigInt(this.below(1 << 16));
    return BigInt.asUintN(width, value);
  }
}
