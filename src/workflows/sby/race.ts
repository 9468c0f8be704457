// A project's depth and helper assertions were chosen for one method: induction to prove, and otherwise bounded
// search. So that method gets a thread to itself, and the usual portfolio runs beside it on the others.
import type { Model } from '../../ir/model.js';
import { checkModel, type Checked } from '../check/check-model.js';
import { defaultJobs, type RunOptions } from '../check/options.js';
import { Run } from '../check/run.js';
import type { Settings } from './settings.js';

/**
 * The verdicts of the side that finishes first, without their files. A side also finishes once `isEnough` says so of
 * the depth to which all its open properties are clean.
 */
export async function race(
  model: Model,
  outer: Run,
  { mode, keepGoing, isForSmtbmc }: Settings,
  bound: number | undefined,
  isEnough: (cleanDepth: number) => boolean,
): Promise<Checked> {
  const { signal, onProgress, engine, jobs = defaultJobs() } = outer.options;
  const own = mode === 'prove' && bound === undefined ? 'induction' : 'bmc';
  const races = engine === undefined && jobs > 1 && mode !== 'live' && (isForSmtbmc || own === 'bmc');
  const sides: RunOptions[] = races ? [{ engine: own, jobs: 1 }, { jobs: jobs - 1 }] : [{}];
  const over = new AbortController();
  let winner: number | undefined;
  const win = (side: number): void => {
    winner ??= side;
    over.abort();
  };

  const results = await Promise.all(
    sides.map(async (options, side) => {
      const run = new Run({
        ...outer.options,
        ...options,
        startedAt: outer.start,
        bound,
        failFast: mode !== 'cover' && !keepGoing,
        shortest: false,
        wantsEvidence: () => false,
        signal: signal ? AbortSignal.any([signal, over.signal]) : over.signal,
        onProgress(event): void {
          if (event.kind === 'status' && isEnough(event.depth)) win(side);
          if (event.kind !== 'diagnostic' && side === 0) onProgress?.(event);
        },
      });
      const checked = await checkModel(model, run);
      const { stopped, properties } = checked.report;
      const hasFailure = properties.some(({ status }) => status === 'failed');
      const isSettled = properties.every(
        ({ status, depth = -1 }) => status !== 'unknown' && (status !== 'bounded' || depth >= (bound ?? Infinity)),
      );
      if (!stopped && (hasFailure || isSettled || side === sides.length - 1)) win(side);
      return checked;
    }),
  );

  const decided = ({ findings }: Checked): number => findings.filter(({ standing }) => standing.kind !== 'open').length;
  const best =
    winner === undefined ? results.toSorted((left, right) => decided(right) - decided(left))[0] : results[winner];
  for (const warning of best.report.warnings) outer.warn(warning);
  const faults = results.flatMap(({ report }) => report.faults);
  const stopped = winner === undefined ? best.report.stopped : undefined;
  return { ...best, report: { ...best.report, faults, stopped, warnings: outer.warnings } };
}
