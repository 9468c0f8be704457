import { sliceIsOver, type Work } from '../../base/work.js';
import type { Circuit } from '../../ir/aig/circuit.js';
import { extractCone, machineOf, type CircuitCopy } from '../../ir/aig/netlist.js';

export function* rewrite(circuit: Circuit): Work<CircuitCopy> {
  if (sliceIsOver()) yield;
  return extractCone(machineOf(circuit), circuit.constraints, circuit.targets);
}
