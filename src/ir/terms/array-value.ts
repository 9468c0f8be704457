/** An undone write leaves `undefined`. To delete one key again and again would make a large Map slow. */
type Words = Map<bigint, bigint | undefined>;

const MAX_PATH = 32;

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
  private contents: Words | Difference;

  /** `fallback` is the word at every index that `words` lacks. */
  constructor(
    readonly fallback: bigint,
    words: Words = new Map(),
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
    return [...this.words()].filter((entry): entry is [bigint, bigint] => entry[1] !== undefined);
  }

  equals(other: ArrayValue, indexWidth: number): boolean {
    const indices = new Set([...this.words().keys(), ...other.words().keys()]);
    if (this.fallback !== other.fallback && indices.size < 2 ** indexWidth) return false;
    const mine = [...indices].map((index) => this.read(index));
    return [...indices].every((index, position) => other.read(index) === mine[position]);
  }

  private words(): Words {
    if (this.contents instanceof Map) return this.contents;
    const path: ArrayValue[] = [this];
    let words: Words | Difference = this.contents;
    for (; !(words instanceof Map); words = words.from.contents) path.push(words.from);
    // Two memories that began as one would take the map from each other in every step, over ever longer paths.
    if (path.length > MAX_PATH + words.size / 8) {
      const own = new Map(words);
      for (const { contents } of path.reverse().slice(1))
        own.set((contents as Difference).index, (contents as Difference).word);
      return (this.contents = own);
    }
    for (let step = path.length - 2; step >= 0; step--) {
      const version = path[step];
      const { index, word, from } = version.contents as Difference;
      from.contents = { index, word: words.get(index), from: version };
      words.set(index, word);
      version.contents = words;
    }
    return words;
  }
}
