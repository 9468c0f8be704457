// An invariant that BDDs found, such as a count of flags, can be far harder for SAT than it was for them.
import { GaveUp } from '../base/memory.js';
import { parameters } from '../base/parameters.js';
import { within, type Work } from '../base/work.js';
import { Aig, type Edge } from '../ir/aig/aig.js';
import { supportOf } from '../ir/aig/traverse.js';
import { totalBits } from '../ir/blast/blaster.js';
import type { Term } from '../ir/terms/term.js';
import type { Terms } from '../ir/terms/terms.js';
import { variablesOf } from '../ir/terms/traverse.js';
import { BddBuilder } from '../solvers/bdd/bdd-builder.js';
import { BddManager, EMPTY, FULL, type Bdd } from '../solvers/bdd/manager.js';
import { AbstractingBlaster, isLazyArray } from '../solvers/word/abstracting-blaster.js';
import { isCostlyProduct } from '../solvers/word/precision.js';

/** The answer of `solving`, or no as soon as BDDs say so. They enter the race only once the solver is slow. */
export function* raceWithBdds(solving: Work<boolean>, refute: () => Work<boolean>): Work<boolean> {
  let refuting: Work<boolean> | undefined;
  for (let turn = parameters.certify.effortBeforeBdds; ; turn *= 1.5) {
    const answer = yield* within(turn, solving);
    if (answer !== undefined) return answer;
    const isRefuted = yield* within(turn, (refuting ??= refute()));
    if (isRefuted !== undefined) return !isRefuted && (yield* solving);
  }
}

/** True where the conditions cannot all hold. False says nothing, since products and large memories are left free. */
export function* areRefutedByBdds(terms: Terms, conditions: readonly Term[]): Work<boolean> {
  // Gates over wide words would take long to build, only to show too many variables.
  const words = variablesOf(conditions).filter((variable) => !isLazyArray(variable));
  if (totalBits(words) > 4 * parameters.certify.maxBddVariables) return false;
  try {
    const blaster = new AbstractingBlaster(new Aig(), terms, (term) => isCostlyProduct(terms, term));
    return yield* areEdgesRefutedByBdds(
      blaster.aig,
      conditions.map((condition) => blaster.bit(condition)),
    );
  } catch (error) {
    if (error instanceof GaveUp) return false;
    throw error;
  }
}

/** The same for gates. */
export function* areEdgesRefutedByBdds(aig: Aig, edges: readonly Edge[]): Work<boolean> {
  if (supportOf(aig, edges).length > parameters.certify.maxBddVariables) return false;
  try {
    const manager = new BddManager();
    const conjuncts = manager.hold<Bdd[]>([]);
    yield* new BddBuilder(aig, manager, Infinity).build(edges, conjuncts);
    const product = manager.hold([FULL]);
    for (const conjunct of conjuncts) product[0] = yield* manager.and(product[0], conjunct);
    return product[0] === EMPTY;
  } catch (error) {
    if (error instanceof GaveUp) return false;
    throw error;
  }
}
