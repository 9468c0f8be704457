import { groupBy } from '../../base/maps.js';
import { Allowance, type Work } from '../../base/work.js';
import { certificateText, type Claim } from '../../certify/certificate.js';
import type { Model, Property } from '../../ir/model.js';
import type { Trace } from '../../ir/trace.js';
import { inBackground } from '../../portfolio/background.js';
import type { Standing } from '../../portfolio/ledger.js';
import type { Questions } from '../../portfolio/questions.js';
import { shorten } from '../../portfolio/shorten.js';
import { invariantText, spellingOf } from '../../report/names.js';
import { originsOf } from '../../report/origins.js';
import { programLines } from '../../report/program-trace.js';
import type { PropertyReport } from '../../report/report.js';
import type { SealedFormat } from '../../report/seal.js';
import { testbenchText } from '../../report/testbench/index.js';
import { explain } from '../../report/trace-table.js';
import { vcdText } from '../../report/vcd.js';
import { waveformOf, type Waveform } from '../../report/waveform.js';
import type { Run } from './run.js';

/** Each certificate restates its part of the design, so a run that would have more than these writes one for all. */
const MAX_CERTIFICATES = 8;
/** A testbench of a large design takes long to make, so further ones wait until the search has ended. */
const PROMPT_TESTBENCHES = 4;

/** A property's entry in the report, with what stands behind it. */
export interface Finding {
  readonly property: Property;
  readonly entry: PropertyReport;
  readonly standing: Standing;
  trace?: Trace;
}

/** For a model whose targets say more than that a property fails, or that has its own way to show a failure. */
export interface Examiner {
  /** False where the trace is no failure after all. The property is then undecided. */
  confirms(property: Property, trace: Trace): Work<boolean>;
  describe(property: Property, trace: Trace): Work<Partial<PropertyReport>>;
}

/** Adds traces, tables, invariants and certificates to the report. A file that cannot be written costs no verdict. */
export class Evidence {
  private readonly complaints = new Set<string>();
  private readonly shortening: Allowance;
  private testbenches = 0;
  private readonly waiting: Finding[] = [];
  /** One run often breaks many properties, and their traces are its prefixes. These are of the last run, by length. */
  private readonly waveforms = new Map<number, { readonly trace: Trace; readonly waveform: Waveform }>();

  constructor(
    private readonly run: Run,
    private readonly model: Model,
    private readonly questions: Questions,
    private readonly examiner?: Examiner,
  ) {
    this.shortening = new Allowance(run.options.shorteningEffort ?? Infinity);
  }

  async addTrace(finding: Finding): Promise<void> {
    const { run, model } = this;
    const { entry, standing } = finding;
    if (standing.kind !== 'reached') return;
    const { system, targets } = this.questions;
    const target = targets[standing.witness.goal];
    let { trace } = standing.witness;
    if (!(await this.isConfirmed(finding, trace)))
      return void Object.assign(entry, { status: 'unknown', engine: undefined, stats: undefined });
    if (run.options.wantsEvidence?.(entry) === false) return void (entry.depth = trace.length - 1);
    if (run.options.shortest) {
      const shortest = await inBackground(this.shortening.spendOn(shorten(system, target, trace)), run.isOver);
      if (!shortest && !run.options.shorteningEffort)
        run.warn(`the trace of ${entry.name} may not be a shortest one: the search for one was cut short`);
      if (shortest && (await this.isConfirmed(finding, shortest))) trace = shortest;
    }
    const isLate = run.limitForTrace();
    finding.trace = trace;
    entry.depth = model.cycleEnd ? undefined : trace.length - 1;
    Object.assign(entry, await inBackground(explain(model, system, target, trace, standing.inLoop), isLate));
    if (this.examiner)
      Object.assign(entry, await inBackground(this.examiner.describe(finding.property, trace), run.isOvertimeOver));
    const origins = await inBackground(originsOf(model, system, finding.property, target, trace), run.isOvertimeOver);
    if (origins?.length) entry.origins = origins;
    if (model.episodes) entry.program = await inBackground(programLines(model, trace, entry.name), isLate);
    if (!run.files.folder && !run.files.showsWaveforms) return;
    const waveform = await inBackground(this.waveformOf(trace), isLate);
    if (!waveform) return run.warn(`no time was left to write the trace of ${entry.name}`);
    run.files.addWaveform(entry, waveform);
    if (!run.files.folder) return;
    entry.trace = this.write(
      entry.name,
      '.vcd',
      vcdText(waveform, model.clocks ?? [], entry.name, { loop: entry.loop }),
    );
    if (!model.instantiation) return;
    if (this.testbenches++ < PROMPT_TESTBENCHES) await this.addTestbench(finding, isLate);
    else this.waiting.push(finding);
  }

