import { groupBy } from '../../base/maps.js';
import type { Cdfg } from '../../ir/cdfg.js';
import type { Term } from '../../ir/terms/term.js';
import { idsOf, isPlainBit } from './refinement/predicates.js';

export const CLUSTERINGS = ['control', 'lazy', 'semantic', 'cone', 'eager'] as const;
export type Clustering = (typeof CLUSTERINGS)[number];

/** Predicates of this step and of the next, whose values are enumerated together. */
export interface Cluster {
  readonly current: readonly Term[];
  readonly next: readonly Term[];
}

export function groupByVariables(
  predicates: readonly Term[],
  variablesOf: (predicate: Term) => Iterable<Term>,
): Term[][] {
  return [...groupBy(predicates, (predicate) => idsOf(variablesOf(predicate))).values()];
}

/** The clusters that syntax alone gives. `semantic` and `control` start from those of `lazy`. */
export function clustersOf(clustering: Clustering, predicates: readonly Term[], cdfg: Cdfg): Cluster[] {
  if (clustering === 'eager') return [{ current: predicates, next: predicates }];
  if (clustering === 'cone') {
    return groupByVariables(predicates, (predicate) => cdfg.coneOf(predicate)).map((next) => {
      const cone = cdfg.coneOf(next[0]);
      return {
        current: predicates.filter((predicate) => cdfg.supportOf(predicate).every((variable) => cone.has(variable))),
        next,
      };
    });
  }
  return groupByVariables(predicates, (predicate) => cdfg.supportOf(predicate))
    .filter((group) => group.length > 1 && !group.every(isPlainBit))
    .map((current) => ({ current, next: [] }));
}
