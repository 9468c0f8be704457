// Lifting: from the one state in a solver's model to a cube of states that, with the same inputs, all do the same.
import { AigSolver } from '../../../solvers/cnf/aig-solver.js';
import { negate, negateIf, type Edge } from '../../../ir/aig/aig.js';
import { supportOf } from '../../../ir/aig/traverse.js';
import type { Work } from '../../../base/work.js';
import { sorted, type Cube } from './cube.js';
import type { Frames } from './frames.js';

export interface Lifted {
  readonly cube: Cube;
  /** Those that are true. */
  readonly inputs: readonly Edge[];
}

export class Lifter {
  private readonly solver: AigSolver;

  constructor(private readonly frames: Frames) {
    this.solver = new AigSolver(frames.circuit.aig, { limitToCone: true, cover: frames.cover });
  }

  /** Every state of the cube meets the constraints and makes `aims` true, as the model's state does. */
  *lift(model: AigSolver, aims: readonly Edge[]): Work<Lifted> {
    const { frames, solver } = this;
    const required = [...aims, ...frames.circuit.constraints];
    const inputs: Edge[] = [];
    let state: Edge[] = [];
    for (const leaf of supportOf(frames.circuit.aig, required)) {
      (frames.isLatch(leaf) ? state : inputs).push(negateIf(leaf, !model.value(leaf)));
    }
    state = frames.byActivity(state);
    // A core depends on the order of the assumptions, so the opposite order often shrinks it further.
    for (let round = 0; round < 2 && state.length > 0; round++) {
      if (yield* solver.decide([...inputs, ...state], required.map(negate))) throw new Error('a model does not lift');
      state = state.filter((literal) => solver.isInCore(literal)).reverse();
    }
    return { cube: sorted(state), inputs: inputs.filter((literal) => (literal & 1) === 0) };
  }

  /** After `frames.block(level, cube)` has failed: the states that it found to step into the cube. */
  predecessor(level: number, cube: Cube): Work<Lifted> {
    const { frames } = this;
    return this.lift(
      frames.solver(level - 1),
      cube.map((literal) => frames.next(literal)),
    );
  }
}