  /** Once all traces are in. */
  async addWaitingTestbenches(): Promise<void> {
    const { run } = this;
    for (const finding of this.waiting.splice(0)) {
      if (run.isOvertimeOver()) return run.warn('no time was left to write every testbench');
      await this.addTestbench(finding, run.isOvertimeOver);
    }
  }

  private async addTestbench({ property, trace, entry }: Finding, isLate: () => boolean): Promise<void> {
    const testbench = await inBackground(testbenchText(this.model, property, trace!, entry.loop), isLate);
    if (testbench) entry.testbench = this.write(entry.name, '.tb.v', testbench);
  }

  private *waveformOf(trace: Trace): Work<Waveform> {
    const { waveforms } = this;
    const [other] = waveforms.values();
    if (other?.trace.some((step, index) => index < trace.length && step !== trace[index])) waveforms.clear();
    if (!waveforms.get(trace.length)?.trace.every((step, index) => step === trace[index]))
      waveforms.set(trace.length, { trace, waveform: yield* waveformOf(this.model, trace) });
    return waveforms.get(trace.length)!.waveform;
  }

  /** Each proof is written as the checker returned it. Properties that rest on the same lemmas share a certificate. */
  addProofs(findings: readonly Finding[]): void {
    const { run, model } = this;
    const { system, targets } = this.questions;
    const proved: { entry: PropertyReport; claims: Claim[] }[] = [];
    let spelling;
    for (const { entry, standing } of findings) {
      if (standing.kind !== 'unreachable' || run.options.wantsEvidence?.(entry) === false) continue;
      if (run.isOvertimeOver()) return run.warn('no time was left to write every certificate; all proofs were checked');
      const claims = [...standing.proofs, ...(standing.vacuity ? [standing.vacuity] : [])].map((part) => ({
        name: part === standing.vacuity ? `the vacuity of ${entry.name}` : entry.name,
        target: targets[part.goal],
        proof: part.proof(),
      }));
      proved.push({ entry, claims });
      if (!run.isOvertimeOver())
        entry.invariant = invariantText(
          model,
          (spelling ??= spellingOf(model)),
          claims.slice(0, standing.proofs.length).map(({ proof }) => proof),
        );
    }
    if (!run.files.folder) return;
    const groups = groupBy(proved, ({ claims }) =>
      [...new Set(claims.flatMap(({ proof }) => proof.lemmas.map(({ invariant }) => invariant.id)))].join(),
    );
    const isOneFile = groups.size > MAX_CERTIFICATES;
    for (const group of isOneFile ? [proved] : groups.values()) {
      if (run.isOvertimeOver()) return run.warn('no time was left to write every certificate; all proofs were checked');
      const text = certificateText(
        system,
        group.flatMap(({ claims }) => claims),
      );
      const path = this.write(isOneFile ? `${model.top}.all_proofs` : group[0].entry.name, '.smt2', text);
      for (const { entry } of group) entry.certificate = path;
    }
  }

  private async isConfirmed({ property }: Finding, trace: Trace): Promise<boolean | undefined> {
    return !this.examiner || inBackground(this.examiner.confirms(property, trace), this.run.limitForTrace());
  }

  /** Writes a file in the output folder, and returns its path if that worked. */
  write(name: string, format: SealedFormat, content: string): string | undefined {
    const { folder } = this.run.files;
    try {
      return folder?.write(name, format, content);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      if (!this.complaints.has(code))
        this.run.warn(`cannot write to '${folder!.path}', so the verdicts come without their files: ${message}`);
      this.complaints.add(code);
      return undefined;
    }
  }
}
