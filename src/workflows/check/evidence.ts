import { groupBy } from '../../base/maps.js';
import { withParameters } from '../../base/parameters.js';
import { Allowance, type Work } from '../../base/work.js';
import { certificateText, type Claim } from '../../certify/certificate.js';
import { narrowed } from '../../report/narrow.js';
import { dependencies } from '../../ir/cone.js';
import type { RunValues } from '../../ir/debug.js';
import type { Model, Property } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import { inBackground } from '../../portfolio/background.js';
import type { Standing } from '../../portfolio/ledger.js';
import type { Questions } from '../../portfolio/questions.js';
import { causeReport } from '../../report/causes.js';
import { PageWaveform } from '../../report/html/page-trace.js';
import { invariantText, spellingOf } from '../../report/names.js';
import { originsOf } from '../../report/origins.js';
import { followProgram } from '../../report/program-trace.js';
import type { PropertyReport } from '../../report/report.js';
import type { SealedFormat } from '../../report/seal.js';
import { testbenchText } from '../../report/testbench/index.js';
import { explain } from '../../report/trace-table.js';
import { vcdText } from '../../report/vcd.js';
import { waveformOf } from '../../report/waveform.js';
import { lazyRun } from '../../simulate/lazy-run.js';
import type { Run } from './run.js';
import { TraceTidier } from './tidy-traces.js';

/** Each certificate restates its part of the design, so a run that would have more than these writes one for all. */
const MAX_CERTIFICATES = 8;
/** A testbench of a large design takes long to make, so further ones wait until the search has ended. */
const PROMPT_TESTBENCHES = 4;
/** No fewer than the table shows. */
const MIN_EXPLAINED_STEPS = 32;

type Reached = Extract<Standing, { kind: 'reached' }>;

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
  confirms?(property: Property, trace: Trace): Work<boolean>;
  describe(property: Property, trace: Trace): Work<Partial<PropertyReport>>;
}

/** Adds traces, tables, invariants and certificates to the report. A file that cannot be written costs no verdict. */
export class Evidence {
  private readonly complaints = new Set<string>();
  private readonly tidier: TraceTidier;
  private testbenches = 0;
  private readonly waiting = new Map<Finding, Model>();
  private isSearchOver = false;
  /** The traces that were written as they were found, since shortening them would have held up open properties. */
  private readonly unshortened: Finding[] = [];
  /** How many traces of failures and of covers have had the whole design in their files. */
  private readonly wholeTraces = { failed: 0, covered: 0 };
  private driverEffort: number;

  constructor(
    private readonly run: Run,
    private readonly model: Model,
    private readonly questions: Questions,
    private readonly examiner?: Examiner,
  ) {
    this.tidier = new TraceTidier(run, questions.system);
    this.driverEffort = run.tuning.traces.allDriverEffort;
  }

  /** No engine is at work on a property any more. */
  endSearch(): void {
    this.isSearchOver = true;
  }

  async addTrace(finding: Finding): Promise<void> {
    const { run } = this;
    const { entry, standing } = finding;
    if (standing.kind !== 'reached') return;
    const { trace, engine } = standing.witness;
    if (!(await this.isConfirmed(finding, trace)))
      return void Object.assign(entry, { status: 'unknown', engine: undefined, stats: undefined });
    if (run.options.wantsEvidence?.(entry) === false) return void (entry.depth = trace.length - 1);
    finding.trace = trace;
    if ((standing.cleanDepth ?? -1) >= trace.length - 2 || engine === 'bdd') entry.shortest = true;
    else if (run.options.shortest || this.isSearchOver) await this.shorten(finding);
    else this.unshortened.push(finding);
    await this.describe(finding);
  }

  /** Once the search has ended. Failures go first. */
  async shortenWaitingTraces(): Promise<void> {
    const isCover = ({ entry }: Finding): number => Number(entry.kind === 'cover');
    for (const finding of this.unshortened.splice(0).sort((left, right) => isCover(left) - isCover(right))) {
      if (!(await this.shorten(finding))) continue;
      const { entry } = finding;
      for (const path of [entry.trace, entry.testbench]) if (path) this.run.files.folder!.retract(path);
      if (entry.testbench) this.testbenches = Math.min(this.testbenches, PROMPT_TESTBENCHES - 1);
      Object.assign(entry, { trace: undefined, testbench: undefined, origins: undefined });
      await this.describe(finding, true);
    }
  }

  /** Once all traces are in. */
  async addWaitingTestbenches(): Promise<void> {
    const { run, waiting } = this;
    for (const [finding, model] of waiting) {
      if (run.isOvertimeOver()) return run.warn('no time was left to write every testbench');
      await this.addTestbench(finding, model, run.isOvertimeOver);
    }
  }

  /** Whether it has found a shorter trace. */
  private async shorten(finding: Finding): Promise<boolean> {
    const { entry, standing } = finding;
    const { witness, cleanDepth = -1 } = standing as Reached;
    const { options } = this.run;
    const target = this.questions.targets[witness.goal];
    const { trace, isShortest } = await this.tidier.shortened(
      target,
      finding.trace!,
      cleanDepth,
      entry.kind === 'cover',
    );
    if (!isShortest && options.shortest && !options.shorteningEffort)
      this.run.warn(`the trace of ${entry.name} may not be a shortest one: the search for one was cut short`);
    const isShorter = trace.length < finding.trace!.length;
    if (isShorter && !(await this.isConfirmed(finding, trace))) return false;
    if (isShortest) entry.shortest = true;
    finding.trace = trace;
    return isShorter;
  }

