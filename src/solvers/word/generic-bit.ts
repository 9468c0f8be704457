// Multiplexers and bitwise operators treat every bit alike. So two words that differ do so in some one position, and
// it is enough to follow that position alone: a proof through a tree of multiplexers is made once, not once a bit.
import { parameters } from '../../base/parameters.js';
import { FALSE, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import { gatesOf, type Blaster } from '../../ir/blast/blaster.js';
import { isArray, isOnes, isZero, type Term } from '../../ir/terms/term.js';
import { fold } from '../../ir/terms/traverse.js';

const UNIFORM = new Set(['not', 'and', 'or', 'xor', 'ite']);

/** The width of the words that a condition calls equal; zero where it is no such equation. */
export function equatedWidth({ operator, operands: [left] }: Term): number {
  return operator === 'eq' && left.width >= parameters.widths.genericBit && !isArray(left) ? left.width : 0;
}

/** Whether following one position would spare the solver any work on an equation. */
export const isWorthFollowing = (equation: Term): boolean =>
  equatedWidth(equation) > 0 && equation.operands.some(({ operator }) => UNIFORM.has(operator));

/** The bits of words at one unknown position for each width. */
export class GenericBits {
  private readonly edges = new Map<Term, Edge>();

  constructor(private readonly blaster: Blaster) {}

  /** What an equation says of that position. */
  agreement({ operands: [left, right] }: Term): Edge {
    return negate(this.blaster.aig.xor(this.of(left), this.of(right)));
  }

  private of(word: Term): Edge {
    const { blaster, edges } = this;
    const dataOf = ({ operator, operands }: Term): readonly Term[] =>
      UNIFORM.has(operator) ? operands.slice(operator === 'ite' ? 1 : 0) : [];
    const compute = (term: Term): Edge => {
      if (isZero(term) || isOnes(term)) return isZero(term) ? FALSE : TRUE;
      if (term.operator === 'replicate') return blaster.bit(term.operands[0]);
      if (!UNIFORM.has(term.operator)) return blaster.aig.input();
      return gatesOf(
        blaster.aig,
        term,
        term.operands.map((operand) => [operand.width === 1 ? blaster.bit(operand) : edges.get(operand)!]),
      )[0];
    };
    return fold(word, edges, compute, dataOf);
  }
}
