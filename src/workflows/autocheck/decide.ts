// From candidates to verdicts, the cheap ways first: random runs; where twins are many, the engines without them; and then
// the engines on all that is left.

import { groupBy } from '../../base/maps.js';
import type { Model } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import { inBackground } from '../../portfolio/background.js';
import type { PropertyReport } from '../../report/report.js';
import { checkModel } from '../check/check-model.js';
import { Run } from '../check/run.js';
import type { Candidate, Candidates } from './common/candidates.js';
import { CHECKS } from './common/catalogue.js';
import { twoRuns } from './two-runs.js';
import { reachedByChance } from './warm-up.js';

/** From so many open twins on, they would take the time of all other checks. */
const MIN_TWINS_TO_DEFER = 8;
/** Of the time that is left, what the checks without twins may take. */
const FIRST_SHARE = 0.7;

export interface Decided {
  readonly entries: ReadonlyMap<Candidate, PropertyReport>;
  readonly model: Model;
  readonly faults: string[];
}

export async function decide(candidates: Candidates, asked: readonly Candidate[], run: Run): Promise<Decided> {
  const entries = new Map<Candidate, PropertyReport>();
  const faults: string[] = [];
  const traces = await warmUp(candidates, asked, run);
  for (const candidate of asked) {
    const { check, name, location, target } = candidate;
    const trace = traces.get(target);
    // A warning that is ruled out needs no evidence, so the engines are spared its logic.
    if (trace && CHECKS[check].severity === 'warning')
      entries.set(candidate, {
        name,
        kind: 'cover',
        status: 'covered',
        engine: 'simulation',
        seconds: run.seconds,
        location,
        depth: trace.length - 1,
      });
  }
  const open = (): Candidate[] => asked.filter((candidate) => !entries.has(candidate));
  const twins = open().filter(({ taint, target }) => taint && !traces.has(target) && target !== candidates.terms.false);
  if (twins.length >= MIN_TWINS_TO_DEFER) {
    const others = open().filter(({ twin, target }) => !twin && !traces.has(target));
    faults.push(...(await decideWithoutTwins(candidates, others, twins, run, entries, traces)));
  }
  const left = open();
  const model = candidates.modelOf(left);
  // Each takes a replay, for which there is no time once the engines have had all of it.
  const early = new Map(
    left
      .filter(({ twin, target }) => twin && traces.has(target) && !run.isOver())
      .map((each) => [each, twoRuns(model, each, traces.get(each.target)!)]),
  );
  const checked = await run.files.renewing('autocheck', model, async () =>
    left.length > 0 ? checkModel(model, run, { replayed: traces }) : undefined,
  );
  checked?.findings.forEach(({ entry, trace }, index) => {
    const candidate = left[index];
    if (trace && candidate.twin)
      Object.assign(
        entry,
        (trace === traces.get(candidate.target) && early.get(candidate)) || twoRuns(model, candidate, trace),
      );
    entries.set(candidate, entry);
  });
  return { entries, model, faults: [...faults, ...(checked?.report.faults ?? [])] };
}

/** Twins get runs of their own, since the logic of all other checks is much smaller. */
async function warmUp(candidates: Candidates, asked: readonly Candidate[], run: Run): Promise<Map<Term, Trace>> {
  const { engine = 'auto', bound = Infinity } = run.options;
  const traces = new Map<Term, Trace>();
  for (const part of engine === 'auto' ? groupBy(asked, ({ twin }) => twin !== undefined).values() : []) {
    const search = reachedByChance(
      candidates.modelOf([]),
      part.map(({ target }) => target),
      candidates.monitors.returns,
      bound,
    );
    for (const [target, trace] of (await inBackground(search, run.isOver)) ?? []) traces.set(target, trace);
  }
  return traces;
}

/** Enters all verdicts but failures, whose traces join `traces`: their evidence is written with that of the others. */
async function decideWithoutTwins(
  candidates: Candidates,
  others: readonly Candidate[],
  twins: readonly Candidate[],
  run: Run,
  entries: Map<Candidate, PropertyReport>,
  traces: Map<Term, Trace>,
): Promise<string[]> {
  const groups = [...groupBy(twins, ({ check }) => check).values()];
  const joint = groups.map((group) => ({
    ...group[0],
    target: group[0].taint!.targetFor(group.flatMap(({ taint }) => taint!.origins)),
  }));
  const quiet = new Run({
    ...run.options,
    startedAt: run.start,
    timeout: run.seconds + (FIRST_SHARE * (run.deadline - performance.now())) / 1000,
    failFast: false,
    out: false,
    html: undefined,
    junit: undefined,
    sarif: undefined,
    wantsEvidence: () => false,
    onProgress: (event) => event.kind === 'status' && run.options.onProgress?.(event),
  });
  const { findings, report } = await checkModel(candidates.modelOf([...others, ...joint]), quiet);
  findings.forEach(({ entry, standing, property }, index) => {
    const group = groups[index - others.length] as Candidate[] | undefined;
    if (standing.kind === 'reached' && entry.status === 'failed' && !group)
      traces.set(property.target, standing.witness.trace);
    else if (entry.status !== 'failed' && standing.kind !== 'open')
      for (const candidate of group ?? [others[index]])
        entries.set(candidate, { ...entry, name: candidate.name, location: candidate.location });
  });
  return report.faults;
}
