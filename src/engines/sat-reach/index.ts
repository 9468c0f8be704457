// Reachability with images by all-SAT (Chauhan's thesis, section 2.5). Sets of states are cubes, enlarged and merged.
import { GaveUp } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import { negate, negateIf, type Edge } from '../../ir/aig/aig.js';
import type { Circuit } from '../../ir/aig/circuit.js';
import { blockingClause, cubeOfModel, type ProjectedCube } from '../../solvers/all-sat/all-sat.js';
import { CubeEnlarger } from '../../solvers/all-sat/cube-enlarger.js';
import { CubeStore } from '../../solvers/all-sat/cube-store.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { CnfCover } from '../../solvers/cnf/cnf-cover.js';
import { ConeSolver } from '../../solvers/cone/cone-solver.js';
import { traceAlong } from '../../solvers/unroll/unrolled-step.js';
import { onOwnCone, type Answer, type Context } from '../task/method.js';

export const satReach = onOwnCone(reachBySat);

export function* reachBySat(circuit: Circuit, context: Context): Work<Answer> {
  const { aig, latches, constraints, targets } = circuit;
  const { statistics } = context;
  const current = latches.map((latch) => latch.current);
  const next = latches.map((latch) => latch.next);
  const literals = (cube: ProjectedCube): Edge[] => blockingClause(current, cube).map(negate);
  const enlarger = new CubeEnlarger(aig, next, constraints);
  const cover = new CnfCover(aig);
  const steps = new ConeSolver(aig, cover);
  const reached = new CubeStore();
  const rings = [[latches.map((latch) => latch.initial)]];
  reached.add(rings[0][0]);
  let images: AigSolver | undefined;
  let blocking = 0;
  let stored = 0;
  statistics.enumerated = 0;

  for (let depth = 0; rings[depth].length > 0; depth++) {
    if (depth > context.bound) return { kind: 'bounded' };
    for (const cube of rings[depth]) {
      if (!(yield* steps.decide([...literals(cube), ...constraints, targets[0]]))) continue;
      return { kind: 'trace', trace: yield* traceAlong(circuit, yield* pathBack(depth)) };
    }
    context.onClean(depth);

    const frontier = new CubeStore();
    for (const source of rings[depth]) {
      const assumptions = [...literals(source), ...constraints];
      const fixed = new Set(literals(source).map((literal) => literal >> 1));
      for (;;) {
        // The solver starts afresh from the merged cubes whenever those are far fewer than its blocking clauses.
        if (!images || blocking > 2 * reached.size + 1000) {
          images = new AigSolver(aig, { cover });
          for (const cube of reached.cubes()) images.addClause(blockingClause(next, cube));
          blocking = reached.size;
        }
        if (!(yield* images.decide(assumptions))) break;
        const cube = cubeOfModel(images, next, enlarger, fixed);
        images.addClause(blockingClause(next, cube));
        blocking++;
        frontier.add(cube);
        reached.add(cube);
        statistics.enumerated++;
        if ((stored + frontier.size) * latches.length > parameters.gates.maxCubeLiterals)
          throw new GaveUp('there are too many cubes');
      }
    }
    rings.push(frontier.cubes());
    stored += frontier.size;
    statistics.cubes = reached.size;
  }
  return { kind: 'proof', conjuncts: [aig.orAll(reached.cubes().map((cube) => aig.andAll(literals(cube))))] };

  /** From the state in the model of `steps`, which lies in ring `depth`. */
  function* pathBack(depth: number): Work<boolean[][]> {
    const path = [current.map((latch) => steps.value(latch))];
    while (depth-- > 0) {
      const successor = next.map((edge, index) => negateIf(edge, !path.at(-1)![index]));
      for (const cube of rings[depth])
        if (yield* steps.decide([...literals(cube), ...constraints, ...successor])) break;
      path.push(current.map((latch) => steps.value(latch)));
    }
    return path.reverse();
  }
}
