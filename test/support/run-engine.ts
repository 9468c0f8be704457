import { Campaign } from '../../src/portfolio/campaign.js';
import { Pool } from '../../src/portfolio/pool/pool.js';
import { ProofChecker } from '../../src/certify/proof-checker.js';
import { type Statistics } from '../../src/engines/task/engine.js';
import { type Term } from '../../src/ir/terms/term.js';
import { type TransitionSystem } from '../../src/ir/transition-system.js';
import { type Verdict } from '../../src/portfolio/ledger.js';
import { checkTrace } from '../../src/certify/trace-checker.js';
import { featuresOf } from '../../src/portfolio/plan/features.js';
import { finish } from '../../src/base/work.js';
import { parametersWith } from '../../src/base/parameters.js';

export interface Result {
  status?: 'proved' | 'failed';
  /** Of the trace, up to its first hit. */
  depth?: number;
  clean: number;
  verdict?: Verdict;
  statistics?: Statistics;
}

export interface Trial {
  settings?: Record<string, string>;
  tuning?: Record<string, number>;
  bound?: number;
  effort?: number;
  jobs?: number;
  megabytes?: number;
}

/** Runs an engine, or the portfolio, as the product does, until it has decided all targets or can do no more. */
export function campaignOn(engine: string, system: TransitionSystem, targets: Term[], trial: Trial = {}) {
  const { settings = {}, tuning = {}, bound = Infinity, effort = Infinity, jobs = 1, megabytes = 4096 } = trial;
  const outcome = {
    results: targets.map((): Result => ({ clean: -1 })),
    faults: [] as string[],
    losses: [] as string[],
    effort: 0,
  };
  const pool = new Pool(jobs, megabytes, parametersWith(tuning));
  const roles = targets.map(() => 'assertion' as const);
  const features = featuresOf(system, targets, bound);
  return new Promise<typeof outcome>((resolve, reject) => {
    const campaign = new Campaign(
      { system, targets, roles, hints: [], features, engine, settings, parameters: tuning, deadline: Infinity },
      pool,
      {
        onVerdict: (verdict) =>
          Object.assign(outcome.results[verdict.goal], {
            verdict,
            statistics: verdict.statistics,
            ...(verdict.kind === 'reached'
              ? { status: 'failed', depth: verdict.trace.length - 1 }
              : { status: 'proved' }),
          }),
        onClean: ({ goal, depth }) => void (outcome.results[goal].clean = Math.max(depth, outcome.results[goal].clean)),
        onLoss: (name, reason) => outcome.losses.push(`${name}: ${reason}`),
        onFault: (message) => outcome.faults.push(message),
        onQuiet(isIdle) {
          if (!isIdle && campaign.effort < effort && outcome.results.some(({ status }) => !status)) return;
          campaign.stop();
          pool.close();
          resolve({ ...outcome, effort: campaign.effort });
        },
        onTimeout: () => reject(new Error('timeout')),
        onError: reject,
      },
    );
    campaign.open([...targets.keys()]);
  });
}

/** The same, and each proof and trace is then checked once more on the terms. */
export async function runEngine(engine: string, system: TransitionSystem, targets: Term[], trial: Trial = {}) {
  const { results, faults } = await campaignOn(engine, system, targets, trial);
  if (faults.length > 0) throw new Error(faults[0]);
  checkVerdicts(system, targets, results);
  return results;
}

export function checkVerdicts(system: TransitionSystem, targets: Term[], results: Result[]) {
  const checker = new ProofChecker(system);
  results.forEach(({ verdict }, goal) => {
    if (verdict?.kind === 'unreachable') finish(checker.check(verdict.proof(), targets[goal]));
    if (verdict?.kind === 'reached') finish(checkTrace(system, targets[goal], verdict.trace));
  });
}
