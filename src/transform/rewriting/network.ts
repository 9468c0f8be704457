import { grown } from '../../base/memory.js';
import { Aig, type Edge } from '../../ir/aig/aig.js';
import type { Circuit } from '../../ir/aig/circuit.js';
import type { CircuitCopy } from '../../ir/aig/netlist.js';

/** How often each node is read, by gates and from outside. */
export function fanoutsOf({ aig, latches, constraints, targets }: Circuit): Int32Array {
  const fanouts = new Int32Array(aig.size);
  for (let at = 2; at < 2 * aig.size; at++) fanouts[aig.fanins[at] >> 1]++;
  for (const root of [...latches.map(({ next }) => next), ...constraints, ...targets]) fanouts[root >> 1]++;
  return fanouts;
}

export function copyOfCircuit(
  { inputs, latches, constraints, targets }: Circuit,
  aig: Aig,
  copyOf: (edge: Edge) => Edge,
): CircuitCopy {
  return {
    circuit: {
      aig,
      inputs: inputs.map(copyOf),
      latches: latches.map(({ current, next, initial }) => ({ current: copyOf(current), next: copyOf(next), initial })),
      constraints: constraints.map(copyOf),
      targets: targets.map(copyOf),
    },
    origins: new Map([...inputs, ...latches.map(({ current }) => current)].map((leaf) => [copyOf(leaf), leaf])),
  };
}

/** A growing graph that counts what holds each node. A gate that nothing holds is dead, and may come to life again. */
export class Network {
  readonly aig = new Aig();
  /** By node. */
  holders = new Int32Array(1024);
  /** The gates that read a node, as a list through the positions in the graph's `fanins`. Zero ends it. */
  firstReader = new Int32Array(1024);
  nextReader = new Int32Array(2048);
  private listed = 1;
  private readonly stack: number[] = [];

  input(): Edge {
    return this.list(this.aig.input());
  }

  and(a: Edge, b: Edge): Edge {
    return this.list(this.aig.and(a, b));
  }

  xor(a: Edge, b: Edge): Edge {
    return this.list(this.aig.xor(a, b));
  }

  isDead(node: number): boolean {
    return this.holders[node] === 0 && this.aig.isAnd(node);
  }

  hold(edge: Edge, count: number): void {
    const { holders, stack } = this;
    const { fanins } = this.aig;
    if ((holders[edge >> 1] += count) === count) stack.push(edge & ~1);
    while (stack.length > 0) {
      const at = stack.pop()!;
      if (fanins[at] === 0) continue;
      if (holders[fanins[at] >> 1]++ === 0) stack.push(fanins[at] & ~1);
      if (holders[fanins[at + 1] >> 1]++ === 0) stack.push(fanins[at + 1] & ~1);
    }
  }

  /** Gives the number of gates that die of it. */
  release(edge: Edge, count: number): number {
    const { holders, stack } = this;
    const { fanins } = this.aig;
    let died = 0;
    if ((holders[edge >> 1] -= count) === 0) stack.push(edge & ~1);
    while (stack.length > 0) {
      const at = stack.pop()!;
      if (fanins[at] === 0) continue;
      died++;
      if (--holders[fanins[at] >> 1] === 0) stack.push(fanins[at] & ~1);
      if (--holders[fanins[at + 1] >> 1] === 0) stack.push(fanins[at + 1] & ~1);
    }
    return died;
  }

  /** Runs `action` with the gate dead, and all that only it holds above `leaves`. `action` hears how many that is. */
  without<Result>(gate: number, leaves: readonly number[], action: (saved: number) => Result): Result {
    const count = this.holders[gate];
    for (let index = 0; index < leaves.length; index++) this.holders[leaves[index]]++;
    const result = action(this.release(2 * gate, count));
    this.hold(2 * gate, count);
    for (let index = 0; index < leaves.length; index++) this.holders[leaves[index]]--;
    return result;
  }

  private list(edge: Edge): Edge {
    const { size, fanins } = this.aig;
    if (size > this.holders.length) {
      this.holders = grown(this.holders, 2 * size);
      this.firstReader = grown(this.firstReader, 2 * size);
      this.nextReader = grown(this.nextReader, 4 * size);
    }
    for (let at = 2 * this.listed; at < 2 * size; at++) {
      if (fanins[at] === 0) continue;
      this.nextReader[at] = this.firstReader[fanins[at] >> 1];
      this.firstReader[fanins[at] >> 1] = at;
    }
    this.listed = size;
    return edge;
  }
}
