import { sliceIsOver, type Work } from '../../base/work.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf, type Model } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import { formatValue } from '../../report/names.js';
import type { TraceTable } from '../../report/report.js';
import { Simulator } from '../../simulate/simulator.js';
import type { Candidate } from './common/candidates.js';
import type { CheckReport } from './options.js';

const MAX_STEPS = 12;

/** The output that an open value changes at the end of a trace, and the last steps of both runs. */
export function* twoRuns(
  model: Model,
  { twin, subject }: Candidate,
  trace: Trace,
): Work<Pick<CheckReport, 'output' | 'runs'>> {
  if (!twin) return {};
  const { changes, other, shown: origin } = twin;
  const outputs = model.signals.filter(({ kind, path }) => kind === 'output' && changes.has(path[1]));
  const watched = [...(origin ? [origin] : []), ...outputs.map(({ term }) => term)].flatMap((term) => [
    term,
    other(term),
  ]);
  const simulator = new Simulator(coneOfInfluence(systemOf(model), [...changes.values(), ...watched]));
  const firstStep = Math.max(0, trace.length - MAX_STEPS);
  const steps: Map<Term, bigint>[] = [];
  for (const choices of trace) {
    simulator.advance(choices);
    if (simulator.step >= firstStep)
      steps.push(new Map(watched.map((term) => [term, simulator.valueOf(term) as bigint])));
    if (sliceIsOver()) yield;
  }
  const output = outputs.find(({ path }) => simulator.holds(changes.get(path[1])!));
  if (!output) return {};
  const rowsOf = (name: string, term: Term): TraceTable['rows'] =>
    [term, other(term)].map((each, run) => ({
      name: `${name}, run ${run + 1}`,
      values: steps.map((values) =>
        formatValue(
          term === output.term ? output : { ...output, signed: false, enumeration: undefined, fields: undefined },
          term.width,
          values.get(each)!,
        ),
      ),
    }));
  const rows = [
    ...(origin && origin !== output.term ? rowsOf(subject, origin) : []),
    ...rowsOf(output.path[1], output.term),
  ];
  return { output: output.path[1], runs: { firstStep, rows } };
}
