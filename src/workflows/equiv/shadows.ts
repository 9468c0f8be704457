// Ternary simulation of the old side. The shadow of a term has a 0 in each bit that no value of the unknowns can change.
// It may have a 1 in others too, so it serves only where that errs on the safe side.
import { getOrMake } from '../../base/maps.js';
import { dependencies } from '../../ir/cone.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { fold } from '../../ir/terms/traverse.js';
import { statesByVariable, type State } from '../../ir/transition-system.js';
import { zeroLike } from './mimic.js';
import type { Side } from './side.js';

export class Shadows {
  /** The shadows of registers, for those that `of` has met. */
  readonly states: State[] = [];
  private readonly shadows = new Map<Term, Term>();
  private readonly stateOf: ReadonlyMap<Term, State>;
  /** What reads an unknown, in this step or an earlier one. */
  private readonly reached: Set<Term>;
  private readonly waiting: State[] = [];

  constructor(
    private readonly terms: Terms,
    side: Side,
    roots: readonly Term[],
  ) {
    this.stateOf = statesByVariable(side.states);
    const readers = new Map<Term, Term[]>();
    for (const term of side.unknowns.length > 0 ? dependencies(side, roots) : []) {
      const { initial, next } = this.stateOf.get(term) ?? {};
      for (const source of [...term.operands, initial, next])
        if (source) getOrMake(readers, source, () => []).push(term);
    }
    this.reached = new Set(side.unknowns);
    for (const term of this.reached) for (const reader of readers.get(term) ?? []) this.reached.add(reader);
  }

  /** For a term in the cone of the roots. */
  of(root: Term): Term {
    const shadow = this.within(root);
    for (let state; (state = this.waiting.pop());) {
      const { variable, initial, next } = state;
      this.states.push({
        variable: this.within(variable),
        initial: initial ? this.within(initial) : zeroLike(this.terms, variable),
        next: next && this.within(next),
      });
    }
    return shadow;
  }

  private within(root: Term): Term {
    const { reached } = this;
    return fold(
      root,
      this.shadows,
      (term) => (reached.has(term) ? this.compute(term) : zeroLike(this.terms, term)),
      (term) => (reached.has(term) ? term.operands : []),
    );
  }

  private compute(term: Term): Term {
    const { terms } = this;
    const [first, second, third] = term.operands;
    const shadows = term.operands.map((operand) => this.shadows.get(operand)!);
    const all = zeroLike(terms, term, terms.ones(term.width));
    const spoiledBy = (causes: readonly Term[], otherwise: Term): Term =>
      terms.ite(terms.orAll(causes.map((cause) => terms.ne(cause, zeroLike(terms, cause)))), all, otherwise);
    switch (term.operator) {
      case 'variable': {
        const state = this.stateOf.get(term);
        if (state) this.waiting.push(state);
        return state ? terms.variableLike(term, `${term.name}$open`) : all;
      }
      case 'not':
        return shadows[0];
      case 'and':
      case 'or': {
        const [left, right] = term.operator === 'and' ? [first, second] : [terms.not(first), terms.not(second)];
        return terms.or(terms.and(shadows[0], terms.or(shadows[1], right)), terms.and(shadows[1], left));
      }
      case 'xor':
        return terms.or(shadows[0], shadows[1]);
      case 'add':
      case 'sub':
      case 'mul': {
        // Carries only go up.
        const either = terms.or(shadows[0], shadows[1]);
        return terms.or(either, terms.neg(either));
      }
      case 'ite': {
        const merged = isArray(term) ? all : terms.or(terms.or(shadows[1], shadows[2]), terms.xor(second, third));
        return terms.ite(shadows[0], merged, terms.ite(first, shadows[1], shadows[2]));
      }
      case 'shl':
      case 'lshr':
      case 'ashr':
      case 'read':
        return spoiledBy([shadows[1]], terms.rebuild(term, [shadows[0], second]));
      case 'write':
        return spoiledBy([shadows[1]], terms.write(shadows[0], second, shadows[2]));
      case 'concat':
      case 'extract':
      case 'replicate':
      case 'fill':
        return terms.rebuild(term, shadows);
      default:
        return spoiledBy(shadows, zeroLike(terms, term));
    }
  }
}
