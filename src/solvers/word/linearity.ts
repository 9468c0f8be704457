import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { isArray, isConstant, type Term } from '../../ir/terms/term.js';
import { isInteger } from './linearizer.js';

const LINEAR = new Set(['constant', 'variable', 'ite', 'replicate', 'read', 'add', 'sub', 'not', 'concat', 'extract']);
const ARITHMETIC = new Set(['add', 'sub', 'ult', 'slt']);

/** How well all that one solver has been asked suits linear integer arithmetic. */
export class Linearity {
  private readonly seen = new Set<Term>();
  private widest = 0;
  private isExact = true;
  private bits = 0;

  /** About the effort of turning it all into clauses. */
  get blastingEffort(): number {
    return this.bits * parameters.integers.effortPerBit;
  }

  /** It has arithmetic on wide words, and is not too large. */
  get isWorthTrying(): boolean {
    return this.widest > parameters.widths.integer && this.seen.size <= parameters.integers.maxTerms;
  }

  /** Gates would be slower, and nothing is lost on the way to integers, or the words are very wide. */
  get isPromising(): boolean {
    const { leadingWidth, inexactLeadingWidth } = parameters.integers;
    return this.isWorthTrying && this.widest >= (this.isExact ? leadingWidth : inexactLeadingWidth);
  }

  note(roots: readonly Term[]): void {
    const { seen } = this;
    for (const stack = [...roots]; stack.length > 0 && seen.size <= parameters.integers.maxTerms;) {
      const term = stack.pop()!;
      spend(30);
      if (seen.has(term)) continue;
      seen.add(term);
      const { operator, operands } = term;
      for (const operand of operands) stack.push(operand);
      // Data that is only moved and compared is a number like any other, where it is very wide.
      const isWideEquation = operator === 'eq' && operands[0].width >= parameters.integers.inexactLeadingWidth;
      if (ARITHMETIC.has(operator) || isWideEquation) this.widest = Math.max(this.widest, operands[0].width);
      if (ARITHMETIC.has(operator) || operator === 'ite' || operator === 'eq') this.bits += operands[1].width;
      const isScaled = ['mul', 'udiv', 'urem'].includes(operator) && isConstant(operands[1]);
      if (isInteger(term) && !isArray(term) && !LINEAR.has(operator) && !isScaled) this.isExact = false;
    }
  }
}
