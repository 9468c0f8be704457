// General matings (Jain's thesis, chapter 3): the search extends one vertical path through the whole formula, and ends
// as soon as that is complete, however many variables are still open. Global conflicts are found and learned from along
// horizontal paths. Local conflicts do not arise, since the path only ever enters a branch that it can get through.
import type { Lit } from '../sat/literal.js';
import type { Propagator } from '../sat/propagator.js';
import { isLiteral, isSatisfied, isViable, type Formula } from './formula.js';
import { WatchedCuts } from './watched-cuts.js';

export class Matings extends WatchedCuts {
  /** The path goes through these from the last, which is nearest the outputs, to the first. */
  private readonly conjuncts: Formula[] = [];
  /** How many of them it had passed at each decision level. */
  private readonly passed: number[] = [];

  /** Every conjunct is required so, whether it is watched here or kept as a clause. */
  require(formula: Formula): void {
    this.conjuncts.push(formula);
    this.passed.length = 0;
  }

  override backtrack(state: Propagator): void {
    super.backtrack(state);
    this.passed.length = Math.min(this.passed.length, state.level + 1);
  }

  pick({ values, level }: Propagator, activities: Float64Array): Lit | undefined {
    const { conjuncts, passed } = this;
    while (passed.length <= level) passed.push(passed.at(-1) ?? 0);
    for (; passed[level] < conjuncts.length; passed[level]++) {
      const conjunct = conjuncts[conjuncts.length - 1 - passed[level]];
      if (!isSatisfied(conjunct, values)) return nextLiteral(conjunct, values, activities);
    }
    return undefined;
  }
}

/** The most active open literal that extends the path into a formula that is viable, but not yet satisfied. */
function nextLiteral(formula: Formula, values: Uint8Array, activities: Float64Array): Lit {
  if (isLiteral(formula)) return formula;
  return formula.branches
    .filter((branch) => isViable(branch, values) && !isSatisfied(branch, values))
    .map((branch) => nextLiteral(branch, values, activities))
    .reduce((best, lit) => (activities[lit >> 1] > activities[best >> 1] ? lit : best));
}
