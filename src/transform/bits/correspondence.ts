// Signal correspondence (van Eijk): the largest set of equalities between nodes that hold in the first steps and, taken
// together, follow from themselves a step later. Simulation proposes them, and each counterexample splits a class.
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { Aig, negate, type Edge } from '../../ir/aig/aig.js';
import { Candidates } from '../../solvers/sweep/candidates.js';
import { merging, sweep } from '../../solvers/sweep/sweep.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import type { Circuit } from '../../ir/aig/circuit.js';
import { arbitraryState, Frame, initialState } from '../../solvers/unroll/frame.js';

const RANDOM_STEPS = 64;
const MOST_GATES_AT_ONCE = 4_000_000;

/**
 * Classes of nodes that are equal in every step that meets the constraints: of the latches alone, which finds constant
 * and duplicate ones cheaply, or of all signals. `depth` is that of the induction. Undefined if no run is that long.
 */
export function* correspondence(
  circuit: Circuit,
  among: 'latches' | 'signals',
  depth = 1,
): Work<Candidates | undefined> {
  const { aig, latches } = circuit;
  const nodes = Array.from({ length: aig.size - 1 }, (_, index) => index + 1);
  const latchNodes = latches.map((latch) => latch.current >> 1).sort((a, b) => a - b);
  const candidates = new Candidates(aig, nodes, among === 'latches' ? latchNodes : nodes);
  const runs = new Runs(circuit, candidates);

  const base = new AigSolver(new Aig(), { limitToCone: true });
  for (let step = 0, state = initialState(circuit, base.aig); step < depth; step++) {
    const frame = new Frame(circuit, base.aig, state);
    base.assert(frame.isValid);
    if (!(yield* base.decide([]))) return undefined;
    runs.startFrom(frame, base);
    for (let count = 0; step === 0 && count < RANDOM_STEPS && !candidates.isEmpty; count++) {
      runs.advance();
      if (sliceIsOver()) yield;
    }
    yield* sweep(candidates, frame, base, () => runs.startFrom(frame, base));
    state = frame.nextState();
  }

  for (let splits = -1; splits !== candidates.splits && !candidates.isEmpty;) {
    splits = candidates.splits;
    const solver = new AigSolver(new Aig(), { limitToCone: true });
    let frame = new Frame(circuit, solver.aig, arbitraryState(circuit, solver.aig));
    for (let step = 0; step < depth; step++) {
      merging(candidates, frame, (node, own, other) => {
        // A free variable is simply replaced.
        if (step === 0 && !aig.isAnd(node)) return;
        solver.addClause([own, negate(other)]);
        solver.addClause([negate(own), other]);
      });
      solver.assert(frame.isValid);
      frame = new Frame(circuit, solver.aig, frame.nextState());
    }
    solver.assert(frame.isValid);
    yield* sweep(candidates, frame, solver, () => runs.startFrom(frame, solver));
  }
  return candidates;
}

/** 32 random runs. Any successor of a state in which the classes hold may split them, reachable or not. */
class Runs {
  /** For each latch its node, its next edge, and room for its word. */
  private readonly current: Int32Array;
  private readonly next: Int32Array;
  private readonly state: Int32Array;

  constructor(
    private readonly circuit: Circuit,
    private readonly candidates: Candidates,
  ) {
    this.current = Int32Array.from(circuit.latches, (latch) => latch.current >> 1);
    this.next = Int32Array.from(circuit.latches, (latch) => latch.next);
    this.state = new Int32Array(circuit.latches.length);
  }

  /** Puts every run in the frame's state, run 0 with the frame's inputs too, and goes on while classes split. */
  startFrom(frame: Frame, solver: AigSolver): void {
    const { candidates, circuit } = this;
    const valueOf = (leaf: Edge): boolean => solver.value(frame.copy(leaf));
    for (const { current } of circuit.latches) candidates.words[current >> 1] = valueOf(current) ? -1 : 0;
    for (const input of circuit.inputs) candidates.words[input >> 1] = candidates.wordNear(valueOf(input));
    this.step();
    for (let splits = -1, gates = 0; splits !== candidates.splits && gates < MOST_GATES_AT_ONCE;) {
      splits = candidates.splits;
      this.advance();
      gates += candidates.nodes.length;
    }
  }

  /** Half the runs hold each input nearly steady, so that a reset input lets them get somewhere. */
  advance(): void {
    const { candidates } = this;
    const isRandom = 0xffff | (candidates.randomWord() & candidates.randomWord() & candidates.randomWord());
    for (const input of this.circuit.inputs) {
      const steady = Math.imul(input ^ (input >> 3), 0x9e3779b1);
      candidates.words[input >> 1] = steady ^ (candidates.randomWord() & isRandom);
    }
    this.step();
  }

  /** A run whose inputs break a constraint stays where it is. */
  private step(): void {
    const { candidates, current, next, state } = this;
    const { words } = candidates;
    candidates.simulate();
    let valid = -1;
    for (const constraint of this.circuit.constraints) valid &= candidates.word(constraint);
    if (valid === 0) return;
    candidates.refine(valid);
    for (let index = 0; index < state.length; index++) {
      state[index] = (candidates.word(next[index]) & valid) | (words[current[index]] & ~valid);
    }
    for (let index = 0; index < state.length; index++) words[current[index]] = state[index];
  }
}
