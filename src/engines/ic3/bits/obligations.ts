import type { Edge } from '../../../ir/aig/aig.js';
import type { CircuitTrace } from '../../../ir/aig/circuit.js';
import type { Lifted } from './lift.js';

/** States that lead to the target: with `inputs` each steps into the successor's cube, or makes the target true. */
export interface Obligation extends Lifted {
  readonly successor?: Obligation;
  /** How often it has been taken up, lately. */
  tries: number;
}

/** Obligations by the frame in which they are to be blocked: the shallowest first, and there the newest. */
export class Obligations {
  private readonly levels: Obligation[][] = [];
  private lowest = 0;

  add(level: number, obligation: Obligation): void {
    while (this.levels.length <= level) this.levels.push([]);
    this.levels[level].push(obligation);
    this.lowest = Math.min(this.lowest, level);
  }

  /** Removes the first, unless it lies beyond `top`. */
  take(top: number): [level: number, Obligation] | undefined {
    for (; this.lowest <= top && this.lowest < this.levels.length; this.lowest++) {
      if (this.levels[this.lowest].length > 0) return [this.lowest, this.levels[this.lowest].pop()!];
    }
    return undefined;
  }
}

/** The obligation and its successors. */
export function pathFrom(first: Obligation): Obligation[] {
  const path: Obligation[] = [];
  for (let step: Obligation | undefined = first; step; step = step.successor) path.push(step);
  return path;
}

/** The trace along a path whose first cube holds an initial state. */
export function traceAlongPath(path: readonly Obligation[]): CircuitTrace {
  const high = (literals: readonly Edge[]): Edge[] => literals.filter((literal) => (literal & 1) === 0);
  return path.map(
    ({ inputs, hidden, cube }, step) => new Set([...inputs, ...high(hidden), ...(step === 0 ? high(cube) : [])]),
  );
}
