import { RandomSource } from '../../../base/random.js';
import type { InputSource } from '../gates/lanes.js';

/** The lanes in which an input is high at most one time in four, at most one time in sixteen, and never. */
const [SPARSE, RARE, STEADY] = [0xffff_fc00, 0xff00_0000, 0xc000_0000];
/** In these it is low so seldom. */
const INVERTED = 0x8c0f_0000;

/** The lanes differ in their share of ones, since most control inputs must rest while a few of them act. */
export class GradedInputs extends RandomSource implements InputSource {
  draw(): number {
    const ones = this.bits() & (this.bits() | ~SPARSE) & ((this.bits() & this.bits()) | ~RARE) & ~STEADY;
    return ones ^ INVERTED;
  }
}
