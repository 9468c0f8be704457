import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf, type Model } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import { EXIT, isFailure, isSuccess, urgencyOf, type PropertyReport, type Report } from '../../report/report.js';
import { Simulator } from '../../simulate/simulator.js';
import { InputError } from '../../source/diagnostics.js';
import { suggestion } from '../../source/suggest.js';
import { checkModel } from '../check/check-model.js';
import { validate } from '../check/options.js';
import { Run } from '../check/run.js';
import { agendaOf, survey } from './agenda.js';
import type { Candidate } from './candidates.js';
import { CHECK_NAMES, CHECKS, isCheckName } from './catalogue.js';
import type { AutocheckOptions, AutocheckReport, CheckReport } from './options.js';
import { waiversInFile } from './waivers.js';

/** Some of the hundreds of questions about a large design have no answer in any time. */
const DEFAULT_SECONDS = 60;

/** Generates pre-synthesis checks for a design, and decides them. Bad input rejects with an `InputError`. */
export async function autocheck(files: readonly string[], options: AutocheckOptions = {}): Promise<AutocheckReport> {
  validate(options);
  const { enable = [], disable = [], timeout = DEFAULT_SECONDS, onProgress } = options;
  const unknown = [...enable, ...disable].find((name) => !isCheckName(name));
  if (unknown !== undefined)
    throw new InputError(
      `there is no check '${unknown}'${suggestion(unknown, CHECK_NAMES) || `; they are ${CHECK_NAMES.join(', ')}`}`,
    );
  const run = new Run({
    ...options,
    timeout,
    properties: undefined,
    cover: undefined,
    shard: undefined,
    wantsEvidence: ({ status }) => status === 'failed',
    // Whether a verdict is a finding depends on other verdicts.
    onProgress: (event) => (event.kind !== 'verdict' || event.property.status === 'failed') && onProgress?.(event),
  });
  const listed = (options.waivers ?? []).flatMap((file) => waiversInFile(file, options.sources?.[file]));
  const surveyed = run.guard(() => survey(files, options, listed, run));
  if (!surveyed) {
    run.warn('the run ended while the design was being read');
    return {
      ...run.publish(run.report([options.top ?? []].flat().join(', '))),
      properties: [],
      resets: [],
      waived: [],
    };
  }

  const { design, candidates, usedOnOutputs } = surveyed;
  for (const { covers, place } of listed.filter((each) => !usedOnOutputs.has(each)))
    if (!candidates.all.some(covers))
      run.diagnose({ severity: 'warning', message: 'this waiver matches no check', ...place });

  const { shown, waived, asked } = agendaOf(surveyed, options);
  const model = candidates.modelOf(asked);
  const checked = await run.files.renewing('autocheck', model, async () =>
    asked.length > 0 ? checkModel(model, run) : undefined,
  );
  const findings = checked?.findings.map((finding, index) => [asked[index], finding] as const) ?? [];
  const report: Report = {
    ...run.report(model.top),
    assumptions: checked?.report.assumptions ?? [],
    cuts: [...(model.cuts ?? [])],
    blackboxes: [...(model.blackboxes ?? [])],
    faults: checked?.report.faults ?? [],
  };
  const entries = new Map(
    findings.map(([candidate, { entry, trace }]) => [
      candidate,
      trace && candidate.outputs
        ? Object.assign(entry, { output: changedOutput(model, candidate.outputs, trace) })
        : entry,
    ]),
  );
  const properties = findingsFirst(
    shown,
    entries,
    (each) => waived.has(each) || each.isHidden === true || shown.includes(each),
  );
  const result: AutocheckReport = {
    ...report,
    exit: report.faults.length > 0 ? EXIT.fault : exitOf(properties, options.bound),
    properties,
    resets: design.resets,
    waived: [...waived].map(([{ name, check, location }, { reason }]) => ({ name, check, location, reason })),
  };
  run.publish(result, model);
  return result;
}

function changedOutput(model: Model, outputs: ReadonlyMap<string, Term>, trace: Trace): string | undefined {
  const simulator = new Simulator(coneOfInfluence(systemOf(model), [...outputs.values()]));
  for (const choices of trace) simulator.advance(choices);
  return [...outputs].find(([, changed]) => simulator.holds(changed))?.[0];
}

function exitOf(properties: readonly PropertyReport[], bound?: number): number {
  if (properties.some(isFailure)) return EXIT.failed;
  return properties.every((each) => isSuccess(each, bound)) ? EXIT.passed : EXIT.undecided;
}

/** Leaves out what only follows from another finding, provided that the user `knows` of that. */
function findingsFirst(
  shown: readonly Candidate[],
  entries: ReadonlyMap<Candidate, PropertyReport>,
  knows: (candidate: Candidate) => boolean,
): CheckReport[] {
  const statusOf = (candidate: Candidate): string => entries.get(candidate)!.status;
  const isOpen = (candidate: Candidate): boolean => statusOf(candidate) !== 'covered';
  const reports = shown.flatMap((candidate) => {
    const { check, message, follows, needs } = candidate;
    const isCause = (each: Candidate): boolean =>
      knows(each) && (statusOf(each) === 'unreachable' || (isOpen(each) && statusOf(candidate) !== 'unreachable'));
    if (isOpen(candidate) && ((needs && isOpen(needs)) || follows.some((causes) => causes.every(isCause)))) return [];
    const entry = entries.get(candidate)!;
    const { severity } = CHECKS[check];
    // The entry itself, since the reports find its waveform by it.
    return Object.assign(entry, {
      kind: 'check' as const,
      check,
      severity,
      message: isFailure(entry) ? message : undefined,
    });
  });
  const rank = (each: CheckReport): number => urgencyOf(each) * CHECK_NAMES.length + CHECK_NAMES.indexOf(each.check);
  return reports.sort((left, right) => rank(left) - rank(right));
}
