import { CERTIFICATE_MARK, certificateText, type Claim } from '../../certify/certificate.js';
import type { Model, Property } from '../../ir/model.js';
import type { Proof } from '../../ir/proof.js';
import type { Trace } from '../../ir/trace.js';
import { invariantText, spellingOf } from '../../report/names.js';
import { OutputFolder } from '../../report/output-folder.js';
import { programLines } from '../../report/program-trace.js';
import type { PropertyReport } from '../../report/report.js';
import { TESTBENCH_MARK, testbenchText } from '../../report/testbench/index.js';
import { explain } from '../../report/trace-table.js';
import { VCD_MARK, vcdText } from '../../report/vcd.js';
import { waveformOf } from '../../report/waveform.js';
import { inBackground } from '../../portfolio/background.js';
import type { Standing } from '../../portfolio/ledger.js';
import type { Questions } from '../../portfolio/questions.js';
import { shorten } from '../../portfolio/shorten.js';
import type { Run } from './run.js';

const DEFAULT_FOLDER = 'rtlprove-out';

/** A property's entry in the report, with what stands behind it. */
export interface Finding {
  readonly property: Property;
  readonly entry: PropertyReport;
  readonly standing: Standing;
  trace?: Trace;
}

/** Adds traces, tables, invariants and certificates to the report. A file that cannot be written costs no verdict. */
export class Evidence {
  private readonly folder?: OutputFolder;
  private readonly complaints = new Set<string>();
  /** Milliseconds spent on shortening traces. */
  private shortening = 0;

  constructor(
    private readonly run: Run,
    private readonly model: Model,
    private readonly questions: Questions,
  ) {
    const { out = DEFAULT_FOLDER } = run.options;
    if (out !== false) this.folder = new OutputFolder(out);
  }

  async addTrace(finding: Finding): Promise<void> {
    const { run, model } = this;
    const { entry, standing } = finding;
    if (standing.kind !== 'reached') return;
    const { system, targets } = this.questions;
    const target = targets[standing.witness.goal];
    let { trace } = standing.witness;
    if (run.options.wantsEvidence?.(entry) === false) return void (entry.depth = trace.length - 1);
    if (run.options.shortest) {
      const start = performance.now();
      const isSpent = (): boolean =>
        this.shortening + performance.now() - start > 1000 * (run.options.shorteningSeconds ?? Infinity);
      const shortest = await inBackground(shorten(system, target, trace), () => run.isOver() || isSpent());
      this.shortening += performance.now() - start;
      if (!shortest && !run.options.shorteningSeconds)
        run.warn(`the trace of ${entry.name} may not be a shortest one: the search for one was cut short`);
      trace = shortest ?? trace;
    }
    finding.trace = trace;
    entry.depth = model.cycleEnd ? undefined : trace.length - 1;
    Object.assign(
      entry,
      await inBackground(explain(model, system, target, trace, standing.inLoop), run.isOvertimeOver),
    );
    if (model.episodes) entry.program = await inBackground(programLines(model, trace, entry.name), run.isOvertimeOver);
    if (!this.folder && !run.files.showsWaveforms) return;
    const waveform = await inBackground(waveformOf(model, trace), run.isOvertimeOver);
    if (!waveform) return run.warn(`no time was left to write the trace of ${entry.name}`);
    run.files.addWaveform(entry, waveform);
    if (!this.folder) return;
    entry.trace = this.write(
      entry.name,
      '.vcd',
      VCD_MARK,
      vcdText(waveform, model.clocks ?? [], entry.name, entry.loop),
    );
    if (!model.instantiation) return;
    const testbench = await inBackground(testbenchText(model, finding.property, trace, entry.loop), run.isOvertimeOver);
    if (testbench) entry.testbench = this.write(entry.name, '.tb.v', TESTBENCH_MARK, testbench);
  }

  /** Properties that rest on the same lemmas share one certificate. */
  addProofs(findings: readonly Finding[]): void {
    const { run, model } = this;
    const { system, targets } = this.questions;
    const groups = new Map<string, { proof: Proof; claims: Claim[]; entries: PropertyReport[] }>();
    let spelling;
    for (const { entry, standing } of findings) {
      if (standing.kind !== 'unreachable' || run.options.wantsEvidence?.(entry) === false) continue;
      const parts = [...standing.proofs, ...(standing.vacuity ? [standing.vacuity] : [])];
      const lemmas = [
        ...new Map(parts.flatMap(({ proof }) => proof.lemmas).map((lemma) => [lemma.invariant, lemma])).values(),
      ];
      const auxiliary = [
        ...new Map(
          parts.flatMap(({ proof }) => proof.auxiliary ?? []).map((state) => [state.variable, state]),
        ).values(),
      ];
      const key = lemmas.map((lemma) => lemma.invariant.id).join();
      const group = groups.get(key) ?? { proof: { lemmas, auxiliary }, claims: [], entries: [] };
      groups.set(key, group);
      for (const part of parts)
        group.claims.push({
          name: part === standing.vacuity ? `the vacuity of ${entry.name}` : entry.name,
          target: targets[part.goal],
        });
      group.entries.push(entry);
      if (!run.isOvertimeOver())
        entry.invariant = invariantText(
          model,
          (spelling ??= spellingOf(model)),
          standing.proofs.map(({ proof }) => proof),
        );
    }
    for (const { proof, claims, entries } of this.folder ? groups.values() : []) {
      if (run.isOvertimeOver()) return run.warn('no time was left to write every certificate; all proofs were checked');
      const path = this.write(entries[0].name, '.smt2', CERTIFICATE_MARK, certificateText(system, proof, claims));
      for (const entry of entries) entry.certificate = path;
    }
  }

  /** Writes a file in the output folder, and returns its path if that worked. */
  write(name: string, extension: string, mark: string, content: string): string | undefined {
    try {
      return this.folder?.write(name, extension, mark, content);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      if (!this.complaints.has(code))
        this.run.warn(`cannot write to '${this.folder!.path}', so the verdicts come without their files: ${message}`);
      this.complaints.add(code);
      return undefined;
    }
  }
}
