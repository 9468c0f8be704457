import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, type Edge } from '../../ir/aig/aig.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { conjunctsOf, disjunctsOf } from '../../ir/terms/traverse.js';
import { ConeSolver } from '../cone/cone-solver.js';
import type { AbstractSolver } from '../query/abstract-solver.js';
import { Closure } from './closure.js';
import { Skeleton } from './skeleton.js';

/**
 * Decides formulas in the logic of equality with uninterpreted functions: a wide word is a name with no bits, and an
 * operator only gives equal results on equal operands. A no holds for bit-vectors too, and costs the same at any width.
 */
export class EqualitySolver implements AbstractSolver {
  private readonly skeleton: Skeleton;
  private readonly gates: ConeSolver;
  private readonly closure: Closure;
  /** What every model must justify. */
  private readonly roots = new Set<Term>();
  private assumed: readonly Term[] = [];

  constructor(private readonly terms: Terms) {
    const aig = new Aig();
    this.skeleton = new Skeleton(aig, terms);
    this.gates = new ConeSolver(aig);
    this.closure = new Closure(terms, this.skeleton, (edge) => this.gates.value(edge));
  }

  assert(condition: Term): void {
    const { terms } = this;
    for (const conjunct of conjunctsOf(terms, condition)) this.restrict(disjunctsOf(terms, conjunct));
  }

  restrict(literals: readonly Term[]): void {
    this.gates.addClause(this.edgesOf(literals));
    for (const literal of literals) this.roots.add(literal.operator === 'not' ? literal.operands[0] : literal);
  }

  *decideAbstractly(
    assumptions: readonly Term[],
    clause?: readonly Term[],
    watched: readonly Term[] = [],
  ): Work<boolean> {
    const [edges, extra] = [this.edgesOf(assumptions), clause && this.edgesOf(clause)];
    const roots = [...assumptions, ...(clause ?? []), ...watched, ...this.roots];
    this.assumed = assumptions;
    while (yield* this.gates.decide(edges, extra)) {
      const lemmas = this.closure.violations(roots);
      if (lemmas.length === 0) return true;
      for (const lemma of lemmas) this.gates.addClause(lemma);
      if (sliceIsOver()) yield;
    }
    return false;
  }

  core(): Term[] {
    return this.assumed.filter((assumption) => this.gates.isInCore(this.skeleton.bit(assumption)));
  }

  holds(condition: Term): boolean {
    return this.gates.value(this.skeleton.bit(condition));
  }

  justify(roots: readonly Term[]): Set<Term> {
    return new Set(this.closure.justify(roots).map(({ term }) => term));
  }

  private edgesOf(conditions: readonly Term[]): Edge[] {
    return conditions.map((condition) => this.skeleton.bit(condition));
  }
}
