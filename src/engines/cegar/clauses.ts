import { parameters } from '../../base/parameters.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { substitution } from '../../ir/terms/traverse.js';
import { literalOf } from './refinement/predicates.js';

/** A decision diagram over `predicates` as prime clauses, which read far better; itself where they would be many. */
export function asClauses(terms: Terms, diagram: Term, predicates: readonly Term[]): Term {
  const restricted = (term: Term, values: Iterable<readonly [Term, boolean]>): Term =>
    substitution(terms, [
      ...predicates.map((each) => [each, each] as const),
      ...[...values].map(([each, value]) => [each, terms.boolean(value)] as const),
    ])(term);
  const cubes: Map<Term, boolean>[] = [];
  let visits = 0;
  const visit = (term: Term, cube: Map<Term, boolean>): void => {
    const isCovered = cubes.some((each) => [...each].every(([predicate, value]) => cube.get(predicate) === value));
    if (term === terms.true || isCovered || ++visits > parameters.cegar.maxClauses * 8) return;
    if (term === terms.false) {
      const prime = new Map(cube);
      for (const [predicate, value] of cube)
        if (prime.delete(predicate) && restricted(diagram, prime) !== terms.false) prime.set(predicate, value);
      cubes.push(prime);
      return;
    }
    const next = predicates.find((each) => !cube.has(each) && restricted(term, [[each, true]]) !== term)!;
    for (const value of [false, true]) visit(restricted(term, [[next, value]]), new Map([...cube, [next, value]]));
  };
  if (predicates.length > parameters.cegar.maxClauses / 2) return diagram;
  visit(diagram, new Map());
  if (visits > parameters.cegar.maxClauses * 8 || cubes.length > parameters.cegar.maxClauses) return diagram;
  return terms.andAll(
    cubes
      .sort((a, b) => a.size - b.size)
      .map((cube) => terms.orAll([...cube].map(([each, value]) => literalOf(terms, each, !value)))),
  );
}
