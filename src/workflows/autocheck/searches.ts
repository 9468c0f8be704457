// The searches of one run. Several may be under way at once, and they share its threads, its deadline and its verdicts.

import type { Work } from '../../base/work.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import { inBackground } from '../../portfolio/background.js';
import type { Pool } from '../../portfolio/pool/pool.js';
import type { PropertyReport } from '../../report/report.js';
import { checkModel, type Extras } from '../check/check-model.js';
import type { Finding } from '../check/evidence.js';
import type { Run } from '../check/run.js';
import type { Candidate, Candidates } from './common/candidates.js';
import { twoRuns } from './two-runs.js';

/** Taint is control logic in the midst of data, so this is the one engine for it. */
const FOR_TAINT = { engine: 'ic3', settings: { 'ic3-abstraction': 'latches' } };
/** Its weight for one open value. The presets of a search with all engines have about 300 together. */
const TAINT_WEIGHT = 120;
/** Of the time that is left. The rest is for the engines, and for the evidence of what the runs have found. */
const SIMULATION_SHARE = 0.4;

export class Searches {
  readonly entries = new Map<Candidate, PropertyReport>();
  readonly faults: string[] = [];
  /** By target: a run that reaches it, and has been replayed. */
  readonly traces = new Map<Term, Trace>();
  /** For each list of candidates that the engines have, how many they have decided. */
  private readonly progress = new Map<readonly Candidate[], number>();
  private readonly ending = new AbortController();

  /** `total` is the number of all candidates to decide. */
  constructor(
    readonly candidates: Candidates,
    private readonly total: number,
    readonly run: Run,
    private readonly pool: Pool,
  ) {}

  readonly isOver = (): boolean => this.run.isOver() || this.ending.signal.aborted;

  /** Stops those that are under way. */
  end(): void {
    this.ending.abort();
  }

  /** Does work on random runs, unless the user has chosen an engine. */
  async simulate(work: Work<void>): Promise<void> {
    const end = performance.now() + SIMULATION_SHARE * (this.run.deadline - performance.now());
    if (this.isAuto) await inBackground(this.run.tuned(work), () => this.isOver() || performance.now() >= end);
  }

  /** Gives each candidate's own target to the engines. Failures get their evidence as they come. */
  async decide(chosen: readonly Candidate[]): Promise<void> {
    const { candidates, entries, progress, run } = this;
    if (chosen.length === 0) return;
    const byName = new Map(chosen.map((each) => [each.name, each]));
    const findings = await this.search(chosen, {
      replayed: this.traces,
      examiner: { describe: ({ name }, trace) => twoRuns(candidates.whole, byName.get(name)!, trace) },
      onStatus: ({ decided }) => progress.set(chosen, decided),
    });
    progress.delete(chosen);
    findings.forEach(({ entry }, index) => entries.set(chosen[index], entry));
    if (run.options.failFast && findings.some(({ entry }) => entry.status === 'failed')) this.end();
  }

  /** Asks whether a target on taint is reached. It is put as a warning is, so a trace gets no evidence and is no failure. */
  async askOfTaint(group: readonly Candidate[], target: Term): Promise<Finding> {
    const parameters = { ...this.run.values, 'weights.alone': TAINT_WEIGHT * Math.sqrt(group.length) };
    const [finding] = await this.search([{ ...group[0], check: 'dead_branch', target }], {
      search: this.isAuto ? { ...FOR_TAINT, parameters } : {},
    });
    return finding;
  }

  enter(candidate: Candidate, verdict: Pick<PropertyReport, 'status' | 'engine' | 'depth'>): void {
    const { name, location } = candidate;
    this.entries.set(candidate, { name, kind: 'check', seconds: this.run.seconds, location, ...verdict });
  }

  private get isAuto(): boolean {
    return (this.run.options.engine ?? 'auto') === 'auto';
  }

  private async search(chosen: readonly Candidate[], extras: Extras): Promise<readonly Finding[]> {
    const { run, pool, entries, progress, total } = this;
    const signal = AbortSignal.any([this.ending.signal, run.options.signal ?? []].flat());
    const { findings, report } = await checkModel(this.candidates.modelOf(chosen), run, {
      ...extras,
      search: { ...extras.search, pool, signal },
      onStatus(status) {
        extras.onStatus?.(status);
        const decided = [...progress.values()].reduce((sum, count) => sum + count, entries.size);
        run.options.onProgress?.({ ...status, decided, total, depth: -1 });
      },
    });
    this.faults.push(...report.faults);
    return findings;
  }
}
