import type { Model } from './model.js';
import type { Term } from './terms/term.js';
import { substitution } from './terms/traverse.js';

/** The model in which some of its states are terms instead. What only reports read stays as it is, but for `signals`. */
export function withStatesReplaced(model: Model, replacements: ReadonlyMap<Term, Term>): Model {
  const copy = substitution(model.terms, replacements);
  const maybe = (term: Term | undefined): Term | undefined => term && copy(term);
  return {
    ...model,
    states: model.states
      .filter(({ variable }) => !replacements.has(variable))
      .map(({ variable, initial, next }) => ({ variable, initial: maybe(initial), next: maybe(next) })),
    initialConstraints: model.initialConstraints.map(copy),
    constraints: model.constraints?.map(copy),
    fairness: model.fairness?.map(copy),
    assumptions: model.assumptions.map((each) => ({
      ...each,
      holds: copy(each.holds),
      fairness: each.fairness?.map(copy),
    })),
    properties: model.properties.map((each) => ({
      ...each,
      target: copy(each.target),
      trigger: maybe(each.trigger),
      justice: each.justice?.map(copy),
      overdue: maybe(each.overdue),
    })),
    signals: model.signals.map((signal) => ({ ...signal, term: copy(signal.term) })),
    judged: maybe(model.judged),
    split: maybe(model.split),
    hints: model.hints?.map(copy),
    faultSites: model.faultSites?.map((site) => ({ ...site, reached: copy(site.reached) })),
  };
}
