// Which hidden latches refute an abstract trace (Chauhan's thesis, chapter 4). The circuit is unrolled with a switch on
// each hidden latch: off, it is arbitrary in every step. The switches in a refutation's core are those it depends on.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, FALSE, negateIf, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { Circuit, CircuitTrace } from '../../ir/aig/circuit.js';
import { Copier } from '../../ir/aig/traverse.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { UnrolledStep, initialState } from '../../solvers/unroll/unrolled-step.js';
import { SymbolicRun, type Guide, type Start } from '../bmc/symbolic-run.js';

/**
 * `conflict` takes the latches on which the refutation of the trace depends; `scoring` adds latches in the order of
 * their part in conflicts until they refute it; `proof` refutes all traces of its length (McMillan and Amla).
 */
export type Strategy = 'conflict' | 'scoring' | 'proof';

export type Refinement = { readonly trace: CircuitTrace } | { readonly latches: readonly number[] };

export interface AbstractTrace {
  readonly steps: number;
  /** The values of the visible latches. */
  readonly guide: Guide;
}

export function* refine(
  circuit: Circuit,
  visible: ReadonlySet<number>,
  { steps, guide }: AbstractTrace,
  strategy: Strategy,
): Work<Refinement> {
  // Of a replay that is reparameterized on the way, only the last segment is analysed.
  const allowance = parameters.localization.replayGates;
  const isLong = steps * circuit.aig.size > allowance;
  const scratch = new Aig();
  let start: Start = { step: 0, set: { aig: scratch, functions: initialState(circuit, scratch), condition: TRUE } };
  let end = steps;
  if (isLong) {
    const run = new SymbolicRun(circuit, allowance / 10, guide);
    for (end = 0; end < steps && (yield* run.advance());) end++;
    const trace = end === steps ? yield* run.hit() : undefined;
    if (trace) return { trace };
    ({ start } = run);
    end = Math.min(end + 1, steps);
  }

  const solver = new AigSolver(new Aig());
  const { aig } = solver;
  const switches = circuit.latches.map((_, index) => (visible.has(index) ? TRUE : aig.input()));
  const copier = new Copier(start.set.aig, aig, () => aig.input());
  solver.assert(copier.copy(start.set.condition));
  const frames: UnrolledStep[] = [];
  for (let step = start.step; step < end; step++) {
    const exact = frames.at(-1)?.nextState() ?? start.set.functions.map((edge) => copier.copy(edge));
    const state = exact.map((edge, index) => (visible.has(index) ? edge : aig.ite(switches[index], edge, aig.input())));
    for (const [index, value] of strategy === 'proof' && !isLong ? [] : guide(step)!) {
      solver.assert(negateIf(state[index], !value));
      state[index] = value ? TRUE : FALSE;
    }
    frames.push(new UnrolledStep(circuit, aig, state));
    solver.assert(frames.at(-1)!.isValid);
    if (sliceIsOver()) yield;
  }
  if (end === steps) solver.assert(frames.at(-1)!.isHit);

  const hidden = switches.filter((each) => each !== TRUE);
  if (yield* solver.decide(hidden)) return { trace: frames.map((frame) => frame.choices(solver)) };
  const scoreOf = (index: number): number =>
    frames.reduce((sum, frame) => sum + solver.activity(frame.state[index]), 0);
  const latchOf = new Map(switches.map((each, index) => [each, index]));
  const ranked = (edges: readonly Edge[]): Edge[] => {
    const scores = new Map(edges.map((each) => [each, scoreOf(latchOf.get(each)!)]));
    // Where there was no conflict to score by, the core decides.
    return edges.toSorted((a, b) => scores.get(b)! - scores.get(a)! || +solver.isInCore(b) - +solver.isInCore(a));
  };
  const candidates = strategy === 'scoring' ? yield* refutingPrefix(solver, ranked(hidden)) : ranked(solver.core());
  return { latches: (yield* minimized(solver, candidates)).map((each) => latchOf.get(each)!) };
}

function* refutingPrefix(solver: AigSolver, switches: readonly Edge[]): Work<Edge[]> {
  let count = 1;
  while (yield* solver.decide(switches.slice(0, count))) count *= 2;
  return solver.core();
}

/** Tries to do without each switch, the last first. */
function* minimized(solver: AigSolver, switches: Edge[]): Work<Edge[]> {
  const limit = solver.sat.propagations * 4 + 2_000_000;
  for (const dropped of switches.toReversed()) {
    if (solver.sat.propagations > limit) break;
    const rest = switches.filter((each) => each !== dropped);
    if (rest.length === switches.length || rest.length === 0) continue;
    if ((yield* solver.attempt(parameters.localization.minimizingConflicts, rest)) === false) switches = solver.core();
  }
  return switches;
}
