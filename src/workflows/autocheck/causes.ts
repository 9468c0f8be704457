// Findings that go back to one fault are put together, under the one that is nearest to it.

import { groupBy } from '../../base/maps.js';
import { positionText } from '../../source/diagnostics.js';
import type { Candidate } from './common/candidates.js';
import type { CheckReport } from './options.js';

/** For each finding that has one, the finding that it goes back to. `findings` are in the order of the report. */
export function causesOf(findings: ReadonlyMap<Candidate, CheckReport>): Map<Candidate, Candidate> {
  const parents = new Map<Candidate, Candidate>();
  const rootOf = (finding: Candidate): Candidate => (parents.has(finding) ? rootOf(parents.get(finding)!) : finding);
  const join = (finding: Candidate, cause: Candidate): void => {
    if (!parents.has(finding) && rootOf(cause) !== finding) parents.set(finding, cause);
  };
  const all = [...findings.keys()];
  // One output often shows many open values, and one line is often copied to many instances.
  const familyOf = (finding: Candidate): unknown => {
    const { output } = findings.get(finding)!;
    return (
      finding.family ?? (output ? `${finding.check} ${output}` : `${positionText(finding.location)} ${finding.message}`)
    );
  };
  for (const [first, ...others] of groupBy(all, familyOf).values()) for (const other of others) join(other, first);
  // A warning follows from one about a register, a state or a branch that its own logic reads.
  const bySource = groupBy(all, ({ source }) => source);
  for (const finding of all.toReversed()) {
    const sources = new Set(finding.source ? [finding.source] : []);
    for (const source of sources) {
      for (const cause of bySource.get(source) ?? []) if (source !== finding.source) join(finding, cause);
      if (source === finding.source || !source.states) for (const read of source.reads) sources.add(read);
    }
  }
  return new Map([...parents.keys()].map((finding) => [finding, rootOf(finding)]));
}
