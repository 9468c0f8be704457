import { LimitedSolver } from './limited-solver.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { substitution } from '../../../ir/terms/traverse.js';

const WHOLE_PROPAGATIONS = 100_000;
const PART_PROPAGATIONS = 300_000;
const PART_SIZES = [40, 400];

/** Tells when no path can meet some conditions. It only saves unwinding, so it gives up quickly. */
export class Feasibility {
  private solver?: LimitedSolver;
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
    const solver = (this.solver ??= new LimitedSolver(this.terms));
    if (this.hasModel && conditions.every((each) => solver.value(each) === 1n)) return true;
    if (this.pause.left-- > 0) return undefined;
    const answer = solver.decide(conditions, { left: WHOLE_PROPAGATIONS });
    this.hasModel = answer === true;
    if (answer === undefined) this.pause = { left: this.pause.next, next: 2 * this.pause.next };
    return answer;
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
      new LimitedSolver(terms).decide(conditions.map(substitution(terms, far)), { left: PART_PROPAGATIONS }) !== false
    );
  }
}
