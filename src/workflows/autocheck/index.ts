import { groupBy } from '../../base/maps.js';
import { EXIT, isFailure, isSuccess, urgencyOf, type PropertyReport, type Report } from '../../report/report.js';
import { InputError } from '../../source/diagnostics.js';
import { suggestion } from '../../source/suggest.js';
import { assumptionsOf } from '../check/check-model.js';
import { validate } from '../check/options.js';
import { Run } from '../check/run.js';
import { agendaOf, survey } from './agenda.js';
import { causesOf } from './causes.js';
import type { Candidate } from './common/candidates.js';
import { CHECK_NAMES, CHECKS, isCheckName } from './common/catalogue.js';
import { pathOf, type Netlist } from './common/netlist.js';
import { decide } from './decide.js';
import type { AutocheckOptions, AutocheckReport, CheckReport } from './options.js';
import { waiversInFile } from './waivers.js';

/** Some of the hundreds of questions about a large design have no answer in any time. */
const DEFAULT_SECONDS = 60;
const TUNING = {
  // Most checks are about a little control logic in a large cone, which suits IC3 with hidden latches.
  'weights.ic3Latches': 60,
  // A finding may be shortened while other searches go on, and that must not hold up either.
  'traces.shorteningEffort': 250,
};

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
    tuning: { ...TUNING, ...options.tuning },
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

  const { design, candidates, crossings, usedOnOutputs } = surveyed;
  for (const { covers, place } of listed.filter((each) => !usedOnOutputs.has(each)))
    if (!candidates.all.some(covers))
      run.diagnose({ severity: 'warning', message: 'this waiver matches no check', ...place });

  const { shown, waived, asked } = agendaOf(surveyed, options);
  const { entries, faults } = await decide(candidates, asked, run);
  const model = candidates.whole;
  const report: Report = {
    ...run.report(model.top),
    assumptions: assumptionsOf(model),
    cuts: [...(model.cuts ?? [])],
    blackboxes: [...(model.blackboxes ?? [])],
    faults,
  };
  const reported = findingsFirst(
    shown,
    entries,
    (each) => waived.has(each) || each.isHidden === true || shown.includes(each),
  );
  const properties = [...reported.values()];
  for (const [finding, cause] of causesOf(new Map([...reported].filter(([, entry]) => isFailure(entry)))))
    reported.get(finding)!.cause = cause.name;
  const result: AutocheckReport = {
    ...report,
    exit: report.faults.length > 0 ? EXIT.fault : exitOf(properties, options.bound),
    properties,
    resets: design.resets.map(({ expression }) => expression),
    domains: domainsOf(candidates.netlist),
    crossings: crossings.flatMap(({ candidate, ...crossing }) => {
      const status = waived.has(candidate) ? 'waived' : reported.get(candidate)?.status;
      return status ? { ...crossing, property: candidate.name, status, location: candidate.location } : [];
    }),
    waived: [...waived].map(([{ name, check, location }, { reason }]) => ({ name, check, location, reason })),
  };
  run.publish(result);
  return result;
}

/** None where there is one clock. */
function domainsOf({ registers }: Netlist): Report['domains'] {
  const domains = groupBy(
    registers.filter(({ next, clock }) => next && clock.domain),
    ({ clock }) => clock.domain,
  );
  return [...domains].map(([name, all]) => ({ name, registers: new Set(all.map(pathOf)).size }));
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
): Map<Candidate, CheckReport> {
  const statusOf = (candidate: Candidate): string => entries.get(candidate)!.status;
  const isOpen = (candidate: Candidate): boolean => statusOf(candidate) !== 'covered';
  const reports = shown.flatMap((candidate): [Candidate, CheckReport][] => {
    const { check, message, follows, needs } = candidate;
    const isCause = (each: Candidate): boolean =>
      knows(each) &&
      !(each.needs && isOpen(each.needs)) &&
      (statusOf(each) === 'unreachable' || (isOpen(each) && statusOf(candidate) !== 'unreachable'));
    if (isOpen(candidate) && ((needs && isOpen(needs)) || follows.some((causes) => causes.every(isCause)))) return [];
    const entry = entries.get(candidate)!;
    const { severity } = CHECKS[check];
    // The entry itself, since the reports find its waveform by it.
    return [
      [
        candidate,
        Object.assign(entry, {
          kind: 'check' as const,
          check,
          severity,
          message: isFailure(entry) ? message : undefined,
        }),
      ],
    ];
  });
  const rank = (each: CheckReport): number => urgencyOf(each) * CHECK_NAMES.length + CHECK_NAMES.indexOf(each.check);
  return new Map(reports.sort(([, left], [, right]) => rank(left) - rank(right)));
}
