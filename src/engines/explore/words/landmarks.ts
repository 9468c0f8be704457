import { parameters } from '../../../base/parameters.js';
import { Cdfg } from '../../../ir/cdfg.js';
import { isArray, isConstant, type Term } from '../../../ir/terms/term.js';
import type { TransitionSystem } from '../../../ir/transition-system.js';
import { isComparison } from '../../../solvers/word/justification.js';

/** The narrow words of the state that the design compares with constants, and its flags; those near the goals first. */
export function landmarksOf(system: TransitionSystem, targets: readonly Term[]): Term[] {
  const cdfg = new Cdfg(system, targets);
  const compared = cdfg.nodes.flatMap((term) => (isComparison(term) ? term.operands : []));
  const flags = cdfg.nodes.filter((term) => cdfg.isRegister(term));
  const landmarks = new Set<Term>();
  for (const term of [...compared, ...flags]) {
    if (term.width <= parameters.widths.landmark && !isArray(term) && !isConstant(term) && cdfg.isOnStateAlone(term))
      landmarks.add(term);
    if (landmarks.size === parameters.simulation.maxLandmarks) break;
  }
  return [...landmarks];
}
