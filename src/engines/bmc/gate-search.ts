import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, FALSE, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { CircuitTrace } from '../../ir/aig/circuit.js';
import type { Machine } from '../../ir/aig/netlist.js';
import { Unroller } from '../../ir/aig/unroller.js';
import { conjunctsOf } from '../../ir/aig/traverse.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';

/** An unrolling from the initial states in one incremental solver, which is asked about any step that it has. */
export class GateSearch {
  readonly unroller: Unroller;
  readonly solver: AigSolver;
  /** For each step, that the run meets the constraints up to it. */
  private readonly valid: Edge[] = [];
  /** The last step whose constraints hold for good. */
  private settled = -1;
  private readonly conjuncts: readonly Edge[];

  constructor(machine: Machine, constraints: readonly Edge[]) {
    this.solver = new AigSolver(new Aig(), { focuses: true });
    this.unroller = new Unroller(machine.aig, machine, this.solver.aig, { isInitial: true });
    // Oldest first, so that what one fixes simplifies those above it.
    this.conjuncts = conjunctsOf(machine.aig, constraints).sort((a, b) => a - b);
  }

  /** Promises that no step before this one will be asked about again. */
  settleUpTo(step: number): void {
    while (this.settled < step) this.solver.assert(this.validUpTo(++this.settled));
  }

  /**
   * Whether one of the targets can be true in `step`; undefined after so many conflicts. If none can, that is kept for
   * later queries.
   */
  *reaches(targets: readonly Edge[], step: number, conflicts = Infinity): Work<boolean | undefined> {
    const { unroller, solver } = this;
    const { aig } = solver;
    const valid = this.validUpTo(step);
    const copies: Edge[] = [];
    for (const target of targets) {
      copies.push(unroller.at(target, step));
      if (sliceIsOver()) yield;
    }
    const hit = aig.orAll(copies);
    if (hit === FALSE) return false;
    const isReached = yield* solver.attempt(conflicts, step <= this.settled ? [hit] : [valid, hit]);
    if (isReached !== false) return isReached;
    for (const copy of copies) solver.addClause(step <= this.settled ? [negate(copy)] : [negate(valid), negate(copy)]);
    return false;
  }

  /** After `reaches` has said yes. */
  trace(lastStep: number): CircuitTrace {
    return this.unroller.trace(lastStep, (copy) => this.solver.value(copy));
  }

  /** A constraint is a constant in all that is unrolled after it, since every query about its step assumes it. */
  private validUpTo(lastStep: number): Edge {
    const { valid, unroller } = this;
    const { aig } = this.solver;
    for (let step = valid.length; step <= lastStep; step++) {
      const copies = this.conjuncts.map((conjunct) => {
        const copy = unroller.at(conjunct, step);
        unroller.set(conjunct, step, TRUE);
        return copy;
      });
      valid.push(aig.and(step - 1 <= this.settled ? TRUE : valid[step - 1], aig.andAll(copies)));
    }
    return valid[lastStep];
  }
}
