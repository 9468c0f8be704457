// 32 runs of a circuit at once, one in each bit of a word.
import { spend } from '../../../base/work.js';
import type { Edge } from '../../../ir/aig/aig.js';
import type { Circuit } from '../../../ir/aig/circuit.js';
import { compileGates } from '../../../simulate/compiled-gates.js';

export const LANES = 32;

/** One bit for each latch. */
export type State = Int32Array;

export interface InputSource {
  /** The lanes in which an input, named by its place in the circuit, is high in the step to come. */
  draw(input: number): number;
}

export const highestLane = (lanes: number): number => 31 - Math.clz32(lanes);

export function packedState(bits: readonly boolean[]): State {
  const state = new Int32Array(Math.ceil(bits.length / 32));
  bits.forEach((bit, index) => (state[index >> 5] |= Number(bit) << index));
  return state;
}

export class Lanes {
  /** The lanes whose inputs met the constraints in the last step. The others stay where they were. */
  valid = 0;
  private readonly words: Int32Array;
  private readonly computeGates: () => void;
  private readonly inputs: Int32Array;
  private readonly current: Int32Array;
  private readonly next: Int32Array;
  /** The latches' words in the step to come. */
  private readonly coming: Int32Array;

  constructor(
    private readonly circuit: Circuit,
    private readonly source: InputSource,
  ) {
    const { aig, inputs, latches, constraints, targets } = circuit;
    const outputs = [...latches.map(({ next }) => next), ...constraints, ...targets];
    ({ words: this.words, compute: this.computeGates } = compileGates(aig, outputs));
    this.inputs = Int32Array.from(inputs, (input) => input >> 1);
    this.current = Int32Array.from(latches, ({ current }) => current >> 1);
    this.next = Int32Array.from(latches, ({ next }) => next);
    this.coming = new Int32Array(latches.length);
  }

  /** Takes a state for each lane. */
  begin(states: readonly State[]): void {
    const { coming } = this;
    coming.fill(0);
    spend(3 * LANES * coming.length);
    for (let lane = 0; lane < LANES; lane++) {
      const state = states[lane];
      for (let index = 0; index < coming.length; index++) coming[index] |= ((state[index >> 5] >> index) & 1) << lane;
    }
  }

  /** Takes one state for all lanes. */
  beginAll(state: State): void {
    const { coming } = this;
    for (let index = 0; index < coming.length; index++) coming[index] = -((state[index >> 5] >> index) & 1);
  }

  step(): void {
    const { words, current, next, coming, inputs, source } = this;
    for (let index = 0; index < current.length; index++) words[current[index]] = coming[index];
    for (let index = 0; index < inputs.length; index++) words[inputs[index]] = source.draw(index);
    this.computeGates();
    spend(8 * current.length + 20 * inputs.length);
    let valid = -1;
    for (const constraint of this.circuit.constraints) valid &= this.where(constraint);
    for (let index = 0; index < next.length; index++)
      coming[index] = (this.where(next[index]) & valid) | (coming[index] & ~valid);
    this.valid = valid;
  }

  /** The lanes in which an input, a latch or a target was true in the last step. */
  where(edge: Edge): number {
    return this.words[edge >> 1] ^ -(edge & 1);
  }

  /** The lanes in which `bits` spelled `value`. */
  whereSpelled(bits: readonly Edge[], value: number): number {
    let lanes = -1;
    spend(10 + 4 * bits.length);
    for (let position = 0; position < bits.length; position++)
      lanes &= this.where(bits[position]) ^ (((value >> position) & 1) - 1);
    return lanes;
  }

  numberIn(lane: number, bits: readonly Edge[]): number {
    let value = 0;
    spend(30 + 4 * bits.length);
    for (let position = 0; position < bits.length; position++)
      value |= ((this.where(bits[position]) >> lane) & 1) << position;
    return value;
  }

  /** The inputs that were high in a lane in the last step. */
  inputsOf(lane: number): Set<Edge> {
    return new Set(this.circuit.inputs.filter((input) => (this.where(input) >> lane) & 1));
  }

  /** The lanes that go on with the same values as `lane` in the latches at these places. */
  whereGoingOnLike(lane: number, latches: Int32Array): number {
    const { coming } = this;
    let others = 0;
    spend(3 * latches.length);
    for (let index = 0; index < latches.length; index++) {
      const word = coming[latches[index]];
      others |= word ^ -((word >> lane) & 1);
    }
    return ~others;
  }

  /** Writes the state in which a lane goes on. */
  copySuccessor(lane: number, state: State): void {
    const { coming } = this;
    spend(50 + 3 * coming.length);
    for (let start = 0; start < coming.length; start += 32) {
      let word = 0;
      for (let index = Math.min(start + 32, coming.length) - 1; index >= start; index--)
        word = (word << 1) | ((coming[index] >> lane) & 1);
      state[start >> 5] = word;
    }
  }

  /** The state in which a lane took the last step. */
  stateOf(lane: number): State {
    const { words, current } = this;
    const state = new Int32Array(Math.ceil(current.length / 32));
    spend(150 + 4 * current.length);
    for (let index = 0; index < current.length; index++)
      state[index >> 5] |= ((words[current[index]] >> lane) & 1) << index;
    return state;
  }
}
