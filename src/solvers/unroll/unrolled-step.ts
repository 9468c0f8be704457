// One time step of a circuit, copied into another AIG on demand.
import type { Work } from '../../base/work.js';
import { Aig, FALSE, negate, negateIf, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { Circuit, CircuitTrace } from '../../ir/aig/circuit.js';
import { Copier } from '../../ir/aig/traverse.js';
import { AigSolver } from '../cnf/aig-solver.js';
import type { EdgeSolver } from '../cnf/edge-solver.js';

export class UnrolledStep extends Copier {
  /** `state` has an edge for each latch. Inputs get new ones. */
  constructor(
    private readonly circuit: Circuit,
    private readonly aig: Aig,
    readonly state: readonly Edge[],
  ) {
    super(circuit.aig, aig, () => aig.input());
    circuit.latches.forEach((latch, index) => this.set(latch.current, state[index]));
  }

  nextState(): Edge[] {
    return this.circuit.latches.map((latch) => this.copy(latch.next));
  }

  /** Whether the step meets the constraints. */
  get isValid(): Edge {
    return this.aig.andAll(this.circuit.constraints.map((constraint) => this.copy(constraint)));
  }

  /** Whether the first target is true. */
  get isHit(): Edge {
    return this.copy(this.circuit.targets[0]);
  }

  /** The inputs and latches that are true in the solver's model. */
  choices(solver: Pick<EdgeSolver, 'value'>): Set<Edge> {
    const { inputs, latches } = this.circuit;
    const leaves = [...inputs, ...latches.map((latch) => latch.current)];
    return new Set(leaves.filter((leaf) => this.has(leaf) && solver.value(this.copy(leaf))));
  }
}

export function initialState({ latches }: Circuit, aig: Aig): Edge[] {
  return latches.map(({ initial }) => (initial === undefined ? aig.input() : initial ? TRUE : FALSE));
}

export function arbitraryState({ latches }: Circuit, aig: Aig): Edge[] {
  return latches.map(() => aig.input());
}

/** Finds inputs that drive the circuit along a path of whole states and make its first target true in the last. */
export function* traceAlong(circuit: Circuit, path: readonly (readonly boolean[])[]): Work<CircuitTrace> {
  const { aig, inputs, latches, constraints, targets } = circuit;
  const solver = new AigSolver(aig);
  const leaves = [...inputs, ...latches.map((latch) => latch.current)];
  const trace: Set<Edge>[] = [];
  for (const [step, state] of path.entries()) {
    const now = latches.map((latch, index) => negateIf(latch.current, !state[index]));
    const successor = path[step + 1];
    const aim = successor ? latches.map((latch, index) => negateIf(latch.next, !successor[index])) : [targets[0]];
    if (!(yield* solver.decide([...now, ...constraints, ...aim]))) throw new Error(`no input takes step ${step}`);
    trace.push(new Set((step === 0 ? leaves : inputs).filter((leaf) => solver.value(leaf))));
  }
  return trace;
}

/** Incremental bounded model checking in gates. */
export class BoundedSearch {
  private readonly solver = new AigSolver(new Aig());
  private readonly frames: UnrolledStep[] = [];

  constructor(private readonly circuit: Circuit) {}

  /** The deepest step that is known to be clean. */
  get depth(): number {
    return this.frames.length - 1;
  }

  /** A shortest trace, if there is one that ends by step `depth`. */
  *upTo(depth: number): Work<CircuitTrace | undefined> {
    const { circuit, solver, frames } = this;
    while (frames.length <= depth) {
      const frame = new UnrolledStep(
        circuit,
        solver.aig,
        frames.at(-1)?.nextState() ?? initialState(circuit, solver.aig),
      );
      frames.push(frame);
      solver.assert(frame.isValid);
      if (yield* solver.decide([frame.isHit])) return frames.map((each) => each.choices(solver));
      solver.assert(negate(frame.isHit));
    }
    return undefined;
  }
}
