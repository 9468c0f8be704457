/** A binary heap. Of items with equal keys, the one that came first leaves first. */
export class Heap<Item> {
  private readonly entries: { readonly item: Item; readonly key: number; readonly serial: number }[] = [];
  private serial = 0;

  get size(): number {
    return this.entries.length;
  }

  /** The item with the least key. */
  peek(): Item | undefined {
    return this.entries[0]?.item;
  }

  push(item: Item, key: number): void {
    const { entries } = this;
    entries.push({ item, key, serial: this.serial++ });
    for (let at = entries.length - 1; at > 0 && this.precedes(at, (at - 1) >> 1); at = (at - 1) >> 1)
      this.swap(at, (at - 1) >> 1);
  }

  pop(): Item | undefined {
    const { entries } = this;
    if (entries.length > 1) this.swap(0, entries.length - 1);
    const top = entries.pop();
    for (let at = 0, child = 1; child < entries.length; at = child, child = 2 * child + 1) {
      if (child + 1 < entries.length && this.precedes(child + 1, child)) child++;
      if (!this.precedes(child, at)) break;
      this.swap(at, child);
    }
    return top?.item;
  }

  private precedes(a: number, b: number): boolean {
    const [first, second] = [this.entries[a], this.entries[b]];
    return first.key < second.key || (first.key === second.key && first.serial < second.serial);
  }

  private swap(a: number, b: number): void {
    const { entries } = this;
    [entries[a], entries[b]] = [entries[b], entries[a]];
  }
}
