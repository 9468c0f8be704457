// A unit that divides or multiplies over many cycles is built much like the operator's own circuit. But that shows only
// once the flags that steer it have values: then its multiplexers are gone, and SAT sweeping merges the two row by row.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig } from '../../ir/aig/aig.js';
import { Copier } from '../../ir/aig/traverse.js';
import { Blaster } from '../../ir/blast/blaster.js';
import { isBit, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder, substitution, variablesOf } from '../../ir/terms/traverse.js';
import { AigSolver } from '../cnf/aig-solver.js';
import { equalNodes, merging } from '../fraig/sweep.js';
import type { Answer } from '../query/word-solver.js';
import { isLazyArray } from './abstracting-blaster.js';
import { isCostlyProduct } from './precision.js';
import type { RefiningSolver } from './refining-solver.js';

export function suitsFlagCases(terms: Terms, query: readonly Term[]): boolean {
  const cone = postOrder(query);
  if (cone.length > parameters.word.maxFlagTerms) return false;
  const products = cone.filter((term) => isCostlyProduct(terms, term));
  return (
    products.length > 0 &&
    products.every(({ width }) => width <= parameters.word.maxFlagProduct) &&
    !cone.some(isLazyArray)
  );
}

/** `coarse` leaves products uninterpreted. The flags of each spurious model are ruled out, as long as that succeeds. */
export function* decideByFlagCases(terms: Terms, coarse: RefiningSolver, assumptions: readonly Term[]): Work<Answer> {
  const query = terms.andAll(assumptions);
  for (;;) {
    const answer = yield* coarse.decide(assumptions);
    if (answer !== 'spurious') return answer;
    const literals: Term[] = [];
    let rest = query;
    // The newest flags are those of the last steps, and a value of one often makes the earlier ones irrelevant.
    for (let flag; (flag = newestFlag(rest));) {
      const value = terms.boolean(coarse.holds(flag));
      literals.push(terms.eq(flag, value));
      rest = substitution(terms, [[flag, value]])(rest);
      if (sliceIsOver()) yield;
    }
    if (yield* canHoldAfterSweeping(rest)) return 'spurious';
    coarse.assert(terms.not(terms.andAll([...literals, ...assumptions])));
  }
}

function newestFlag(term: Term): Term | undefined {
  return variablesOf([term])
    .filter(isBit)
    .sort((left, right) => right.id - left.id)[0];
}

function* canHoldAfterSweeping(condition: Term): Work<boolean> {
  const aig = new Aig();
  const edge = new Blaster(aig).bit(condition);
  const solver = new AigSolver(new Aig());
  const copier = merging(yield* equalNodes(aig, [edge]), new Copier(aig, solver.aig, () => solver.aig.input()));
  return yield* solver.decide([copier.copy(edge)]);
}
