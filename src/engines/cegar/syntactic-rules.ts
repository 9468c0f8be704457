// The cheap, syntactic part of a hybrid abstraction (Wang, Kim and Gupta): the design's own logic, in which a predicate
// is its state bit, a visible variable is exact, and any other comparison is a free choice.
import { parameters } from '../../base/parameters.js';
import { negate, type Edge } from '../../ir/aig/aig.js';
import { Blaster, gatesOf } from '../../ir/blast/blaster.js';
import type { Bits } from '../../ir/blast/circuits.js';
import type { Cdfg } from '../../ir/cdfg.js';
import { unfoldRead } from '../../ir/terms/rewrite-arrays.js';
import { isArray, isVariable, type Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { Unrolling } from '../../solvers/unroll/unrolling.js';
import { usesLazyArray } from '../../solvers/word/abstracting-blaster.js';
import { isComparison } from '../../solvers/word/justification.js';
import { isCostlyProduct } from '../../solvers/word/precision.js';
import type { AbstractModel } from './abstract-model.js';
import { bitsOf } from './refinement/predicates.js';

export class Skeleton extends Blaster {
  private readonly unrolling: Unrolling;
  private readonly splits = new Map<Term, Term | undefined>();

  constructor(
    private readonly system: TransitionSystem,
    private readonly model: AbstractModel,
    private readonly cdfg: Cdfg,
    private readonly visible: ReadonlySet<Term>,
  ) {
    super(model.aig);
    this.unrolling = new Unrolling(system, 'anywhere');
    for (const [predicate, { current }] of model.bits) this.bind(predicate, [current]);
  }

  /** Ties a predicate's next value to its weakest precondition. */
  transitionOf(predicate: Term): Edge {
    return negate(this.aig.xor(this.model.bits.get(predicate)!.next, this.bit(this.unrolling.at(predicate, 1))));
  }

  /** Ties a predicate to its definition, over the visible variables and free copies of the others. */
  definitionOf(predicate: Term): Edge {
    const [value] = gatesOf(
      this.aig,
      predicate,
      predicate.operands.map((operand) => this.bits(operand)),
    );
    return negate(this.aig.xor(this.bit(predicate), value));
  }

  protected override needs(term: Term): readonly Term[] {
    if (!this.isFree(term)) return term.operands;
    const split = this.splitOf(term);
    return split ? [split] : [];
  }

  protected override blast(term: Term): Bits {
    if (isVariable(term)) {
      return bitsOf(this.system.terms, term).map((bit) => this.model.bits.get(bit)?.current ?? this.aig.input());
    }
    if (!this.isFree(term)) return super.blast(term);
    const split = this.splitOf(term);
    return split ? this.bits(split) : this.freshBits(term.width);
  }

  private isFree(term: Term): boolean {
    if (usesLazyArray(term) || isCostlyProduct(this.system.terms, term)) return true;
    if (!isComparison(term) || (term.operands[0].width <= parameters.widths.comparison && !isArray(term.operands[0])))
      return false;
    return !this.cdfg.supportOf(term).every((variable) => this.visible.has(variable) || variable.width === 1);
  }

  /** A comparison is taken apart at a branch, since on each side it may be a predicate. */
  private splitOf(term: Term): Term | undefined {
    if (this.splits.has(term) || this.splits.size > parameters.cegar.maxBranchSplits) return this.splits.get(term);
    const { terms } = this.system;
    const branch = isComparison(term)
      ? term.operands.filter(({ operator }) => operator === 'ite').sort((a, b) => b.id - a.id)[0]
      : undefined;
    const side = (position: number): Term =>
      terms.rebuild(
        term,
        term.operands.map((operand) =>
          operand.operator === 'ite' && operand.operands[0] === branch!.operands[0]
            ? operand.operands[position]
            : operand,
        ),
      );
    const isUnfoldable = term.operator === 'read' && !isVariable(term.operands[0]);
    const split = branch
      ? terms.ite(branch.operands[0], side(1), side(2))
      : isUnfoldable
        ? unfoldRead(terms, term)
        : undefined;
    this.splits.set(term, split === term ? undefined : split);
    return this.splits.get(term);
  }
}
