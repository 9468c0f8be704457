// Without --keep-going SymbiYosys stops at the first step in which any assertion can fail. The engines stop at whichever
// failure they find first, which may be a later one.
import { parameters } from '../../base/parameters.js';
import { within } from '../../base/work.js';
import { systemOf, type Model, type Property } from '../../ir/model.js';
import { inBackground } from '../../portfolio/background.js';
import { shorten } from '../../portfolio/shorten.js';
import type { PropertyReport } from '../../report/report.js';
import { Simulator } from '../../simulate/simulator.js';
import type { Finding } from '../check/evidence.js';
import type { Run } from '../check/run.js';

/** The findings as SymbiYosys would have them: the assertions that fail first, of which one gets the trace. */
export async function firstFailure(
  model: Model,
  findings: readonly Finding[],
  run: Run,
): Promise<{ entries: PropertyReport[]; failure: Finding }> {
  const witnesses = findings.flatMap(({ standing }) => (standing.kind === 'reached' ? standing.witness : []));
  const witness = witnesses.reduce((shortest, each) => (each.trace.length < shortest.trace.length ? each : shortest));
  const cleanDepthOf = ({ standing, entry }: Finding): number =>
    standing.kind === 'open' ? standing.depth : standing.kind === 'unreachable' || isShortest(entry) ? Infinity : -1;
  const isFirst = findings.every((finding) => cleanDepthOf(finding) >= witness.trace.length - 2);
  const fails = model.terms.orAll(model.properties.map(({ target }) => target));
  const search = within(parameters.grace.shorteningEffort, shorten(systemOf(model), fails, witness.trace));
  const trace = (isFirst ? undefined : await inBackground(search, run.isOver)) ?? witness.trace;

  const simulator = new Simulator(model);
  let failing: Property[] = [];
  while (failing.length === 0) {
    simulator.advance(trace[simulator.step + 1]);
    failing = model.properties.filter(({ target }) => simulator.holds(target));
  }
  const depth = simulator.step;
  const entries = findings.map(
    ({ property, entry: { name, kind, seconds, location, text, message } }): PropertyReport => ({
      ...{ name, kind, seconds, location, text, message },
      ...(failing.includes(property) ? { status: 'failed', engine: witness.engine, depth } : { status: 'unknown' }),
    }),
  );
  const [property] = failing;
  const standing = { kind: 'reached', witness: { ...witness, goal: 0, trace: trace.slice(0, depth + 1) } } as const;
  return { entries, failure: { property, entry: entries[model.properties.indexOf(property)], standing } };
}

/** Bounded search finds a shortest trace by itself. */
export const isShortest = ({ engine }: PropertyReport): boolean => engine === 'bmc' || engine === 'induction';
