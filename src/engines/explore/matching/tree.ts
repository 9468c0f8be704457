// The states that a search has kept: one for each value of the visible latches, with the step that led to it.
import { grown } from '../../../base/memory.js';
import type { State } from '../gates/lanes.js';

const FIRST_CAPACITY = 256;

/** A step from a node, under the inputs that a draw gave to a lane. */
export interface Step {
  readonly from: number;
  readonly draw: number;
  readonly lane: number;
}

const enum Field {
  From,
  Draw,
  Lane,
  Depth,
  State,
}

export class Tree {
  size = 0;
  private readonly stride: number;
  private nodes: Int32Array;
  /** Open addressing, at most half full. A node is stored plus one, so that 0 is a free slot. */
  private slots = new Int32Array(2 * FIRST_CAPACITY);

  constructor(
    private readonly visible: State,
    root: State,
  ) {
    this.stride = Field.State + visible.length;
    this.nodes = new Int32Array(FIRST_CAPACITY * this.stride);
    this.add(root, 0, 0, 0);
  }

  /** False where a node has the same visible latches. */
  add(state: State, from: number, draw: number, lane: number): boolean {
    if (2 * this.size === this.slots.length) this.grow();
    const { nodes } = this;
    const start = this.size * this.stride;
    for (let index = 0; index < state.length; index++) nodes[start + Field.State + index] = state[index];
    if (!this.file(this.size)) return false;
    nodes[start + Field.From] = from;
    nodes[start + Field.Draw] = draw;
    nodes[start + Field.Lane] = lane;
    nodes[start + Field.Depth] = this.depthOf(from) + 1;
    this.size++;
    return true;
  }

  /** The root is the state of step 1. */
  depthOf(node: number): number {
    return this.nodes[node * this.stride + Field.Depth];
  }

  copyState(node: number, state: State): void {
    const start = node * this.stride + Field.State;
    for (let index = 0; index < state.length; index++) state[index] = this.nodes[start + index];
  }

  wayTo(last: number): Step[] {
    const way: Step[] = [];
    for (let node = last; node > 0; node = way.at(-1)!.from) {
      const [from, draw, lane] = this.nodes.subarray(node * this.stride);
      way.push({ from, draw, lane });
    }
    return way.reverse();
  }

  private file(node: number): boolean {
    const { nodes, slots, visible, stride } = this;
    const start = node * stride + Field.State;
    let hash = 0;
    for (let index = 0; index < visible.length; index++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ (nodes[start + index] & visible[index]), 0x9e3779b1);
    let slot = hash >>> (Math.clz32(slots.length) + 1);
    for (; slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      const other = (slots[slot] - 1) * stride + Field.State;
      let difference = 0;
      for (let index = 0; index < visible.length; index++)
        difference |= (nodes[start + index] ^ nodes[other + index]) & visible[index];
      if (difference === 0) return false;
    }
    slots[slot] = node + 1;
    return true;
  }

  private grow(): void {
    this.nodes = grown(this.nodes, 2 * this.nodes.length);
    this.slots = grown(this.slots, 2 * this.slots.length).fill(0);
    for (let node = 0; node < this.size; node++) this.file(node);
  }
}
