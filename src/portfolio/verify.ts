import type { Settings } from '../engines/engine.js';
import { Ledger, type Standing } from './ledger.js';
import type { PropertyGoals, Questions } from './questions.js';
import { Scheduler, type Resources } from './scheduler.js';

/** Once nothing presses, proofs past the bound and vacuity get this long, or a quarter of what the run has taken. */
const LEAST_GRACE_MILLISECONDS = 1000;
const PULSE_MILLISECONDS = 200;

export interface VerifyOptions extends Resources {
  readonly settings: Settings;
  readonly bound: number;
  readonly failFast: boolean;
  /** By `performance.now()`. */
  readonly deadline: number;
  readonly signal?: AbortSignal;
  onDecided?(goals: PropertyGoals, standing: Standing): void;
  onLoss?(engine: string, reason: string): void;
  onPulse?(ledger: Ledger, engines: readonly string[]): void;
}

export interface Verification {
  readonly ledger: Ledger;
  /** Results that certification rejected, and other faults of rtlprove's own. */
  readonly faults: readonly string[];
  readonly stopped?: 'timeout' | 'interrupt';
}

/** Runs the engines until every property is settled, or time is up. */
export function verify(questions: Questions, options: VerifyOptions): Promise<Verification> {
  const { settings, bound, signal } = options;
  const ledger = new Ledger(questions, bound);
  const faults: string[] = [];
  const undecided = new Set(questions.properties);
  const start = performance.now();
  let opened = new Set<number>();
  let review: NodeJS.Immediate | undefined;
  let grace: NodeJS.Timeout | undefined;

  return new Promise((resolve, reject) => {
    const end = (stopped?: Verification['stopped']): void => {
      scheduler.stop();
      clearImmediate(review);
      clearTimeout(grace);
      clearTimeout(alarm);
      clearInterval(pulse);
      signal?.removeEventListener('abort', onAbort);
      resolve({ ledger, faults, stopped });
    };
    const onAbort = (): void => end('interrupt');
    const announce = (): boolean => {
      let hasFailure = false;
      for (const goals of undecided) {
        const standing = ledger.standing(goals);
        if (standing.kind === 'open') continue;
        undecided.delete(goals);
        hasFailure ||= standing.kind === 'reached' && goals.property.kind !== 'cover';
        options.onDecided?.(goals, standing);
      }
      return hasFailure;
    };
    /** False where it has opened new goals. */
    const reconsider = (): boolean => {
      review = undefined;
      const hasFailure = announce();
      const { goals, isPressing } = ledger.wanted();
      if (goals.size === 0 || ledger.judgedStep === 'none' || (hasFailure && options.failFast)) {
        end();
        return true;
      }
      const added = [...goals].filter((goal) => !opened.has(goal));
      for (const goal of opened) if (!goals.has(goal)) scheduler.close(goal);
      scheduler.open(added);
      opened = goals;
      if (!isPressing) grace ??= setTimeout(end, Math.max(LEAST_GRACE_MILLISECONDS, (performance.now() - start) / 4));
      return added.length === 0;
    };
    const guarded = (action: () => void) => (): void => {
      try {
        action();
      } catch (error) {
        reject(error as Error);
        end();
      }
    };
    const soon = (): void => void (review ??= setImmediate(guarded(reconsider)));

    const { system, targets, hints, properties } = questions;
    const assertions = properties.flatMap(({ property, safety }) => (property.kind === 'assert' ? (safety ?? []) : []));
    const rungs = properties.flatMap(({ liveness }) => liveness?.rungs ?? []);
    const problem = { system, targets, assertions, rungs, hints, settings, bound };
    const scheduler = new Scheduler(problem, options, {
      onVerdict(verdict): void {
        ledger.record(verdict);
        soon();
      },
      onClean(clean): void {
        ledger.record(clean);
        if (clean.depth >= bound) soon();
      },
      onLoss: (engine, reason) => options.onLoss?.(engine, reason),
      onFault: (message) => faults.push(message),
      onIdle: guarded(() => {
        clearImmediate(review);
        if (reconsider()) end();
      }),
      onInterrupt: onAbort,
    });
    const left = options.deadline - start;
    const alarm = left < 2 ** 31 ? setTimeout(() => end('timeout'), Math.max(left, 0)) : undefined;
    const pulse = setInterval(
      guarded(() => options.onPulse?.(ledger, scheduler.engines)),
      PULSE_MILLISECONDS,
    );
    signal?.addEventListener('abort', onAbort);
    if (signal?.aborted) onAbort();
    else reconsider();
  });
}
