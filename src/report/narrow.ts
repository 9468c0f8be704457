// A large design with many failures would be written out once for each. The later ones get only their part of it.
import { getOrMake, groupBy } from '../base/maps.js';
import { dependencies } from '../ir/cone.js';
import type { Model, Property, Signal } from '../ir/model.js';
import { isConstant, type Term } from '../ir/terms/term.js';
import { signalsByTerm } from './names.js';

const CARRIERS = new WeakMap<readonly Signal[], Map<Term, Signal[]>>();

/** The cone of a property and of the terms in `near`, with its signals nearest first. */
export function narrowed(model: Model, property: Property, near: readonly Term[]): Model {
  const { name, target, justice = [] } = property;
  const { signals, clocks = [], fairness = [] } = model;
  const cycleEnd = model.program?.cycleEnd;
  const cone = dependencies(model, [...(cycleEnd ? [cycleEnd] : []), ...fairness, ...near, target, ...justice]);
  const carriers = getOrMake(CARRIERS, signals, () => groupBy(signals, ({ term }) => term));
  const best = signalsByTerm(model);
  // A net such as the reset has a name in every instance.
  const isKept = (signal: Signal): boolean =>
    signal.kind !== 'wire' ||
    best.get(signal.term) === signal ||
    name.startsWith(`${signal.path.slice(0, -1).join('.')}.`);
  const clockNames = new Set(clocks.map(({ path }) => path.join('.')));
  const ticking = signals.filter(
    ({ path }) => path.length === clocks[0]?.path.length && clockNames.has(path.join('.')),
  );
  const own = [...cone].flatMap((term) => (isConstant(term) ? [] : (carriers.get(term) ?? []).filter(isKept)));
  return {
    ...model,
    inputs: model.inputs.filter((input) => cone.has(input)),
    states: model.states.filter(({ variable }) => cone.has(variable)),
    properties: [property],
    signals: [...new Set([...ticking, ...own])],
  };
}
