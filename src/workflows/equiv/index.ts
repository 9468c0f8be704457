import { parametersWith } from '../../base/parameters.js';
import { EXIT, type Report } from '../../report/report.js';
import { InputError } from '../../source/diagnostics.js';
import { checkModel, type Checked } from '../check/check-model.js';
import { withEmptyPasses } from '../check/empty-passes.js';
import type { Finding } from '../check/evidence.js';
import { requireWhole, validate } from '../check/options.js';
import { Run } from '../check/run.js';
import { DifferenceExaminer } from './examiner.js';
import { zeroLike } from './mimic.js';
import { miterOf, type Miter, type Resolution } from './miter.js';
import type { EquivOptions, SideName } from './options.js';
import { readVersions, type Version } from './read.js';
import { joinVersions, type Versions } from './versions.js';

export type { EquivOptions } from './options.js';

/** Each cycle of latency is a register for every output bit. */
const MAX_LATENCY = 1024;

/** Proves that two versions of a design give the same outputs, or shows a run on which they do not. */
export async function equiv(
  oldFiles: readonly string[],
  newFiles: readonly string[],
  options: EquivOptions = {},
): Promise<Report> {
  validate(options);
  requireWhole('latency', options.latency, 0);
  const { latency = 0 } = options;
  if (latency > MAX_LATENCY) throw new InputError(`--latency takes at most ${MAX_LATENCY} cycles`);
  const run = new Run({ ...options, favours: 'equivalence' });
  const prepared = run.guard(() => {
    const read = readVersions({ old: oldFiles, new: newFiles }, options, run.diagnose);
    const versions = joinVersions(read, latency);
    return { read, versions, miter: miterOf(versions, read, []) };
  });
  if (!prepared) {
    run.warn('the run ended while the designs were being read');
    return run.publish(run.report([options.oldTop ?? options.top ?? []].flat().join(', ')));
  }
  const { read, versions, miter } = prepared;
  const checked = await run.files.renewing('equiv', miter.model, () => compare(versions, read, miter, run));
  return run.publish(await withEmptyPasses(miter.model, run, checked));
}

/** A trace that the old side's unknowns explain is no difference. The next round tries the values that explained it too. */
async function compare(versions: Versions, read: Record<SideName, Version>, first: Miter, run: Run): Promise<Checked> {
  const { terms, older } = versions;
  const { rounds } = parametersWith(run.options.tuning ?? {}).equiv;
  const uniform = [terms.false, terms.true].map(
    (bit): Resolution =>
      new Map(
        older.unknowns.map((unknown) => [unknown, zeroLike(terms, unknown, terms.replicate(bit, unknown.width))]),
      ),
  );
  const resolutions: Resolution[] = [];
  const decided = new Map<string, Finding>();
  for (let [miter, round] = [first, 1]; ; round++) {
    const examiner = new DifferenceExaminer(versions, miter);
    const checked = await checkModel(miter.model, run, { examiner, earlier: decided });
    const { report, findings } = checked;
    const hasEnded = report.exit === EXIT.fault || (report.exit === EXIT.failed && run.options.failFast);
    if (examiner.resolutions.length === 0 || hasEnded) return checked;
    for (const finding of findings)
      if (['proved', 'failed'].includes(finding.entry.status)) decided.set(finding.property.name, finding);
    resolutions.push(...(round === 1 ? uniform : examiner.resolutions.slice(0, 2)));
    const next = round < rounds ? run.guard(() => miterOf(versions, read, resolutions)) : undefined;
    if (!next) {
      for (const { entry, standing } of findings)
        if (standing.kind === 'reached' && entry.status === 'unknown')
          run.warn(
            `${entry.name} is undecided: every difference that was found lies in bits that the old side leaves open`,
            entry.location,
          );
      return checked;
    }
    miter = next;
  }
}
