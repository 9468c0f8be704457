// A task passes only if all its assertions hold, and projects write them to support each other. So they are put to the
// engines as one, which costs one query where there would be hundreds.
import type { Model, Property } from '../../ir/model.js';
import { Simulator } from '../../simulate/simulator.js';
import type { PropertyReport } from '../../report/report.js';
import type { Finding } from '../check/evidence.js';

export function conjoined(model: Model): Model {
  const target = model.terms.orAll(model.properties.map((property) => property.target));
  return { ...model, properties: [{ name: `${model.top}.all_assertions`, kind: 'assert', target }] };
}

/** The verdict on `conjoined(model)`, as one on each assertion. Of those that fail first, one gets the trace. */
export function separated(
  model: Model,
  { standing, entry: whole, trace: shortest }: Finding,
): { entries: PropertyReport[]; failure?: Finding } {
  const { status, engine, seconds, certificate } = whole;
  const entryOf = (
    { name, kind, location }: Property,
    verdict: Pick<PropertyReport, 'status' | 'depth' | 'engine'>,
  ): PropertyReport => ({ name, kind, seconds, location, certificate, ...verdict });
  if (standing.kind !== 'reached')
    return { entries: model.properties.map((each) => entryOf(each, { status, engine, depth: whole.depth })) };

  const simulator = new Simulator(model);
  const trace = shortest ?? standing.witness.trace;
  let failing: Property[] = [];
  while (failing.length === 0) {
    simulator.advance(trace[simulator.step + 1]);
    failing = model.properties.filter(({ target }) => simulator.holds(target));
  }
  const depth = simulator.step;
  const entries = model.properties.map((each) =>
    entryOf(each, failing.includes(each) ? { status, engine, depth } : { status: 'unknown' }),
  );
  const [property] = failing;
  const witness = { ...standing.witness, goal: 0, trace: trace.slice(0, depth + 1) };
  return {
    entries,
    failure: { property, entry: entries[model.properties.indexOf(property)], standing: { kind: 'reached', witness } },
  };
}
