import { RandomSource } from '../../../base/random.js';
import type { InputSource } from '../gates/lanes.js';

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

/** Gives each input a bias of its own, which holds in all lanes. */
export class BiasedInputs implements InputSource {
  private readonly random = new RandomSource();
  private readonly biases: Uint8Array;

  constructor(count: number) {
    this.biases = new Uint8Array(count);
  }

  seed(seeds: Seeds): void {
    const { random, biases } = this;
    random.seed(seeds.biases);
    const steadiness = random.below(4);
    for (let index = 0; index < biases.length; index++)
      biases[index] = random.below(4) < steadiness ? STEADY_BIASES[random.below(STEADY_BIASES.length)] : Bias.Half;
    random.seed(seeds.draws);
  }

  draw(input: number): number {
    const { random } = this;
    const bias: Bias = this.biases[input];
    if (bias === Bias.Half) return random.bits();
    if (bias === Bias.Never || bias === Bias.Always) return bias === Bias.Never ? 0 : -1;
    const seldom = random.bits() & random.bits() & random.bits() & random.bits();
    return bias === Bias.Seldom ? seldom : ~seldom;
  }
}
