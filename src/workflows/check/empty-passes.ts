// A pass can be true and say nothing about the design. Such a pass must not earn exit 0.
import { within } from '../../base/work.js';
import type { Model } from '../../ir/model.js';
import { inBackground } from '../../portfolio/background.js';
import { findDeadEnd } from '../../portfolio/dead-end.js';
import { questionsOf, type PropertyGoals } from '../../portfolio/questions.js';
import { verify } from '../../portfolio/verify.js';
import { EXIT, isSuccess, type Report } from '../../report/report.js';
import { matchesGlob } from '../../source/glob.js';
import type { Checked } from './check-model.js';
import type { Finding } from './evidence.js';
import { defaultMegabytes } from './options.js';
import type { Run } from './run.js';

/** The report, with each empty pass marked, and with exit 4 where only such passes gave it exit 0. */
export async function withEmptyPasses(model: Model, run: Run, checked: Checked): Promise<Report> {
  const { report, findings, deepestStep = -1 } = checked;
  const { allowVacuous = [], bound } = run.options;
  const isAccepted = (name: string): boolean => allowVacuous.some((glob) => matchesGlob(glob, name));
  const passes = findings.filter(
    ({ property, entry }) =>
      property.kind !== 'cover' && isSuccess(entry, bound) && !property.isConfiguredOff && !isAccepted(property.name),
  );
  const mark = ({ entry }: Finding, cause: string): void => {
    entry.empty = `${cause}; --allow-vacuous '${entry.name}' accepts that`;
    run.warn(`the pass of ${entry.name} is empty: ${entry.empty}`, entry.location);
  };
  const underReset = model.assumptions.some(({ reset }) => reset)
    ? ' after the reset (--reset-again lets that come again)'
    : '';
  for (const finding of passes)
    if (finding.entry.trigger === 'unreachable')
      mark(finding, `${finding.property.withoutTrigger ?? 'what it waits for never happens'}${underReset}`);

  if (report.exit === EXIT.passed) {
    const others = passes.filter(({ entry }) => !entry.empty);
    const proved = others.filter(({ property, entry }) => entry.status === 'proved' && property.isTemporal);
    for (const finding of await neverFailing(model, run, proved, Infinity))
      mark(finding, 'it holds whatever values its names take');
    const bounded = others.filter(({ entry }) => entry.status === 'bounded');
    for (const finding of await neverFailing(model, run, bounded, bound ?? Infinity))
      mark(finding, `it could not fail on any design by step ${bound}, so --bound is too small`);
  }
  const restsOnAssumptions = findings.some(({ standing }) => standing.kind !== 'reached');
  const empty =
    restsOnAssumptions && report.exit !== EXIT.failed ? await deadEndOf(model, run, deepestStep) : undefined;
  const isEmpty = empty !== undefined || passes.some(({ entry }) => entry.empty);
  return {
    ...report,
    empty,
    seconds: run.seconds,
    exit: isEmpty && report.exit === EXIT.passed ? EXIT.undecided : report.exit,
  };
}

/** Those of `findings` whose properties do not fail up to `bound` even with the design taken away. */
async function neverFailing(model: Model, run: Run, findings: readonly Finding[], bound: number): Promise<Finding[]> {
  if (!model.withoutDesign || findings.length === 0) return [];
  const monitors = model.withoutDesign(findings.map(({ property }) => property));
  const questions = questionsOf(monitors, monitors.properties, false);
  const { ledger } = await verify(questions, {
    engine: 'auto',
    settings: {},
    parameters: {},
    jobs: 1,
    megabytes: run.options.memory ?? defaultMegabytes(),
    bound,
    failFast: false,
    deadline: run.deadline,
    effort: run.tuning.grace.emptyPassEffort,
    signal: run.options.signal,
  });
  const neverFails = (goals: PropertyGoals): boolean => {
    const standing = ledger.standing(goals);
    return standing.kind === 'unreachable' || (standing.kind === 'open' && standing.depth >= bound);
  };
  const names = new Set(questions.properties.filter(neverFails).map(({ property }) => property.name));
  return findings.filter(({ property }) => names.has(property.name));
}

async function deadEndOf(model: Model, run: Run, deepestStep: number): Promise<string | undefined> {
  const bound = model.program?.cycleEnd ? undefined : run.options.bound;
  if (model.assumptions.length === 0 || deepestStep >= (bound ?? Infinity)) return undefined;
  const search = within(run.tuning.grace.emptyPassEffort, findDeadEnd(model, bound));
  const { step = 0, conflict = [] } = (await inBackground(search, run.isOver)) ?? {};
  if (conflict.length === 0) return undefined;
  const remedy = step > 0 && !model.program?.cycleEnd ? `; --bound ${step - 1} accepts that` : '';
  const message = `the assumptions end every run before step ${step}; those that conflict are ${conflict.map(({ name }) => name).join(', ')}${remedy}`;
  run.warn(message, conflict[0].location);
  return message;
}
