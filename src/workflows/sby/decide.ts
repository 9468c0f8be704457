// From a Model to SymbiYosys's status.
import { parameters } from '../../base/parameters.js';
import type { Model } from '../../ir/model.js';
import type { Trace } from '../../ir/trace.js';
import { inBackground } from '../../portfolio/background.js';
import { findDeadEnd } from '../../portfolio/dead-end.js';
import { questionsOf } from '../../portfolio/questions.js';
import { isSuccess } from '../../report/report.js';
import { checkModel, type Checked } from '../check/check-model.js';
import { Evidence, type Finding } from '../check/evidence.js';
import type { RunOptions } from '../check/options.js';
import { Run } from '../check/run.js';
import { firstFailure, isShortest } from './first-failure.js';
import { hasRun, counterexampleToInduction, startedAnywhere } from './queries.js';
import type { SbyStatus, Settings } from './settings.js';

/** How long a proof is sought before a failed induction ends the task, as it ends one in SymbiYosys at once. */
const PROOF_SECONDS = 60;

export interface Decision {
  readonly status: SbyStatus;
  readonly checked: Pick<Checked, 'report' | 'findings' | 'deepestStep'>;
  /** Why the status is what it is, where the properties do not show that. */
  readonly reason?: string;
  /** A counterexample to induction, and the model that it is a run of. */
  readonly failedStep?: { readonly model: Model; readonly trace: Trace };
}

/** The status of a task whose search has ended without an answer. */
export const undecided = (run: Run): SbyStatus => (run.isOver() && run.stopped !== 'interrupt' ? 'TIMEOUT' : 'UNKNOWN');

export async function decide(
  model: Model,
  settings: Settings,
  expected: readonly SbyStatus[],
  run: Run,
): Promise<Decision> {
  const { mode, depth } = settings;
  const usesInduction = mode === 'prove' && settings.isForSmtbmc;
  const anywhere = startedAnywhere(model);
  const tryInduction = async (shouldStop: () => boolean): Promise<Decision['failedStep']> => {
    const trace = await inBackground(counterexampleToInduction(anywhere, depth), shouldStop);
    return trace ? { model: anywhere, trace } : undefined;
  };

  // A task that allows for UNKNOWN gets it where SymbiYosys gives it.
  const testsInduction = usesInduction && expected.includes('UNKNOWN');
  let failedStep = testsInduction ? await tryInduction(run.isOver) : undefined;
  const bound = mode === 'bmc' || mode === 'cover' || failedStep ? depth - 1 : undefined;

  let isDone = false;
  let search: Promise<unknown> | undefined;
  const patience = Math.min(PROOF_SECONDS, (run.options.timeout ?? Infinity) / 2);
  const isEnough = (cleanDepth: number): boolean => {
    // A failed induction ends nothing before the base case is clean, and the search for one takes a core.
    if (cleanDepth < depth - 1) return false;
    if (usesInduction && !testsInduction && run.seconds >= patience)
      search ??= tryInduction(() => isDone || run.isOver()).then((found) => (failedStep = found));
    return failedStep !== undefined;
  };

  const checked = await withEvidence(model, settings, run, await checkAll(model, settings, run, bound, isEnough));
  isDone = true;
  await search;

  const { properties, faults, stopped } = checked.report;
  if (faults.length > 0) return { status: 'ERROR', checked, reason: `internal error: ${faults.join('; ')}` };
  const fails = properties.some(
    (each) =>
      each.status === 'failed' ||
      (mode === 'cover' && (each.status === 'unreachable' || (each.status === 'bounded' && each.depth! >= bound!))),
  );
  // With --keep-going, SymbiYosys has no status before it has been through all assertions.
  if (fails) return { status: settings.keepGoing && stopped === 'timeout' ? 'TIMEOUT' : 'FAIL', checked };
  const passes = properties.every((each) => isSuccess(each, mode === 'bmc' ? bound : undefined));
  if (!passes && stopped) return { status: stopped === 'timeout' ? 'TIMEOUT' : 'UNKNOWN', checked };

  const conflict = mode === 'prep' || (mode === 'cover' && passes) ? undefined : await conflictOf(model, settings, run);
  if (conflict === 'stopped')
    return { status: undecided(run), checked, reason: 'no run that meets the assumptions has been found' };
  if (conflict) return { status: mode === 'cover' ? 'FAIL' : 'ERROR', checked, reason: conflict.reason };
  if (passes && !settings.canPass)
    return { status: 'UNKNOWN', checked, reason: 'no engine that is listed can give a pass' };
  if (passes && !(testsInduction && failedStep)) return { status: 'PASS', checked };
  const reason = failedStep && `the assertions hold for ${depth} steps, but induction of that depth fails`;
  return { status: 'UNKNOWN', checked, reason, failedStep };
}

