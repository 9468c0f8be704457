// The questions fall into groups that burden the engines in different ways, so each group gets the engines to itself.
import { isFailure, isSuccess, type Report } from '../../report/report.js';
import { checkModel } from '../check/check-model.js';
import type { Finding } from '../check/evidence.js';
import type { Run } from '../check/run.js';
import type { Candidate, Candidates } from './candidates.js';
import { CHECKS } from './catalogue.js';

/** Less than this is not worth starting a group again for. */
const LEAST_RETRY_MILLISECONDS = 5000;

const groupOf = ({ check, outputs }: Candidate): number => (outputs ? 2 : CHECKS[check].severity === 'error' ? 0 : 1);

/** Each group gets an equal share of the time that is left, and those that ran out of it get what remains at the end. */
export async function decide(
  candidates: Candidates,
  asked: readonly Candidate[],
  run: Run,
): Promise<{ findings: Map<Candidate, Finding>; reports: Report[] }> {
  const { deadline, options } = run;
  const findings = new Map<Candidate, Finding>();
  const reports: Report[] = [];
  const isOpen = (candidate: Candidate): boolean => {
    const entry = findings.get(candidate)?.entry;
    return !entry || !(isFailure(entry) || isSuccess({ ...entry, kind: 'check' }, options.bound));
  };
  const spent = new Map<number, number>();
  for (const isRetry of [false, true]) {
    const groups = [0, 1, 2].filter((group) => asked.some((each) => groupOf(each) === group && isOpen(each)));
    for (const [position, group] of groups.entries()) {
      const isEnded = options.failFast && [...findings.values()].some(({ entry }) => entry.status === 'failed');
      const share = isEnded ? 0 : (deadline - performance.now()) / (groups.length - position);
      if (isRetry && !(share > Math.max(LEAST_RETRY_MILLISECONDS, spent.get(group) ?? Infinity))) continue;
      const chosen = asked.filter((each) => groupOf(each) === group && isOpen(each));
      run.deadline = options.signal?.aborted ? 0 : performance.now() + share;
      run.stopped = undefined;
      const checked = await checkModel(candidates.modelOf(chosen), run);
      if (run.stopped === 'timeout') spent.set(group, share);
      checked.findings.forEach((finding, index) => findings.set(chosen[index], finding));
      reports.push(checked.report);
    }
  }
  const isCutShort = asked.some(isOpen) && spent.size > 0 && !options.failFast;
  run.stopped = options.signal?.aborted ? 'interrupt' : isCutShort ? 'timeout' : undefined;
  return { findings, reports };
}
