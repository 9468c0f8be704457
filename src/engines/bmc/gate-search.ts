import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, FALSE, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { CircuitTrace } from '../../ir/aig/circuit.js';
import type { Machine } from '../../ir/aig/netlist.js';
import { conjunctsOf } from '../../ir/aig/traverse.js';
import { Unroller } from '../../ir/aig/unroller.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { LazySolver } from '../../solvers/cnf/lazy-solver.js';
import type { Channel } from '../task/gate-engine.js';
import { ClauseSharing } from './clause-sharing.js';

/** An unrolling from the initial states in one incremental solver, which is asked about any step that it has. */
export class GateSearch {
  readonly unroller: Unroller;
  readonly solver: AigSolver | LazySolver;
  /** For each step, that the run meets the constraints up to it. */
  private readonly valid: Edge[] = [];
  /** The last step whose constraints hold for good. */
  private settled = -1;
  /** Of the run in the solver's model. */
  private lastStep = 0;
  private readonly conjuncts: readonly Edge[];
  private readonly sharing?: ClauseSharing;

  constructor(machine: Machine, constraints: readonly Edge[], isLazy = false, channel?: Channel) {
    this.solver = isLazy ? new LazySolver(new Aig()) : new AigSolver(new Aig(), { focuses: true });
    this.unroller = new Unroller(machine.aig, machine, this.solver.aig, {
      isInitial: true,
      latch: (copy) => this.solver.simplified(copy),
      onCopy: channel && ((node, step, copy): void => this.sharing!.noteCopy(node, step, copy)),
    });
    this.solver.sat.peers = this.sharing =
      channel && new ClauseSharing(channel, this.unroller, this.solver, () => this.settled);
    // Oldest first, so that what one fixes simplifies those above it.
    this.conjuncts = conjunctsOf(machine.aig, constraints).sort((a, b) => a - b);
  }

  /** Promises that no step before this one will be asked about again. */
  *settleUpTo(step: number): Work<void> {
    while (this.settled < step) this.solver.assert(yield* this.validUpTo(++this.settled));
  }

  /**
   * Whether one of the targets can be true in a step from `first` to `last`; undefined after so many conflicts. If none
   * can, that is kept for later queries.
   */
  *reaches(targets: readonly Edge[], first: number, last = first, conflicts = Infinity): Work<boolean | undefined> {
    const { unroller, solver } = this;
    const { aig } = solver;
    const hits: { valid: Edge; copies: Edge[]; some: Edge }[] = [];
    for (let step = first; step <= last; step++) {
      const valid = yield* this.validUpTo(step);
      const copies: Edge[] = [];
      for (const target of targets) {
        copies.push(unroller.at(target, step));
        if (sliceIsOver()) yield;
      }
      hits.push({ valid: step <= this.settled ? TRUE : valid, copies, some: aig.orAll(copies) });
    }
    const edges = hits.map(({ valid, some }) => aig.and(valid, some));
    const query = aig.orAll(edges);
    const isReached = query !== FALSE && (yield* solver.attempt(conflicts, [query]));
    if (isReached) this.lastStep = first + edges.findIndex((edge) => solver.value(edge));
    if (isReached !== false) return isReached;
    for (const { valid, copies } of hits) for (const copy of copies) solver.addClause([negate(valid), negate(copy)]);
    return false;
  }

  /** Whether some run meets the constraints up to `step`; undefined after so many conflicts. */
  *survives(step: number, conflicts: number): Work<boolean | undefined> {
    this.lastStep = step;
    return yield* this.solver.attempt(conflicts, [yield* this.validUpTo(step)]);
  }

  /** After a query has said yes. */
  trace(): CircuitTrace {
    return this.unroller.trace(this.lastStep, (copy) => this.solver.value(copy));
  }

  /** A constraint is a constant in all that is unrolled after it, since every query about its step assumes it. */
  private *validUpTo(lastStep: number): Work<Edge> {
    const { valid, unroller } = this;
    const { aig } = this.solver;
    for (let step = valid.length; step <= lastStep; step++) {
      const copies = this.conjuncts.map((conjunct) => {
        const copy = unroller.at(conjunct, step);
        unroller.set(conjunct, step, TRUE);
        return copy;
      });
      valid.push(aig.and(step - 1 <= this.settled ? TRUE : valid[step - 1], aig.andAll(copies)));
      if (sliceIsOver()) yield;
    }
    return valid[lastStep];
  }
}
