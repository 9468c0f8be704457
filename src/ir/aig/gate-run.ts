import { Aig, FALSE, TRUE, type Edge, type Gates } from './aig.js';
import type { CircuitTrace } from './circuit.js';
import type { Latches } from './netlist.js';
import { Unroller, type NodeSubstitution } from './unroller.js';

/** Conjunctions of constants add nothing to it. */
const NO_GATES = new Aig();

/** The values of a run, worked out as far as they are asked for. */
export class GateRun {
  private readonly unroller: Unroller;

  /** An input that has a definition takes its value from that, and not from the trace. */
  constructor(gates: Gates, latches: Latches, trace: CircuitTrace, definitions?: NodeSubstitution) {
    const leaf = (edge: Edge, step: number): Edge => (trace[step].has(edge) ? TRUE : FALSE);
    this.unroller = new Unroller(gates, latches, NO_GATES, {
      isInitial: true,
      substitutionAt: () => definitions,
      leaf,
    });
  }

  holds(edge: Edge, step: number): boolean {
    return this.unroller.at(edge, step) === TRUE;
  }
}
