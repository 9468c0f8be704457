import { grown } from '../../base/memory.js';
import { spend } from '../../base/work.js';
import type { Aig, Edge } from './aig.js';

/** Evaluates edges on demand, from values known for some nodes. An input with no known value is false. */
export class Evaluator {
  /** Twice the round in which a node was evaluated, plus its value. */
  private values = new Int32Array(0);
  private round = 1;

  constructor(
    private readonly aig: Aig,
    private readonly known: (node: number) => boolean | undefined,
  ) {}

  /** To be called when the known values have changed. */
  forget(): void {
    this.round++;
  }

  value(edge: Edge): boolean {
    if (this.aig.size > this.values.length) this.values = grown(this.values, Math.ceil(1.25 * this.aig.size));
    if (this.values[edge >> 1] >> 1 !== this.round) this.evaluate(edge >> 1);
    return ((this.values[edge >> 1] ^ edge) & 1) === 1;
  }

  private evaluate(root: number): void {
    const { values, round } = this;
    const { fanins } = this.aig;
    for (const stack = [root]; stack.length > 0;) {
      spend(20);
      const node = stack[stack.length - 1];
      const left = fanins[2 * node];
      const right = fanins[2 * node + 1];
      const known = node === 0 ? false : this.known(node);
      if (known !== undefined || left === 0) values[stack.pop()!] = 2 * round + (known ? 1 : 0);
      else if (values[left >> 1] >> 1 !== round) stack.push(left >> 1);
      else if (((values[left >> 1] ^ left) & 1) === 0) values[stack.pop()!] = 2 * round;
      else if (values[right >> 1] >> 1 !== round) stack.push(right >> 1);
      else values[stack.pop()!] = 2 * round + ((values[right >> 1] ^ right) & 1);
    }
  }
}
