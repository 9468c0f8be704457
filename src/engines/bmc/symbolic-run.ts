// Symbolic simulation in bounded memory. Once the unrolling outgrows its allowance, the set of states is
// reparameterized and a new segment starts from it. Only each segment's start is kept; a trace is rebuilt from the last
// segment back.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, FALSE, negateIf, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { Circuit, CircuitTrace } from '../../ir/aig/circuit.js';
import { Copier } from '../../ir/aig/traverse.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { UnrolledStep, initialState } from '../../solvers/unroll/unrolled-step.js';
import { reparameterize, type ParametricSet } from './reparameterize.js';

export interface Start {
  readonly step: number;
  readonly set: ParametricSet;
}

/** For a step, the values that latches must have there, by their index. */
export type Guide = (step: number) => ReadonlyMap<number, boolean> | undefined;

/** An unrolling from a set of states, in a solver of its own. */
class Segment {
  readonly solver = new AigSolver(new Aig());
  readonly frames: UnrolledStep[] = [];
  /** All that has been asserted. */
  condition = TRUE;
  state: readonly Edge[];

  constructor(
    private readonly circuit: Circuit,
    readonly start: Start,
    private readonly guide?: Guide,
  ) {
    const { aig } = this.solver;
    const copier = new Copier(start.set.aig, aig, () => aig.input());
    this.require(copier.copy(start.set.condition));
    this.state = this.guided(start.set.functions.map((edge) => copier.copy(edge)));
  }

  get steps(): number {
    return this.start.step + this.frames.length;
  }

  extend(): void {
    const frame = new UnrolledStep(this.circuit, this.solver.aig, this.state);
    this.require(frame.isValid);
    this.frames.push(frame);
    this.state = this.guided(frame.nextState());
  }

  private guided(state: Edge[]): Edge[] {
    for (const [index, value] of this.guide?.(this.steps) ?? []) {
      this.require(negateIf(state[index], !value));
      state[index] = value ? TRUE : FALSE;
    }
    return state;
  }

  private require(condition: Edge): void {
    this.solver.assert(condition);
    this.condition = this.solver.aig.and(this.condition, condition);
  }
}

export class SymbolicRun {
  /** The most gates that a segment has had. */
  peakGates = 0;
  private readonly starts: Start[] = [];
  private segment: Segment;
  private cubeLimit = parameters.bmc.firstCubes;

  /** A segment may grow by `allowance` gates. */
  constructor(
    private readonly circuit: Circuit,
    private readonly allowance: number,
    private readonly guide?: Guide,
  ) {
    const aig = new Aig();
    const set = { aig, functions: initialState(circuit, aig), condition: TRUE };
    this.segment = new Segment(circuit, { step: 0, set }, guide);
  }

  get reparameterizations(): number {
    return this.starts.length;
  }

  /** Where the current segment starts. */
  get start(): Start {
    return this.segment.start;
  }

  /** Adds a step. False, with no step added, if it turns out that no run gets this far. */
  *advance(): Work<boolean> {
    const { solver, start, frames, state, condition, steps } = this.segment;
    const { circuit } = this;
    // A frame's table of copies takes room even where constants leave it no gates.
    const gates = solver.aig.size + (frames.length * circuit.aig.size) / 16;
    this.peakGates = Math.max(this.peakGates, solver.aig.size);
    if (gates > 2 * start.set.aig.size + this.allowance) {
      if (!(yield* solver.decide([]))) return false;
      const set = yield* reparameterize({ aig: solver.aig, functions: state, condition }, this.cubeLimit);
      if (2 * set.aig.size > solver.aig.size) this.cubeLimit *= 2;
      this.starts.push(start);
      this.segment = new Segment(circuit, { step: steps, set }, this.guide);
    }
    this.segment.extend();
    if (sliceIsOver()) yield;
    return true;
  }

  /** A trace whose last step, the latest, makes the target true. */
  *hit(): Work<CircuitTrace | undefined> {
    let { segment } = this;
    if (!(yield* segment.solver.decide([segment.frames.at(-1)!.isHit]))) return undefined;
    const parts: CircuitTrace[] = [];
    for (let index = this.starts.length - 1; ; index--) {
      const { solver, frames, start } = segment;
      parts.push(frames.map((frame) => frame.choices(solver)));
      if (index < 0) return parts.reverse().flat();
      const values = frames[0].state.map((edge) => solver.value(edge));
      segment = new Segment(this.circuit, this.starts[index], this.guide);
      while (segment.steps < start.step) segment.extend();
      const arrival = segment.state.map((edge, latch) => negateIf(edge, !values[latch]));
      if (!(yield* segment.solver.decide(arrival))) throw new Error('a reparameterized state has no predecessor');
    }
  }
}
