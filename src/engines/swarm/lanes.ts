// 32 random runs of a circuit at once, one in each bit of a word.
import { RandomSource } from '../../model/stimulus.js';
import type { Edge } from '../../solvers/aig/aig.js';
import type { Circuit } from '../../solvers/aig/circuit.js';
import { compileGates } from './compiled-gates.js';

export const LANES = 32;

/** One bit for each latch. */
export type State = Int32Array;

/** The same seeds give each lane the same inputs again, so no value is recorded. */
export interface Seeds {
  readonly biases: number;
  readonly draws: number;
}

/** How often an input is high. */
const enum Bias {
  Never,
  Seldom,
  Half,
  Mostly,
  Always,
}

const STEADY_BIASES = [Bias.Never, Bias.Never, Bias.Seldom, Bias.Mostly, Bias.Always];

export function packedState(bits: readonly boolean[]): State {
  const state = new Int32Array(Math.ceil(bits.length / 32));
  bits.forEach((bit, index) => (state[index >> 5] |= Number(bit) << index));
  return state;
}

export class Lanes {
  /** The lanes whose inputs met the constraints in the last step. The others stay where they were. */
  valid = 0;
  private readonly words: Int32Array;
  private readonly computeGates: (words: Int32Array) => void;
  private readonly random = new RandomSource();
  private readonly biases: Uint8Array;
  private readonly inputs: Int32Array;
  private readonly current: Int32Array;
  private readonly next: Int32Array;
  /** The latches' words in the step to come. */
  private readonly coming: Int32Array;

  constructor(private readonly circuit: Circuit) {
    const { aig, inputs, latches, constraints, targets } = circuit;
    this.words = new Int32Array(aig.size);
    this.computeGates = compileGates(aig, [...latches.map(({ next }) => next), ...constraints, ...targets]);
    this.biases = new Uint8Array(inputs.length);
    this.inputs = Int32Array.from(inputs, (input) => input >> 1);
    this.current = Int32Array.from(latches, ({ current }) => current >> 1);
    this.next = Int32Array.from(latches, ({ next }) => next);
    this.coming = new Int32Array(latches.length);
  }

  /** Takes a state for each lane. */
  begin(states: readonly State[], seeds: Seeds): void {
    const { random, coming, biases } = this;
    random.seed(seeds.biases);
    const steadiness = random.below(4);
    for (let index = 0; index < biases.length; index++)
      biases[index] = random.below(4) < steadiness ? STEADY_BIASES[random.below(STEADY_BIASES.length)] : Bias.Half;
    random.seed(seeds.draws);
    coming.fill(0);
    for (let lane = 0; lane < LANES; lane++) {
      const state = states[lane];
      for (let index = 0; index < coming.length; index++) coming[index] |= ((state[index >> 5] >> index) & 1) << lane;
    }
  }

  step(): void {
    const { words, current, next, coming, inputs, biases } = this;
    for (let index = 0; index < current.length; index++) words[current[index]] = coming[index];
    for (let index = 0; index < inputs.length; index++) words[inputs[index]] = this.draw(biases[index]);
    this.computeGates(words);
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
    for (let position = 0; position < bits.length; position++)
      lanes &= this.where(bits[position]) ^ (((value >> position) & 1) - 1);
    return lanes;
  }

  numberIn(lane: number, bits: readonly Edge[]): number {
    let value = 0;
    for (let position = 0; position < bits.length; position++)
      value |= ((this.where(bits[position]) >> lane) & 1) << position;
    return value;
  }

  /** The state in which a lane took the last step. */
  stateOf(lane: number): State {
    const { words, current } = this;
    const state = new Int32Array(Math.ceil(current.length / 32));
    for (let index = 0; index < current.length; index++)
      state[index >> 5] |= ((words[current[index]] >> lane) & 1) << index;
    return state;
  }

  private draw(bias: Bias): number {
    const { random } = this;
    if (bias === Bias.Half) return random.bits();
    if (bias === Bias.Never || bias === Bias.Always) return bias === Bias.Never ? 0 : -1;
    const seldom = random.bits() & random.bits() & random.bits() & random.bits();
    return bias === Bias.Seldom ? seldom : ~seldom;
  }
}
