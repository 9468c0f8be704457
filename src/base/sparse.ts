import { grown } from './memory.js';

const PAGE_BITS = 7;
const PAGE_SIZE = 1 << PAGE_BITS;

/**
 * An array of integers, zero at first, that takes room only for the pages that are written. It lets work on a small
 * cone of a large graph cost what the cone does.
 */
export class SparseInts {
  /** Where each page starts in `words`. Page 0 of `words` stays zero, and stands for all that were never written. */
  private starts = new Int32Array(0);
  private words = new Int32Array(2 * PAGE_SIZE);
  private end = PAGE_SIZE;

  get(index: number): number {
    const page = index >> PAGE_BITS;
    return page < this.starts.length ? this.words[this.starts[page] + (index & (PAGE_SIZE - 1))] : 0;
  }

  set(index: number, value: number): void {
    const page = index >> PAGE_BITS;
    if (page >= this.starts.length || this.starts[page] === 0) this.open(page);
    this.words[this.starts[page] + (index & (PAGE_SIZE - 1))] = value;
  }

  private open(page: number): void {
    if (page >= this.starts.length) this.starts = grown(this.starts, page + (page >> 1) + 1);
    if (this.end === this.words.length)
      this.words = grown(this.words, this.end + PAGE_SIZE * (1 + (this.end >> (PAGE_BITS + 1))));
    this.starts[page] = this.end;
    this.end += PAGE_SIZE;
  }
}
