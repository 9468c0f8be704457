import type { Edge } from '../ir/aig/aig.js';
import { packClauses, type Clauses } from '../ir/aig/gate-lemma.js';
import { NONE } from '../ir/aig/netlist.js';
import { clausesOf } from '../ir/aig/traverse.js';
import type { Term } from '../ir/terms/term.js';
import type { PreparedGates } from './prepare-gates.js';

/** What some conditions on words say in gates, as far as the circuit has gates for them. */
export function restated({ blasted, basis }: PreparedGates, conditions: readonly Term[]): Clauses | undefined {
  const edges = conditions.flatMap((condition) => blasted.edgeOf(condition) ?? []);
  if (edges.length === 0) return undefined;
  const originOf = (node: number): Edge => (node < basis.netlist.size ? 2 * node : NONE);
  return packClauses(blasted.aig, originOf, clausesOf(blasted.aig, edges), 0);
}
