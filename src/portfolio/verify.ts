import { parametersWith, withParameters } from '../base/parameters.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import { Campaign } from './campaign.js';
import { Cases } from './cases.js';
import { Ledger, type Standing } from './ledger.js';
import { type Choice } from './plan/presets.js';
import { Pool } from './pool/pool.js';
import type { PropertyGoals, Questions } from './questions.js';
import { problemOf } from './problem.js';
import { record } from './record.js';
import type { Stored } from './store/format.js';

const PULSE_MILLISECONDS = 200;

export interface VerifyOptions extends Choice {
  readonly jobs: number;
  readonly megabytes: number;
  /** The threads to share with other runs, in place of `jobs` of its own. */
  readonly pool?: Pool;
  readonly bound: number;
  readonly failFast: boolean;
  /** Where a trace may turn out to be no failure, `failFast` waits until this says that one is. */
  hasConfirmedFailure?(): boolean;
  /** By `performance.now()`. */
  readonly deadline: number;
  /** The run ends after so much, as it does at the deadline. */
  readonly effort?: number;
  readonly signal?: AbortSignal;
  /** By target: a run that reaches it, and has been checked. */
  readonly replayed?: ReadonlyMap<Term, Trace>;
  /** What an earlier run has left. */
  readonly stored?: Stored;
  onDecided?(goals: PropertyGoals, standing: Standing): void;
  onLoss?(engine: string, reason: string): void;
  onPulse?(ledger: Ledger, engines: readonly string[]): void;
}

export interface Verification {
  readonly ledger: Ledger;
  /** Results that certification rejected, and other faults of rtlprove's own. */
  readonly faults: readonly string[];
  readonly stopped?: 'timeout' | 'interrupt';
  /**
   * What to leave for the next run, with the traces of `better`, by goal, in place of those first found. Nothing where
   * the run ended before it had been through what was stored, since that would lose the rest.
   */
  record(better?: ReadonlyMap<number, Trace>): Stored | undefined;
}

/** Runs the engines until every property is settled, or time is up. */
export function verify(questions: Questions, options: VerifyOptions): Promise<Verification> {
  const { bound, signal } = options;
  const ledger = new Ledger(questions, bound);
  questions.targets.forEach((target, goal) => {
    const trace = options.replayed?.get(target);
    if (trace) ledger.record({ kind: 'reached', goal, trace, engine: 'simulation', statistics: {} });
  });
  const faults: string[] = [];
  const tuned = parametersWith(options.parameters);
  const pool = options.pool ?? new Pool(options.jobs, options.megabytes, tuned);
  /** The effort that was spent when the last verdict came. */
  let settledAt: number | undefined;
  let isOver = false;

  return new Promise((resolve, reject) => {
    const end = (stopped?: Verification['stopped']): void => {
      if (isOver) return;
      isOver = true;
      campaign.stop();
      if (!options.pool) pool.close();
      clearTimeout(alarm);
      clearInterval(pulse);
      signal?.removeEventListener('abort', onAbort);
      resolve({
        ledger,
        faults,
        stopped,
        record(better = new Map()) {
          const wasCutShort = stopped !== undefined || ledger.waitsFor === 'verdicts';
          if (wasCutShort && campaign.isRechecking) return undefined;
          return withParameters(tuned, () => record(campaign.harvest, better));
        },
      });
    };
    const onAbort = (): void => end('interrupt');
    const onError = (error: unknown): void => {
      reject(error as Error);
      end();
    };

    /** What does not press gets a little more, in proportion to what the verdicts took. */
    const isGraceOver = (waitsFor: 'triggers' | 'proofs'): boolean => {
      const { triggerEffort, triggerShare, proofEffort } = tuned.grace;
      settledAt ??= campaign.effort;
      return (
        campaign.effort >=
        (waitsFor === 'proofs' ? proofEffort : settledAt + Math.max(triggerEffort, triggerShare * settledAt))
      );
    };

    const onQuiet = (isIdle: boolean): void => {
      if (isOver) return;
      const { decided, opened, closed } = ledger.review();
      let hasFailure = false;
      for (const goals of decided) {
        const standing = ledger.standing(goals);
        hasFailure ||= standing.kind === 'reached' && goals.property.kind !== 'cover';
        options.onDecided?.(goals, standing);
      }
      hasFailure = options.hasConfirmedFailure?.() ?? hasFailure;
      const { waitsFor } = ledger;
      if (waitsFor === 'nothing' || (hasFailure && options.failFast) || (isIdle && opened.length === 0)) return end();
      if (waitsFor !== 'verdicts' && !campaign.enginesWait && isGraceOver(waitsFor)) return end();
      if (campaign.effort >= (options.effort ?? Infinity)) return end('timeout');
      for (const goal of cases.searched(closed)) campaign.close(goal);
      if (opened.length > 0) campaign.open(cases.searched(opened));
    };
    const cases = new Cases(
      questions,
      bound,
      (news) => ledger.record(news),
      (engine, work) => campaign.conclude(engine, work),
    );

    const campaign = withParameters(
      tuned,
      () =>
        new Campaign(problemOf(questions, options), pool, {
          onVerdict: (verdict) => cases.hear(verdict),
          onClean: (clean) => cases.hear(clean),
          onSurvivor: (step) => ledger.noteRun(step),
          onLoss: (engine, reason) => options.onLoss?.(engine, reason),
          onFault: (message) => faults.push(message),
          onQuiet,
          onTimeout: () => end('timeout'),
          onError,
        }),
    );

    const left = options.deadline - performance.now();
    const alarm = left < 2 ** 31 ? setTimeout(() => end('timeout'), Math.max(left, 0)) : undefined;
    const pulse = setInterval(() => {
      try {
        options.onPulse?.(ledger, pool.running(campaign));
      } catch (error) {
        onError(error);
      }
    }, PULSE_MILLISECONDS);
    signal?.addEventListener('abort', onAbort);
    if (signal?.aborted) onAbort();
    else onQuiet(false);
  });
}
