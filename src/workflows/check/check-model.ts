import type { Stored } from '../../portfolio/store/format.js';
import type { Model, Property } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import type { Ledger, Standing } from '../../portfolio/ledger.js';
import { questionsOf, type PropertyGoals } from '../../portfolio/questions.js';
import { verify, type VerifyOptions } from '../../portfolio/verify.js';
import { EXIT, isFailure, isSuccess, type PropertyReport, type Report } from '../../report/report.js';
import { Evidence, type Examiner, type Finding } from './evidence.js';
import type { OpenAssertions } from './open-assertions.js';
import { defaultJobs, defaultMegabytes, type Progress } from './options.js';
import type { Run } from './run.js';
import { selectProperties } from './select.js';
import { casesOf } from './split.js';

export interface Checked {
  readonly report: Report;
  /** In the order of the report's properties. */
  readonly findings: readonly Finding[];
  readonly evidence: Evidence;
  /** The model's, with the monitors that were added to it. */
  readonly system: TransitionSystem;
  /** What another search could start from, where one is to follow. */
  readonly stored?: Stored;
  /** The last step of the longest run that was found. */
  readonly deepestStep?: number;
}

export interface Extras {
  readonly examiner?: Examiner;
  /** The findings, by name, of the properties that a check of another form of the model has decided. */
  readonly earlier?: ReadonlyMap<string, Finding>;
  /** Runs that reach some targets, and that the plain simulator has confirmed. */
  readonly replayed?: ReadonlyMap<Term, Trace>;
  /** Explains the assertions that stay open. */
  readonly open?: OpenAssertions;
  /** In place of the run's own. */
  readonly search?: Partial<VerifyOptions>;
  /** Hears how the search stands, in place of the user. */
  readonly onStatus?: (status: Extract<Progress, { kind: 'status' }>) => void;
}

export async function checkModel(
  model: Model,
  run: Run,
  { examiner, earlier = new Map(), replayed, open, search, onStatus = run.options.onProgress }: Extras = {},
): Promise<Checked> {
  const { options } = run;
  const { bound = Infinity, onProgress } = options;
  const { selected, leftOut } = selectProperties(model, options);
  const questions = questionsOf(
    model,
    selected.filter(({ name, isPremise }) => isPremise || !earlier.has(name)),
    options.cover !== false,
    await casesOf(model, run),
  );
  const store = run.files.takeStore();
  const evidence = new Evidence(run, model, questions, examiner);
  const decided = new Map<PropertyGoals, Finding>();
  const losses = new Set<string>();
  let traces = Promise.resolve();
  let hasFailure = false;
  const onDecided = (goals: PropertyGoals, standing: Standing): void => {
    const finding = { property: goals.property, standing, entry: entryOf(goals.property, standing, run.seconds) };
    decided.set(goals, finding);
    if (decided.size === questions.properties.length) evidence.endSearch();
    traces = traces
      .then(() => evidence.addTrace(finding))
      .then(() => {
        hasFailure ||= isFailure(finding.entry);
        if (finding.entry.status !== 'unknown') onProgress?.({ kind: 'verdict', property: finding.entry });
      });
    // A fault here is thrown where the chain is awaited, and must not end the process before that.
    traces.catch(() => undefined);
  };
  const { ledger, faults, stopped, record } = await verify(questions, {
    ...searchOptions(model, run),
    ...search,
    replayed,
    stored: store?.read(),
    onDecided,
    hasConfirmedFailure: examiner?.confirms && (() => hasFailure),
    onLoss(engine, reason): void {
      const message = `the engine ${engine} stopped early: ${reason}`;
      if (!losses.has(message)) run.diagnose({ severity: 'note', message });
      losses.add(message);
    },
    onPulse(current, engines): void {
      open?.startIfLate(current);
      const depths = questions.properties
        .map((goals) => current.standing(goals))
        .flatMap((each) => (each.kind === 'open' ? each.depth : []));
      const depth = depths.length > 0 ? depths.reduce((least, each) => Math.min(least, each)) : -1;
      onStatus?.({ kind: 'status', decided: decided.size, total: questions.properties.length, depth, engines });
    },
  });
  if (!search || options.signal?.aborted) run.stop(stopped);
  evidence.endSearch();

  const isVoid = ledger.judgedStep === 'none';
  const own = questions.properties.map((goals): Finding => {
    const { property } = goals;
    const latest = ledger.standing(goals);
    const standing: Standing = isVoid && latest.kind !== 'reached' ? { kind: 'open', depth: -1 } : latest;
    if (standing.kind === 'reached' && !decided.has(goals)) onDecided(goals, standing);
    const first = decided.get(goals);
    if (first?.standing.kind === 'reached') return first;
    const entry = entryOf(property, standing, first?.entry.seconds ?? run.seconds);
    const trigger = ledger.trigger(goals);
    if (entry.status === 'proved' || trigger === 'unreachable') entry.trigger = trigger;
    return { property, standing, entry };
  });
  evidence.addProofs(own);
  await traces;
  await evidence.shortenWaitingTraces();
  const shown = own.flatMap(({ standing, trace }): [number, Trace][] =>
    standing.kind === 'reached' && trace ? [[standing.witness.goal, trace]] : [],
  );
  const stored = store || search ? record(new Map(shown)) : undefined;
  store?.write(stored);
  await evidence.addWaitingTestbenches();
  await open?.addTo(own, ledger, (name, vcd) => evidence.write(name, '.vcd', vcd));
  const found = new Map(own.map((finding) => [finding.property, finding]));
  const findings = selected.map((property) => found.get(property) ?? earlier.get(property.name)!);
  warnOfUnjudgedRun(run, ledger, findings);

  const entries = findings.map((finding) => finding.entry);
  const passes =
    entries.length > 0 && ledger.judgedStep === 'exists' && entries.every((entry) => isSuccess(entry, bound));
  const report: Report = {
    ...run.report(model.top, entries),
    exit:
      faults.length > 0 ? EXIT.fault : entries.some(isFailure) ? EXIT.failed : passes ? EXIT.passed : EXIT.undecided,
    left_out: [...(model.leftOut ?? []), ...leftOut],
    assumptions: assumptionsOf(model),
    cuts: [...(model.cuts ?? [])],
    blackboxes: [...(model.blackboxes ?? [])],
    faults: [...faults],
  };
  return { report, findings, evidence, deepestStep: ledger.deepestStep, system: questions.system, stored };
}

