// Weakest preconditions of a count diverge: x == 100, x == 99, x == 98. These predicates each stand for such a series.
import { parameters } from '../../../base/parameters.js';
import type { Work } from '../../../base/work.js';
import type { Cdfg } from '../../../ir/cdfg.js';
import { isArray, isConstant, type Term } from '../../../ir/terms/term.js';
import type { TransitionSystem } from '../../../ir/transition-system.js';
import { sample } from '../../../simulate/samples.js';
import { isComparison } from '../../../solvers/word/justification.js';
import { guessInvariants } from '../../invariants/guesses.js';
import { termsOf, vocabularyOf } from '../../invariants/vocabulary.js';

/**
 * Counter abstraction: a wide counter is known only by how it stands to each value that the design, or a predicate,
 * compares a counter with. Its idle stretches then are one abstract state each.
 */
export function counterBounds({ terms }: TransitionSystem, cdfg: Cdfg, predicates: Iterable<Term>): Term[] {
  const counters = new Set(
    cdfg.nodes.filter(
      (node) =>
        cdfg.isRegister(node) && !isArray(node) && node.width > parameters.widths.control && cdfg.isCounter(node),
    ),
  );
  const counts = (term: Term): boolean => cdfg.supportOf(term).some((variable) => counters.has(variable));
  if (counters.size === 0) return [];
  const pairs = [...new Set([...cdfg.nodes, ...predicates])]
    .filter((node) => isComparison(node) && !isArray(node.operands[0]) && cdfg.isOnStateAlone(node) && counts(node))
    .map(({ operands }) => operands);
  // A limit of one counter often limits another that runs beside it.
  const limits = [...new Set(pairs.flat().filter(isConstant))];
  const shared = [...counters].flatMap((counter) =>
    limits.filter(({ width }) => width === counter.width).map((limit) => [counter, limit]),
  );
  return [...pairs, ...shared]
    .slice(0, parameters.cegar.maxBounds)
    .flatMap(([left, right]) => [terms.eq(left, right), terms.ult(left, right), terms.ult(right, left)]);
}

/** Bounds, orderings and linear equations that random runs keep, on words, their members and the words pointed at. */
export function* sampledRelations(system: TransitionSystem, target: Term): Work<Term[]> {
  const vocabulary = vocabularyOf(system, [target]);
  const samples = yield* sample(system, termsOf(vocabulary));
  return yield* guessInvariants(system.terms, vocabulary, samples);
}
