// Which variables are better kept exact than described by predicates.
import { parameters } from '../../base/parameters.js';
import { bitCount, totalBits } from '../../ir/blast/blaster.js';
import type { Cdfg } from '../../ir/cdfg.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import { groupByVariables } from './clusters.js';

/** Each predicate costs one state bit, shared evenly among its invisible registers. */
export function predicateCosts(predicates: readonly Term[], cdfg: Cdfg, visible: ReadonlySet<Term>): Map<Term, number> {
  const costs = new Map<Term, number>();
  for (const predicate of predicates) {
    const hidden = cdfg.supportOf(predicate).filter((variable) => cdfg.isRegister(variable) && !visible.has(variable));
    for (const variable of hidden) costs.set(variable, (costs.get(variable) ?? 0) + 1 / hidden.length);
  }
  return costs;
}

/** Registers that cost as much in predicates as in bits, and counters, whose weakest preconditions would never end. */
export function tradedByCost(predicates: readonly Term[], cdfg: Cdfg, visible: ReadonlySet<Term>): Term[] {
  const isSuspect = (variable: Term): boolean =>
    !isArray(variable) && variable.width <= parameters.widths.counter && cdfg.isCounter(variable);
  return [...predicateCosts(predicates, cdfg, visible)]
    .filter(([variable, cost]) => cost >= bitCount(variable) || isSuspect(variable))
    .map(([variable]) => variable);
}

/** Control variables, and the supports of clusters that have as many predicates as bits. */
export function tradedAsControl(predicates: readonly Term[], cdfg: Cdfg, visible: ReadonlySet<Term>): Term[] {
  const hiddenIn = (predicate: Term): Term[] =>
    cdfg.supportOf(predicate).filter((variable) => cdfg.isRegister(variable) && !visible.has(variable));
  const traded = groupByVariables(predicates, hiddenIn).flatMap((cluster) => {
    const hidden = hiddenIn(cluster[0]);
    const bits = totalBits(hidden);
    return bits <= cluster.length
      ? hidden
      : hidden.filter((variable) => bitCount(variable) <= parameters.widths.control && cdfg.isControl(variable));
  });
  return [...new Set(traded)];
}
