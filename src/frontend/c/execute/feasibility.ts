import { runSlice } from '../../../base/work.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { substitution } from '../../../ir/terms/traverse.js';
import { BuiltinSolver } from '../../../solvers/word/builtin-solver.js';

const WHOLE_EFFORT = 40;
const PART_EFFORT = 100;
const PART_SIZES = [40, 400];

/** Tells when no path can meet some conditions. It only saves unwinding, so it gives up quickly. */
export class Feasibility {
  private solver?: BuiltinSolver;
  private hasModel = false;
  /** After a query that took too long, the next ones are not put whole, for longer each time. */
  private pause = { left: 0, next: 1 };

  constructor(private readonly terms: Terms) {}

  /** False only where it is sure. */
  allows(conditions: readonly Term[]): boolean {
    const { terms } = this;
    if (conditions.every(isConstant) || conditions.includes(terms.false)) return !conditions.includes(terms.false);
    return this.decideWhole(conditions) ?? PART_SIZES.every((size) => this.allowsNearby(conditions, size));
  }

  private decideWhole(conditions: readonly Term[]): boolean | undefined {
    const solver = (this.solver ??= new BuiltinSolver(this.terms, { limitToCone: true }));
    if (this.hasModel && conditions.every((each) => solver.value(each) === 1n)) return true;
    if (this.pause.left-- > 0) return undefined;
    const { done, value } = runSlice(solver.decide(conditions), WHOLE_EFFORT);
    this.hasModel = value === true;
    if (!done) this.pause = { left: this.pause.next, next: 2 * this.pause.next };
    return done ? value : undefined;
  }

  /** What ends a loop mostly lies near its condition, so all but the nearest terms are left arbitrary. */
  private allowsNearby(conditions: readonly Term[], size: number): boolean {
    const { terms } = this;
    const near = new Set(conditions);
    const far: [Term, Term][] = [];
    let opened = 0;
    for (const term of near) {
      if (term.operands.length === 0) continue;
      if (opened++ < size) for (const operand of term.operands) near.add(operand);
      else far.push([term, terms.variableLike(term, '$far')]);
    }
    return (
      runSlice(new BuiltinSolver(terms).decide(conditions.map(substitution(terms, far))), PART_EFFORT).value !== false
    );
  }
}
