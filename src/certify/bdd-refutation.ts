// An invariant that BDDs found, such as a count of flags, can be far harder for SAT than it was for them.
import { Aig } from '../ir/aig/aig.js';
import { supportOf } from '../ir/aig/traverse.js';
import { BddManager, EMPTY, FULL, type Bdd } from '../solvers/bdd/manager.js';
import { bitCount } from '../ir/blast/blaster.js';
import { GaveUp } from '../base/memory.js';
import { AbstractingBlaster, isLazyArray } from '../solvers/word/abstracting-blaster.js';
import { isCostlyProduct } from '../solvers/word/precision.js';
import type { Work } from '../base/work.js';
import { BddBuilder } from '../solvers/bdd/bdd-builder.js';
import type { Term } from '../ir/terms/term.js';
import type { Terms } from '../ir/terms/terms.js';
import { variablesOf } from '../ir/terms/traverse.js';

const MAX_VARIABLES = 400;

/** True where the conditions cannot all hold. False says nothing, since products and large memories are left free. */
export function* areRefutedByBdds(terms: Terms, conditions: readonly Term[]): Work<boolean> {
  // Gates over wide words would take long to build, only to show too many variables.
  const words = variablesOf(conditions).filter((variable) => !isLazyArray(variable));
  if (words.reduce((sum, word) => sum + bitCount(word), 0) > 4 * MAX_VARIABLES) return false;
  try {
    const blaster = new AbstractingBlaster(new Aig(), terms, (term) => isCostlyProduct(terms, term));
    const edges = conditions.map((condition) => blaster.bit(condition));
    if (supportOf(blaster.aig, edges).length > MAX_VARIABLES) return false;
    const manager = new BddManager();
    const conjuncts = manager.hold<Bdd[]>([]);
    yield* new BddBuilder(blaster.aig, manager, Infinity).build(edges, conjuncts);
    const product = manager.hold([FULL]);
    for (const conjunct of conjuncts) product[0] = yield* manager.and(product[0], conjunct);
    return product[0] === EMPTY;
  } catch (error) {
    if (error instanceof GaveUp) return false;
    throw error;
  }
}
