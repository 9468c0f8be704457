import { ArrayValue } from '../../ir/terms/array-value.js';
import { applyOperator, type Value } from '../../ir/terms/evaluate.js';
import { isArray, isVariable, type Term } from '../../ir/terms/term.js';
import { fold } from '../../ir/terms/traverse.js';

export const RUNS = 12;

/** The values of terms under a few fixed, random assignments. */
export class Signatures {
  private readonly values = new Map<Term, Value[]>();
  private noise = 0x2545f491;

  of(root: Term): readonly Value[] {
    const { values } = this;
    return fold(root, values, (term) =>
      Array.from({ length: RUNS }, (_, run) =>
        isVariable(term)
          ? this.draw(term)
          : applyOperator(
              term,
              term.operands.map((operand) => values.get(operand)![run]),
            ),
      ),
    );
  }

  readonly draw = (variable: Term): Value => {
    if (!isArray(variable)) return this.word(variable.width);
    const words = Array.from(
      { length: Math.min(2 ** variable.indexWidth, 256) },
      (_, index) => [BigInt(index), this.word(variable.width)] as const,
    );
    return new ArrayValue(this.word(variable.width), new Map(words));
  };

  private word(width: number): bigint {
    let word = 0n;
    for (let bits = 0; bits < width; bits += 32) {
      this.noise = (this.noise + 0x9e3779b9) | 0;
      const mixed = Math.imul(this.noise ^ (this.noise >>> 16), 0x85ebca6b);
      word = (word << 32n) | BigInt(Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 0);
    }
    return BigInt.asUintN(width, word ^ (word >> 16n));
  }
}
