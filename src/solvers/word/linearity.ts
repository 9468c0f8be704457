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

  /** It has arithmetic on wide words, and is not too large. */
  get isWorthTrying(): boolean {
    return this.widest > parameters.widths.integer && this.seen.size <= parameters.integers.maxTerms;
  }

  /** Gates would be slower, and nothing is lost on the way to integers. */
  get isPromising(): boolean {
    return this.isWorthTrying && this.isExact && this.widest >= parameters.integers.leadingWidth;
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
      if (ARITHMETIC.has(operator)) this.widest = Math.max(this.widest, operands[0].width);
      const isScaled = operator === 'mul' && isConstant(operands[1]);
      if (isInteger(term) && !isArray(term) && !LINEAR.has(operator) && !isScaled) this.isExact = false;
    }
  }
}
