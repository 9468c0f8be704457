import { parameters } from './parameters.js';

/** Scrambles the bits of an integer. */
export function mixBits(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
  return mixed ^ (mixed >>> 15);
}

/**
 * Seeded, so that a run can be made again from its seed instead of being recorded. Every sequence also depends on the
 * `--seed` of the job that made the source.
 */
export class RandomSource {
  private readonly salt = mixBits(parameters.run.seed);
  private state = 1 ^ this.salt;

  seed(seed: number): void {
    // Mixed, or neighbouring seeds would give one sequence, shifted.
    this.state = seed ^ this.salt;
    this.state = this.word32();
  }

  /** 32 random bits, as a signed integer. */
  word32(): number {
    return mixBits((this.state = (this.state + 0x9e3779b9) | 0));
  }

  bits(): number {
    return this.word32() >>> 0;
  }

  below(limit: number): number {
    return this.bits() % limit;
  }

  word(width: number): bigint {
    if (width <= 32) return BigInt(this.bits() >>> (32 - width));
    const lower = Math.ceil(width / 64) * 32;
    return (this.word(width - lower) << BigInt(lower)) | this.word(lower);
  }
}
