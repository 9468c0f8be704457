// Multiplexers and bitwise operators treat every bit alike. So two words that differ do so in some one position, and
// it is enough to follow that position alone: a proof through a tree of multiplexers is made once, not once a bit.
import { appendTo } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { FALSE, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import { gatesOf, type Blaster } from '../../ir/blast/blaster.js';
import { hasShortHistory, unfoldRead } from '../../ir/terms/rewrite-arrays.js';
import { isArray, isConstant, isOnes, isVariable, isZero, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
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
  /** By memory, the words at constant addresses that have a bit, or the slices of them. */
  private readonly constantReads = new Map<Term, Term[]>();

  constructor(
    private readonly terms: Terms,
    private readonly blaster: Blaster,
  ) {}

  /** What an equation says of that position. */
  agreement({ operands: [left, right] }: Term): Edge {
    return negate(this.blaster.aig.xor(this.of(left), this.of(right)));
  }

  private of(word: Term): Edge {
    const { blaster, edges } = this;
    const dataOf = (term: Term): readonly Term[] =>
      UNIFORM.has(term.operator) ? term.operands.slice(term.operator === 'ite' ? 1 : 0) : this.opened(term);
    const compute = (term: Term): Edge => {
      if (isZero(term) || isOnes(term)) return isZero(term) ? FALSE : TRUE;
      if (term.operator === 'replicate') return blaster.bit(term.operands[0]);
      if (!UNIFORM.has(term.operator)) return edges.get(this.opened(term)[0]) ?? this.leaf(term);
      return gatesOf(
        blaster.aig,
        term,
        term.operands.map((operand) => [operand.width === 1 ? blaster.bit(operand) : edges.get(operand)!]),
      )[0];
    };
    return fold(word, edges, compute, dataOf);
  }

  /** The same word, with its slice or its read taken one level further down; none where it cannot be. */
  private opened(term: Term): Term[] {
    const { terms } = this;
    const word = term.operator === 'extract' ? term.operands[0] : term;
    const sliced = (each: Term): Term => terms.extract(each, term.low + term.width - 1, term.low);
    const { operator, operands } = word;
    let opened = term;
    if (operator === 'read' && !isVariable(operands[0]) && hasShortHistory(operands[0]))
      opened = sliced(unfoldRead(terms, word));
    else if (UNIFORM.has(operator))
      opened = terms.rebuild(
        word,
        operands.map((operand) => (operand.width === 1 ? operand : sliced(operand))),
      );
    return opened === term ? [] : [opened];
  }

  /** A free bit, except where the word is read at an address that turns out to be one of the known ones. */
  private leaf(term: Term): Edge {
    const { blaster, terms } = this;
    const wordOf = (each: Term): Term => (each.operator === 'extract' ? each.operands[0] : each);
    const [memory, address] = wordOf(term).operator === 'read' ? wordOf(term).operands : [];
    if (address && isConstant(address)) appendTo(this.constantReads, memory, term);
    const known = address && !isConstant(address) ? (this.constantReads.get(memory) ?? []) : [];
    return known
      .filter(({ low, width }) => low === term.low && width === term.width)
      .reduce(
        (rest, each) =>
          blaster.aig.ite(blaster.bit(terms.eq(address, wordOf(each).operands[1])), this.edges.get(each)!, rest),
        blaster.aig.input(),
      );
  }
}
