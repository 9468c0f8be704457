// IC3 on an abstraction that grows as it must (after Ho, Mishchenko, Brayton and Eén). A hidden latch counts as an
// input, and a constraint that is left out counts as true. Lemmas of an abstraction hold of the circuit, so a refinement
// keeps them all. An abstract trace is replayed on the circuit, and what went otherwise there is taken in.
import { SparseInts } from '../../../base/sparse.js';
import { sliceIsOver, type Work } from '../../../base/work.js';
import type { Edge } from '../../../ir/aig/aig.js';
import type { CircuitTrace } from '../../../ir/aig/circuit.js';
import { GateRun } from '../../../ir/aig/gate-run.js';
import type { Frames } from './frames.js';
import type { Obligation } from './obligations.js';

/** What is left out at first. */
export type Abstraction = 'none' | 'constraints' | 'latches';

export class Localization {
  /** Those that are taken in. */
  readonly constraints: Edge[] = [];
  visibleCount = 0;
  private readonly visible = new SparseInts();
  private omitted: readonly Edge[];

  constructor(
    private readonly frames: Frames,
    constraints: readonly Edge[],
    private readonly abstraction: Abstraction,
  ) {
    this.omitted = constraints;
    if (abstraction === 'none') this.require(constraints);
  }

  isHidden(latch: number): boolean {
    return this.abstraction === 'latches' && this.visible.get(latch) === 0;
  }

  show(latches: readonly Edge[]): void {
    for (const latch of latches) {
      if (this.isHidden(latch >> 1)) this.visibleCount++;
      this.visible.set(latch >> 1, 1);
    }
  }

  require(constraints: readonly Edge[]): void {
    const added = new Set(constraints);
    this.omitted = this.omitted.filter((constraint) => !added.has(constraint));
    for (const constraint of added) this.constraints.push(constraint);
    for (const constraint of added) this.frames.require([constraint]);
  }

  /** False where the trace is one of the circuit, and so there is nothing to take in. */
  *refine(path: readonly Obligation[], trace: CircuitTrace, target: Edge): Work<boolean> {
    if (this.abstraction !== 'latches' && this.omitted.length === 0) return false;
    const { machine } = this.frames;
    const run = new GateRun(machine.aig, machine, trace);
    const isReal = (): boolean =>
      run.holds(target, path.length - 1) &&
      path.every((_, step) => [...this.constraints, ...this.omitted].every((each) => run.holds(each, step)));
    // Past the first step that goes otherwise, the replay says nothing of the abstract trace.
    for (const [step, { hidden }] of path.entries()) {
      if (sliceIsOver()) yield;
      const wrong = hidden.filter((literal) => !run.holds(literal, step));
      if (wrong.length === 0) continue;
      if (isReal()) return false;
      this.show(wrong);
      return true;
    }
    for (let step = 0; step < path.length; step++) {
      const broken = this.omitted.filter((constraint) => !run.holds(constraint, step));
      this.require(broken);
      if (broken.length > 0) return true;
    }
    return false;
  }
}
