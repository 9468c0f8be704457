import { sliceIsOver, spend, type Work } from '../base/work.js';
import { GateSteps, type Premises } from '../certify/gate-checker.js';
import { negate, TRUE, type Edge } from '../ir/aig/aig.js';
import { unpackClauses, type Clauses, type WholeCircuit } from '../ir/aig/gate-lemma.js';

/**
 * Those of a lemma's clauses that are still inductive together, by their positions. It drops the clauses that a model
 * breaks until none does, as Houdini does (Flanagan and Leino). The caller must have the result checked.
 */
export function* inductiveClauses(whole: WholeCircuit, lemma: Clauses, premises: Premises): Work<Set<number>> {
  const { depth } = lemma;
  const clauses = unpackClauses(lemma);
  const alive = new Set(clauses.keys());
  const edgesAt = (run: GateSteps, step: number): Edge[] =>
    run.copies(lemma, clauses, step).map((clause) => run.solver.aig.orAll(clause));
  function* dropBroken({ solver }: GateSteps, claims: readonly Edge[], hypotheses: readonly Edge[]): Work<void> {
    for (const position of alive) {
      const assumed = hypotheses.filter((_, each) => alive.has(each));
      if (yield* solver.decide([...assumed, negate(claims[position])])) alive.delete(position);
      spend(50 * hypotheses.length);
      if (sliceIsOver()) yield;
    }
  }

  const base = yield* GateSteps.initial(whole, premises);
  for (let step = whole.start; step < whole.start + depth; step++) {
    yield* base.assume(step);
    yield* dropBroken(base, edgesAt(base, step), []);
  }
  const path = GateSteps.anywhere(whole, premises);
  let hypotheses = clauses.map(() => TRUE);
  for (let step = 0; step < depth; step++) {
    yield* path.assume(step);
    hypotheses = edgesAt(path, step).map((edge, position) => path.solver.aig.and(edge, hypotheses[position]));
  }
  yield* path.assume(depth);
  const claims = edgesAt(path, depth);
  for (let before = Infinity; alive.size < before;) {
    before = alive.size;
    yield* dropBroken(path, claims, hypotheses);
  }
  return alive;
}
