// A cheaper way than a twin to show that open values change no output: beside each term stands one bit, which says that
// it may depend on them. A bit is low only where the term is the same whatever those values are, by the rules of
// gate-level information flow tracking (Tiwari and others), so a proof holds for the twins too. A trace shows nothing.

import { Influence } from '../../../frontend/influence.js';
import type { Model } from '../../../ir/model.js';
import { isVariable, type Term } from '../../../ir/terms/term.js';
import { fold } from '../../../ir/terms/traverse.js';
import { statesByVariable, type State } from '../../../ir/transition-system.js';
import type { Monitors } from './monitors.js';
import type { Output } from './outputs.js';

/** True where an output that counts may depend on `origins`: inputs, and the first values of states. */
export function taintReaches(
  model: Model,
  monitors: Monitors,
  origins: readonly Term[],
  outputs: readonly Output[],
): Term {
  const { terms } = model;
  const stateOf = statesByVariable(model.states);
  const sources = new Set(origins);
  const reach = new Influence(
    model,
    outputs.map(({ term }) => term),
  ).of(sources);
  const taints = new Map<Term, Term>();
  const pending: State[] = [];
  const compute = (term: Term): Term => {
    if (!reach.has(term)) return terms.false;
    if (isVariable(term)) {
      if (!stateOf.has(term)) return terms.true;
      pending.push(stateOf.get(term)!);
      return terms.variable(`$taint(${term.name})`, 1);
    }
    const [first, second] = term.operands;
    const own = term.operands.map((operand) => taints.get(operand)!);
    if (term.operator === 'ite') return terms.or(own[0], terms.ite(first, own[1], own[2]));
    if (term.operator !== 'and' && term.operator !== 'or') return terms.orAll(own);
    // An operand that is clean, and decides the result, hides the other.
    const [left, right] = [first, second].map((operand) =>
      terms.reduceOr(term.operator === 'and' ? operand : terms.not(operand)),
    );
    return terms.or(terms.and(own[0], terms.or(own[1], right)), terms.and(own[1], left));
  };
  const taintOf = (root: Term): Term => fold(root, taints, compute, (term) => (reach.has(term) ? term.operands : []));
  const reaches = terms.orAll(outputs.map(({ term, counts }) => terms.and(counts, taintOf(term))));
  for (const { variable, initial, next } of pending)
    monitors.states.push({
      variable: taints.get(variable)!,
      initial: sources.has(variable) ? terms.true : initial ? taintOf(initial) : terms.false,
      next: next ? taintOf(next) : terms.false,
    });
  return reaches;
}
