import type { Channel } from '../../engines/task/gate-engine.js';

const enum Word {
  /** Written last, so a reader never sees half an entry. */
  Length,
  Author,
  Body,
}

/** The messages of the jobs that search one bound, in shared memory. It only grows, and once it is full they work apart. */
export class ClauseLog implements Channel {
  /** Word 0 says where the next entry goes. */
  private cursor = 1;

  constructor(
    private readonly words: Int32Array<SharedArrayBuffer>,
    private readonly author: number,
  ) {}

  static allocate(words: number): Int32Array<SharedArrayBuffer> {
    return new Int32Array(new SharedArrayBuffer(4 * (words + 1))).fill(1, 0, 1);
  }

  send(message: readonly number[]): void {
    const { words } = this;
    const length = Word.Body + message.length;
    if (Atomics.load(words, 0) >= words.length) return;
    const at = Atomics.add(words, 0, length);
    if (at + length > words.length) return;
    words[at + Word.Author] = this.author;
    words.set(message, at + Word.Body);
    Atomics.store(words, at + Word.Length, length);
  }

  peek(): ArrayLike<number> | undefined {
    const { words } = this;
    for (
      let length;
      this.cursor < words.length && (length = Atomics.load(words, this.cursor)) > 0;
      this.cursor += length
    )
      if (words[this.cursor + Word.Author] !== this.author)
        return words.subarray(this.cursor + Word.Body, this.cursor + length);
    return undefined;
  }

  skip(): void {
    this.cursor += this.words[this.cursor];
  }
}