/** How the user wants a model to be searched. */
export function searchOptions(model: Model, run: Run): VerifyOptions {
  const { options } = run;
  return {
    engine: (options.engine === 'auto' ? undefined : options.engine) ?? model.program?.engine ?? 'auto',
    settings: {
      ...(model.program && { solver: 'sweeping' }),
      ...Object.fromEntries(Object.entries(options.settings ?? {}).filter(([, value]) => value !== undefined)),
    },
    parameters: run.values,
    pool: options.pool,
    favours: options.favours,
    jobs: options.jobs ?? defaultJobs(),
    megabytes: options.memory ?? defaultMegabytes(),
    // Where steps are not cycles, the model itself ends at the bound.
    bound: model.program?.cycleEnd ? Infinity : (options.bound ?? Infinity),
    failFast: options.failFast ?? false,
    deadline: run.deadline,
    signal: options.signal,
  };
}

export const assumptionsOf = ({ assumptions }: Model): Report['assumptions'] =>
  assumptions.map(({ name, location, reset, constrainsParent, cutsRuns }) => ({
    name,
    location,
    reset,
    constrains_parent: constrainsParent || undefined,
    cuts_runs: cutsRuns || undefined,
  }));

function entryOf(
  { name, kind, location, text, message }: Property,
  standing: Standing,
  seconds: number,
): PropertyReport {
  const entry: PropertyReport = { name, kind, status: 'unknown', seconds, location, text, message };
  switch (standing.kind) {
    case 'reached': {
      const { engine, statistics, isReused } = standing.witness;
      const reused = isReused || undefined;
      return { ...entry, status: kind === 'cover' ? 'covered' : 'failed', engine, stats: statistics, reused };
    }
    case 'unreachable': {
      const { engine, statistics, story } = standing.proofs.at(-1)!;
      const vacuous = standing.vacuity ? true : undefined;
      return {
        ...entry,
        status: kind === 'cover' ? 'unreachable' : 'proved',
        engine,
        stats: statistics,
        refinements: story?.map((line) => line.replaceAll(`${name.split('.')[0]}.`, '')),
        vacuous,
        reused: standing.proofs.every(({ isReused }) => isReused) || undefined,
      };
    }
    case 'open':
      return standing.depth < 0
        ? entry
        : { ...entry, status: 'bounded', depth: standing.depth, engine: standing.engine };
  }
}

function warnOfUnjudgedRun(run: Run, { judgedStep }: Ledger, findings: readonly Finding[]): void {
  if (findings.length === 0) return run.warn('there is nothing to check: add an assertion, or give one with -p');

  if (judgedStep === 'none') run.warn('the assumptions allow no step that is judged, so nothing is proved');
  if (judgedStep === 'beyond-bound') run.warn('no step up to the bound is judged');

  if (judgedStep === 'unknown' && findings.every(({ standing }) => standing.kind === 'unreachable')) {
    run.warn('no run was found that meets the assumptions up to a step that is judged');
  }
}
