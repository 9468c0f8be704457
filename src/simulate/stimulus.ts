import type { RandomSource } from '../base/random.js';
import { ArrayValue } from '../ir/terms/array-value.js';
import type { Value } from '../ir/terms/evaluate.js';
import type { Term } from '../ir/terms/term.js';

/** How one variable behaves in one run. */
export interface Bias {
  /** What it draws from. */
  readonly source: 'uniform' | 'small' | 'notable' | 'favourite';
  /** It draws in one step of so many, and otherwise holds its value or goes back to its favourite. */
  readonly period: number;
  readonly holds: boolean;
  readonly favourite: Value;
}

export const UNBIASED: Bias = { source: 'uniform', period: 1, holds: false, favourite: 0n };
export const ZERO: Bias = { ...UNBIASED, source: 'favourite' };

const PERIODS = [1, 1, 1, 2, 4, 16, 128];
const MAX_RANDOM_WORDS = 64;

export class Stimulus {
  /** `constants` are those of the design: comparisons with them are what uniform values never meet. */
  constructor(
    private readonly random: RandomSource,
    private readonly constants: readonly bigint[],
  ) {}

  bias(variable: Term): Bias {
    const { random } = this;
    const sources =
      variable.width === 1
        ? (['uniform', 'uniform', 'uniform', 'favourite'] as const)
        : (['uniform', 'uniform', 'small', 'notable', 'favourite'] as const);
    const favourite = this.draw(variable, { ...UNBIASED, source: random.below(2) ? 'notable' : 'uniform' });
    return {
      source: sources[random.below(sources.length)],
      period: PERIODS[random.below(PERIODS.length)],
      holds: random.below(3) === 0,
      favourite,
    };
  }

  draw({ width, indexWidth }: Term, bias: Bias): Value {
    if (bias.source === 'favourite') return bias.favourite;
    if (indexWidth === 0) return this.word(width, bias);
    const count = Math.min(2 ** indexWidth, MAX_RANDOM_WORDS);
    return new ArrayValue(
      this.word(width, bias),
      new Map(Array.from({ length: count }, (_, index) => [BigInt(index), this.word(width, bias)])),
    );
  }

  private word(width: number, { source }: Bias): bigint {
    const { random, constants } = this;
    if (source === 'uniform') return random.word(width);
    if (source === 'small') return random.word(Math.min(width, 1 + random.below(4)));
    const notable =
      random.below(2) || constants.length === 0
        ? [0n, -1n, 1n << BigInt(width - 1)][random.below(3)]
        : constants[random.below(constants.length)];
    return BigInt.asUintN(width, notable + [0n, 0n, 0n, 1n, -1n][random.below(5)]);
  }
}
