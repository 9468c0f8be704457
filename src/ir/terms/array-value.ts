interface Difference {
  readonly index: bigint;
  readonly word: bigint | undefined;
  readonly from: ArrayValue;
}

/**
 * The contents of a memory: immutable, yet a write takes constant time. All versions share one map, which the version
 * last used holds; each of the others records how it differs from a neighbour.
 */
export class ArrayValue {
  private contents: Map<bigint, bigint> | Difference;

  /** `fallback` is the word at every index that `words` lacks. */
  constructor(
    readonly fallback: bigint,
    words = new Map<bigint, bigint>(),
  ) {
    this.contents = words;
  }

  read(index: bigint): bigint {
    return this.words().get(index) ?? this.fallback;
  }

  write(index: bigint, word: bigint): ArrayValue {
    const words = this.words();
    const newer = new ArrayValue(this.fallback, words);
    this.contents = { index, word: words.get(index), from: newer };
    words.set(index, word);
    return newer;
  }

  entries(): [bigint, bigint][] {
    return [...this.words()];
  }

  equals(other: ArrayValue, indexWidth: number): boolean {
    const indices = new Set([...this.words().keys(), ...other.words().keys()]);
    if (this.fallback !== other.fallback && indices.size < 2 ** indexWidth) return false;
    const mine = [...indices].map((index) => this.read(index));
    return [...indices].every((index, position) => other.read(index) === mine[position]);
  }

  private words(): Map<bigint, bigint> {
    if (this.contents instanceof Map) return this.contents;
    const path: ArrayValue[] = [this];
    let words: Map<bigint, bigint> | Difference = this.contents;
    for (; !(words instanceof Map); words = words.from.contents) path.push(words.from);
    for (let step = path.length - 2; step >= 0; step--) {
      const version = path[step];
      const { index, word, from } = version.contents as Difference;
      from.contents = { index, word: words.get(index), from: version };
      if (word === undefined) words.delete(index);
      else words.set(index, word);
      version.contents = words;
    }
    return words;
  }
}