/** The verdicts, without their files. The run also ends once `isEnough` says so of the depth to which all is clean. */
async function checkAll(
  model: Model,
  { mode, keepGoing, isForSmtbmc }: Settings,
  outer: Run,
  bound: number | undefined,
  isEnough: (cleanDepth: number) => boolean,
): Promise<Checked> {
  const { signal, onProgress } = outer.options;
  const enough = new AbortController();
  const run = new Run({
    ...outer.options,
    startedAt: outer.start,
    bound,
    // A project's helper assertions were written for induction, and a task with a depth asks for no proof.
    favours: mode === 'prove' && isForSmtbmc ? 'induction' : undefined,
    tuning: { 'grace.proofEffort': mode === 'bmc' ? 0 : parameters.grace.proofEffort },
    failFast: mode !== 'cover' && !keepGoing,
    shortest: false,
    wantsEvidence: () => false,
    signal: signal ? AbortSignal.any([signal, enough.signal]) : enough.signal,
    onProgress(event): void {
      if (event.kind === 'status' && isEnough(event.depth)) enough.abort();
      if (event.kind !== 'diagnostic') onProgress?.(event);
    },
  });
  const checked = await checkModel(model, run);
  for (const warning of checked.report.warnings) outer.warn(warning);
  const stopped = enough.signal.aborted ? undefined : checked.report.stopped;
  return { ...checked, report: { ...checked.report, stopped, warnings: outer.warnings } };
}

/** Gives each verdict its trace or certificate. */
async function withEvidence(
  model: Model,
  { mode, keepGoing, writesTraces }: Settings,
  run: Run,
  { report, findings }: Checked,
): Promise<Decision['checked']> {
  const addEvidence = async (each: Model, some: readonly Finding[], options: RunOptions): Promise<void> => {
    const own = new Run({ ...run.options, ...options });
    const evidence = new Evidence(own, each, questionsOf(each, each.properties));
    for (const finding of some) await evidence.addTrace(finding);
    await evidence.addWaitingTestbenches();
    evidence.addProofs(some);
    run.warnings.push(...own.warnings);
  };
  const failures = findings.filter(({ standing }) => standing.kind === 'reached');
  if ((mode === 'bmc' || mode === 'prove') && !keepGoing && findings.length > 1 && failures.length > 0) {
    const { entries, failure } = await firstFailure(model, findings, run);
    await addEvidence({ ...model, properties: [failure.property] }, [failure], { shortest: false });
    return { report: { ...report, properties: entries }, findings: [failure] };
  }
  await addEvidence(model, findings, {
    shortest: writesTraces && failures.some(({ entry }) => !isShortest(entry)),
    shorteningEffort: run.options.shortest ? undefined : parameters.grace.shorteningEffort,
  });
  return { report, findings };
}

/** Assumptions that leave no run of the task's depth make every assertion pass for nothing. */
async function conflictOf(
  model: Model,
  { presat, depth, mode }: Settings,
  run: Run,
): Promise<{ reason: string } | 'stopped' | undefined> {
  if (model.assumptions.length === 0) return undefined;
  const steps = presat && (mode === 'bmc' || mode === 'prove') ? depth : 1;
  const exists = await inBackground(hasRun(model, steps), run.isOver);
  if (exists !== false) return exists ? undefined : 'stopped';
  const deadEnd = await inBackground(findDeadEnd(model), run.isOver);
  const names = deadEnd?.conflict.map(({ name }) => name).join(', ');
  const where = deadEnd ? `in step ${deadEnd.step}: ${names}` : `within ${steps} steps`;
  return { reason: `the assumptions are unsatisfiable ${where}` };
}