  /** Makes the trace quiet, and adds all that is said of it. `isAgain` where that replaces what was said of a longer one. */
  private async describe(finding: Finding, isAgain = false): Promise<void> {
    const { run, model } = this;
    const { entry, property } = finding;
    const { witness, inLoop } = finding.standing as Reached;
    const { system, targets } = this.questions;
    const target = targets[witness.goal];
    const quiet = await this.tidier.quieted(target, finding.trace!);
    if (quiet !== finding.trace && (await this.isConfirmed(finding, quiet))) finding.trace = quiet;
    const trace = finding.trace!;
    const isLate = run.limitForTrace();
    entry.depth = model.program?.cycleEnd ? undefined : trace.length - 1;

    const values = model.debug?.explainer && (await inBackground(this.valuesOf(target, trace), run.isOvertimeOver));
    const explanation =
      values && entry.kind !== 'cover'
        ? await inBackground(run.tuned(model.debug!.explainer!.explain(property.name, values)), run.isOvertimeOver)
        : undefined;
    entry.causes = explanation?.causes.map(causeReport);
    entry.message = explanation?.message || property.message;
    const near = explanation && { signals: explanation.signals, run: values! };
    Object.assign(entry, await inBackground(explain(model, system, target, trace, inLoop, near), isLate));
    if (this.examiner)
      Object.assign(entry, await inBackground(this.examiner.describe(property, trace), run.isOvertimeOver));
    const origins = await inBackground(originsOf(model, system, property, target, trace), run.isOvertimeOver);
    if (origins?.length) entry.origins = origins;
    if (model.program) Object.assign(entry, await inBackground(followProgram(model, trace, property), isLate));
    if (!run.files.folder && !run.files.showsWaveforms) return;

    if (!isAgain && !this.hasRoomForWhole(entry)) entry.partial_trace = true;
    const terms = explanation?.signals.map(({ term }) => term) ?? [];
    await this.addFiles(finding, entry.partial_trace ? narrowed(model, property, terms) : model, values, isLate);
  }

  private *valuesOf(target: Term, trace: Trace): Work<RunValues> {
    const { system } = this.questions;
    const steps = this.run.tuning.causes.maxValues / dependencies(system, [target]).size;
    return yield* lazyRun(system, trace, Math.max(MIN_EXPLAINED_STEPS, Math.floor(steps)));
  }

  /** The files of a run must not grow with the number of its traces times the size of its design. */
  private hasRoomForWhole({ kind }: PropertyReport): boolean {
    const { wholeTraces, wholeSignals } = this.run.tuning.traces;
    const count = ++this.wholeTraces[kind === 'cover' ? 'covered' : 'failed'];
    return count <= wholeTraces || count * this.model.signals.length <= wholeSignals;
  }

  /** `model` is the whole one, or the property's part of it. */
  private async addFiles(
    finding: Finding,
    model: Model,
    values: RunValues | undefined,
    isLate: () => boolean,
  ): Promise<void> {
    const { run } = this;
    const { entry, trace } = finding;
    const { nearSignals, driverEffort } = run.tuning.traces;
    const shown = entry.partial_trace ? { ...model, signals: model.signals.slice(0, nearSignals) } : model;
    const waveform = await inBackground(waveformOf(shown, trace!), isLate);
    if (!waveform) return run.warn(`no time was left to write the trace of ${entry.name}`);
    if (run.files.showsWaveforms) {
      const page = new PageWaveform(waveform, model.clocks ?? [], entry);
      run.files.addWaveform(entry, page);
      // Later traces get less, and none gets nothing.
      const own = new Allowance(Math.min(driverEffort, Math.max(this.driverEffort / 4, driverEffort / 50)));
      this.driverEffort -= own.effort;
      if (values)
        await inBackground(own.spendOn(page.findDrivers(model.debug!.explainer!, values)), run.isOvertimeOver);
      this.driverEffort += own.effort;
    }
    if (!run.files.folder) return;
    entry.trace = this.write(
      entry.name,
      '.vcd',
      vcdText(waveform, model.clocks ?? [], entry.name, { loop: entry.loop }),
    );
    if (!model.debug?.instantiation) return;
    if (!this.waiting.has(finding) && this.testbenches++ < PROMPT_TESTBENCHES)
      await this.addTestbench(finding, model, isLate);
    else this.waiting.set(finding, model);
  }

  private async addTestbench({ property, trace, entry }: Finding, model: Model, isLate: () => boolean): Promise<void> {
    const testbench = await inBackground(testbenchText(model, property, trace!, entry.loop), isLate);
    if (testbench) entry.testbench = this.write(entry.name, '.tb.v', testbench);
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
      const all = group.flatMap(({ claims }) => claims);
      const text = withParameters(run.tuning, () => certificateText(system, all, run.isOvertimeOver));
      const path = this.write(isOneFile ? `${model.top}.all_proofs` : group[0].entry.name, '.smt2', text);
      for (const { entry } of group) entry.certificate = path;
    }
  }

  private async isConfirmed({ property }: Finding, trace: Trace): Promise<boolean | undefined> {
    return !this.examiner?.confirms || inBackground(this.examiner.confirms(property, trace), this.run.limitForTrace());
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
