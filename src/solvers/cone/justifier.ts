// Justification: of all that a model says, a part that by itself forces some gates to their values. It does what
// ternary simulation does, in two passes. The first works out for each gate what its cheapest reason would cost; the
// second goes down from the roots along such reasons, and takes for free what it has taken before.
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import { ALL_ONES, PROJECTIONS } from '../../ir/aig/truth-table.js';
import { Shape } from '../cnf/definitions.js';
import type { Var } from '../sat/literal.js';
import type { ConeSolver } from './cone-solver.js';

/**
 * What it costs to take a node's value as given. Every input of the AIG has a finite cost. A gate has one only if the
 * caller accepts it in place of its cone.
 */
export type Price = (node: number) => number;

export class Justifier {
  /** By variable. */
  private costs = new Float64Array(0);
  /** Twice the round in which the cost was found, plus one once the variable is part of the reason. */
  private marks = new Int32Array(0);
  private isAccepted = new Uint8Array(0);
  private round = 0;
  private readonly stack: Var[] = [];
  /** The fanins that `choose` took. */
  private readonly chosen: Var[] = [];

  constructor(private readonly solver: ConeSolver) {}

  /** Edges that are true in the last model, and force `roots`. The last query must have involved those. */
  reasonsOf(roots: readonly Edge[], price: Price, pricesGates = false): Edge[] {
    const { stack, chosen, solver } = this;
    const { nodes, count } = solver.definitions;
    if (this.costs.length < count) {
      this.costs = grown(this.costs, 2 * count);
      this.isAccepted = grown(this.isAccepted, 2 * count);
      this.marks = grown(this.marks, 2 * count);
    }
    const { marks, costs, isAccepted } = this;
    const taken = 2 * ++this.round + 1;
    for (const root of roots) stack.push(solver.encoder.literal(root) >> 1);
    const open = stack.slice();
    this.findCosts(price, pricesGates);
    const reasons: Edge[] = [];
    for (const variable of open) marks[variable] = taken;
    for (const pending = [...new Set(open)]; pending.length > 0;) {
      const variable = pending.pop()!;
      if (isAccepted[variable]) {
        if (nodes[variable] !== 0) reasons.push(2 * nodes[variable] + (solver.sat.answer.value(2 * variable) ? 0 : 1));
        continue;
      }
      this.choose(variable);
      for (const fanin of chosen) {
        if (marks[fanin] === taken) continue;
        marks[fanin] = taken;
        costs[fanin] = 0;
        pending.push(fanin);
      }
    }
    return reasons;
  }

  /** Of the cones of the variables on the stack. */
  private findCosts(price: Price, pricesGates: boolean): void {
    const { stack, marks, costs, isAccepted } = this;
    const { nodes, shapes, starts, fanins } = this.solver.definitions;
    const known = 2 * this.round;
    let visits = 0;
    for (; stack.length > 0; visits++) {
      const variable = stack.pop()!;
      if (variable < 0) {
        const cost = this.choose(~variable);
        const own = pricesGates ? price(nodes[~variable]) : Infinity;
        isAccepted[~variable] = own <= cost ? 1 : 0;
        costs[~variable] = Math.min(own, cost);
      } else if (marks[variable] !== known) {
        marks[variable] = known;
        if (shapes[variable] === Shape.Leaf) {
          isAccepted[variable] = 1;
          costs[variable] = price(nodes[variable]);
          continue;
        }
        stack.push(~variable);
        const isDenied = shapes[variable] === Shape.Conjunction && !this.solver.sat.answer.value(2 * variable);
        for (let at = starts[variable]; at < starts[variable + 1]; at++) {
          if (marks[fanins[at] >> 1] !== known && !(isDenied && this.solver.sat.answer.value(fanins[at])))
            stack.push(fanins[at] >> 1);
        }
      }
    }
    spend(50 * visits);
  }

  /** Leaves in `chosen` the cheapest fanins that force a gate, and gives their cost. */
  private choose(gate: Var): number {
    const { costs, chosen } = this;
    const { shapes, starts, fanins } = this.solver.definitions;
    const { answer } = this.solver.sat;
    const [start, end, shape] = [starts[gate], starts[gate + 1], shapes[gate]];
    const isHigh = answer.value(2 * gate);
    chosen.length = 0;
    if (shape !== Shape.Conjunction) this.chooseByTable(isHigh ? shape ^ ALL_ONES : shape, start, end - start);
    else if (isHigh) for (let at = start; at < end; at++) chosen.push(fanins[at] >> 1);
    else {
      let best = -1;
      for (let at = start; at < end; at++)
        if (!answer.value(fanins[at]) && (best < 0 || costs[fanins[at] >> 1] < costs[best])) best = fanins[at] >> 1;
      chosen.push(best);
    }
    // Cones overlap, so the plain sum would count the same leaves many times over.
    let most = 0;
    let sum = 0;
    for (let index = 0; index < chosen.length; index++) {
      sum += costs[chosen[index]];
      most = Math.max(most, costs[chosen[index]]);
    }
    return Math.min(most + parameters.ic3.siblingCost * (sum - most), 1e200);
  }

  /** Drops fanins, the dearest first, while those that are left still exclude all rows of `other`. */
  private chooseByTable(other: number, start: number, count: number): void {
    const { costs } = this;
    const { fanins } = this.solver.definitions;
    const { answer } = this.solver.sat;
    let flips = 0;
    for (let index = 0; index < count; index++) if (!answer.value(fanins[start + index])) flips |= 1 << index;
    let kept = (1 << count) - 1;
    for (let untried = kept; untried !== 0;) {
      let dearest = -1;
      for (let index = 0; index < count; index++) {
        if (
          (untried >> index) & 1 &&
          (dearest < 0 || costs[fanins[start + index] >> 1] > costs[fanins[start + dearest] >> 1])
        )
          dearest = index;
      }
      untried ^= 1 << dearest;
      let rows = other;
      for (let index = 0; index < count; index++)
        if (index !== dearest && (kept >> index) & 1) rows &= PROJECTIONS[index] ^ -((flips >> index) & 1);
      if (rows === 0) kept ^= 1 << dearest;
      else this.chosen.push(fanins[start + dearest] >> 1);
    }
  }
}
