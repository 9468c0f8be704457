// From candidates to verdicts, the cheap ways first. Random runs settle most of what only has to happen once, and the
// engines take all that is left. Where there are many twins, those would take the time of all other checks, so they are
// screened meanwhile, on the same threads.

import { groupBy } from '../../base/maps.js';
import { Pool } from '../../portfolio/pool/pool.js';
import type { PropertyReport } from '../../report/report.js';
import { searchOptions } from '../check/check-model.js';
import type { Run } from '../check/run.js';
import type { Candidate, Candidates } from './common/candidates.js';
import { CHECKS } from './common/catalogue.js';
import { leakByChance } from './culprits.js';
import { screen } from './screening.js';
import { Searches } from './searches.js';
import { reachByChance } from './warm-up.js';

const MIN_TWINS_TO_SCREEN = 8;

export interface Decided {
  readonly entries: ReadonlyMap<Candidate, PropertyReport>;
  readonly faults: string[];
}

export async function decide(candidates: Candidates, asked: readonly Candidate[], run: Run): Promise<Decided> {
  const model = candidates.modelOf(asked);
  const { jobs, megabytes } = searchOptions(model, run);
  const pool = run.options.pool ?? new Pool(jobs, megabytes, run.tuning);
  const searches = new Searches(candidates, asked.length, run, pool);
  try {
    await run.files.renewing('autocheck', model, () => searchAll(asked, searches));
  } finally {
    searches.end();
    if (!run.options.pool) pool.close();
  }
  const { entries } = searches;
  for (const candidate of asked) if (!entries.has(candidate)) searches.enter(candidate, { status: 'unknown' });
  if (run.isOver() && [...entries.values()].some(({ status }) => status === 'unknown' || status === 'bounded'))
    run.stop('timeout');
  return searches;
}

async function searchAll(asked: readonly Candidate[], searches: Searches): Promise<void> {
  const { candidates, traces, entries } = searches;
  const { bound } = searches.run.options;
  const targets = asked.filter(({ twin }) => !twin).map(({ target }) => target);
  await searches.simulate(reachByChance(candidates, targets, bound, traces));
  for (const candidate of asked) {
    const trace = traces.get(candidate.target);
    // A warning that is ruled out needs no evidence, so the engines are spared its logic.
    if (trace && CHECKS[candidate.check].severity === 'warning')
      searches.enter(candidate, { status: 'covered', engine: 'simulation', depth: trace.length - 1 });
  }
  const twins = asked.filter(({ twin, target }) => twin && target !== candidates.terms.false);
  const screened = new Set(twins.length >= MIN_TWINS_TO_SCREEN && bound === undefined ? twins : []);
  const groups = [...groupBy(twins, ({ check }) => check).values()];
  if (screened.size === 0)
    for (const group of groups) await searches.simulate(leakByChance(candidates, group, { bound }, traces));
  await Promise.all([
    searches.decide(asked.filter((each) => !entries.has(each) && !screened.has(each))),
    ...(screened.size > 0 ? groups.map((group) => screen(group, searches)) : []),
  ]);
}
