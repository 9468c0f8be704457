// Classes of AIG nodes that no simulation has told apart, up to complement. Simulation runs 32 patterns at once.
import { RandomSource } from '../../base/random.js';
import { spend } from '../../base/work.js';
import type { Aig, Edge } from '../../ir/aig/aig.js';

export class Candidates {
  /** One word a node. The caller sets those of inputs, then calls `simulate`. */
  readonly words: Int32Array;
  /** Counts every change to the classes. */
  splits = 0;
  /** The oldest node of each node's class. */
  private readonly leaders: Int32Array;
  /** Each node's value in the first pattern, as a word. */
  private phases: Int32Array | undefined;
  /** The nodes that are not their own leaders, in order. */
  private readonly followers: Int32Array;
  private followerCount: number;
  private readonly random = new RandomSource();

  /** `nodes` is closed under fanins and rising. Those of them that are `eligible` start in the constant's class. */
  constructor(
    readonly aig: Aig,
    readonly nodes: readonly number[],
    eligible: readonly number[] = nodes,
  ) {
    const size = (nodes.at(-1) ?? 0) + 1;
    this.words = new Int32Array(size);
    this.leaders = new Int32Array(size);
    for (const node of nodes) this.leaders[node] = node;
    for (const node of eligible) this.leaders[node] = 0;
    this.followers = Int32Array.from(eligible);
    this.followerCount = eligible.length;
  }

  get isEmpty(): boolean {
    return this.followerCount === 0;
  }

  /** The edge that the node may equal: its own if there is no other. */
  matchOf(node: number): Edge {
    const leader = this.leaders[node];
    return leader === node ? 2 * node : 2 * leader + ((this.phases![node] ^ this.phases![leader]) & 1);
  }

  /** The nodes that may equal an older one, in order. */
  followerNodes(): Int32Array {
    return this.followers.slice(0, this.followerCount);
  }

  isolate(node: number): void {
    this.leaders[node] = node;
    this.splits++;
  }

  word(edge: Edge): number {
    return this.words[edge >> 1] ^ -(edge & 1);
  }

  randomWord(): number {
    return this.random.word32();
  }

  /**
   * `value` in pattern 0, and with a few flips in the others: patterns near one that splits a class often split more.
   */
  wordNear(value: boolean): number {
    const flips = this.randomWord() & this.randomWord() & this.randomWord() & this.randomWord();
    return (value ? -1 : 0) ^ (flips & (this.randomWord() | 0xffff0000) & ~1);
  }

  /** A node with an entry in `substitution`, which is one more than an older edge, takes the word of that edge. */
  simulate(substitution?: Int32Array): void {
    const { words, nodes } = this;
    const { fanins } = this.aig;
    spend(6 * nodes.length + 8 * this.followerCount);
    for (let index = 0; index < nodes.length; index++) {
      const left = fanins[2 * nodes[index]];
      const right = fanins[2 * nodes[index] + 1];
      if (substitution && substitution[nodes[index]] !== 0)
        words[nodes[index]] = this.word(substitution[nodes[index]] - 1);
      else if (left !== 0) words[nodes[index]] = (words[left >> 1] ^ -(left & 1)) & (words[right >> 1] ^ -(right & 1));
    }
  }

  /** Splits the classes by the patterns in `mask`. The first call must include pattern 0. */
  refine(mask: number): void {
    const { words, leaders, followers } = this;
    const phases = (this.phases ??= words.map((word) => -(word & 1)));
    const newLeaders = new Map<number, Map<number, number>>();
    let kept = 0;
    for (let index = 0; index < this.followerCount; index++) {
      const node = followers[index];
      const leader = leaders[node];
      const difference = (words[node] ^ phases[node] ^ words[leader] ^ phases[leader]) & mask;
      if (difference !== 0) {
        let parts = newLeaders.get(leader);
        if (!parts) newLeaders.set(leader, (parts = new Map()));
        if (!parts.has(difference)) parts.set(difference, node);
        leaders[node] = parts.get(difference)!;
        this.splits++;
      }
      if (leaders[node] !== node) followers[kept++] = node;
    }
    this.followerCount = kept;
  }
}
