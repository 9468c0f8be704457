// The sets of states that interpolation finds: edges over the latches of the circuit's own AIG.
import type { Work } from '../../base/work.js';
import { negate, type Aig, type Edge } from '../../ir/aig/aig.js';
import { initialCube, type Circuit } from '../../ir/aig/circuit.js';
import { coneOf, Copier } from '../../ir/aig/traverse.js';
import { ConeSolver } from '../../solvers/cone/cone-solver.js';
import { compacted } from '../../solvers/interpolate/compact.js';
import type { Context } from '../task/method.js';

export class StateSets {
  readonly initial: Edge;
  private readonly stepped: Copier;
  private solver: ConeSolver;

  constructor(
    readonly circuit: Circuit,
    private readonly context: Context,
  ) {
    const { aig, latches } = circuit;
    this.initial = aig.andAll(initialCube(circuit));
    const nextOf = new Map(latches.map((latch) => [latch.current, latch.next]));
    this.stepped = new Copier(aig, aig, (latch) => nextOf.get(latch)!);
    this.solver = new ConeSolver(aig);
    Object.assign(context.statistics, { interpolants: 0, interpolantGates: 0 });
  }

  /** Takes in an interpolant on another AIG, where `state` stands for the latches. */
  *adopt(from: Aig, interpolant: Edge, state: readonly Edge[]): Work<Edge> {
    const { aig, latches } = this.circuit;
    const { settings, statistics } = this.context;
    const latchOf = new Map(state.map((edge, index) => [edge, latches[index].current]));
    const small = settings['interpolant-compaction'] === 'off' ? interpolant : yield* compacted(from, interpolant);
    const set = new Copier(from, aig, (input) => latchOf.get(input)!).copy(small);
    statistics.interpolants++;
    statistics.interpolantGates += coneOf(aig, [set]).length;
    return set;
  }

  /** Whether a step that meets the constraints leads from `source` to `target`. */
  hasStep(source: Edge, target: Edge): Work<boolean> {
    return this.solver.decide([...this.circuit.constraints, source, this.stepped.copy(target)]);
  }

  *includes(outer: Edge, inner: Edge): Work<boolean> {
    return !(yield* this.solver.decide([inner, negate(outer)]));
  }

  /** Lets go of the clauses of sets that are no longer in use. */
  forget(): void {
    this.solver = new ConeSolver(this.circuit.aig);
  }
}

/** Clauses that give each of `variables` its value, if it is `needed`. */
export function equalities(variables: readonly Edge[], values: readonly Edge[], needed: ReadonlySet<Edge>): Edge[][] {
  return variables.flatMap((variable, index) =>
    needed.has(variable)
      ? [
          [variable, negate(values[index])],
          [negate(variable), values[index]],
        ]
      : [],
  );
}
