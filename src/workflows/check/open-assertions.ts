// Shares a fixed amount of work among the diagnoses of the assertions that stay open. Under a timeout it starts
// shortly before the end, beside the search, so that the report is not late.
import { Allowance, within } from '../../base/work.js';
import type { Model, Property } from '../../ir/model.js';
import { inBackground } from '../../portfolio/background.js';
import type { Ledger } from '../../portfolio/ledger.js';
import { questionsOf } from '../../portfolio/questions.js';
import { verify, type VerifyOptions } from '../../portfolio/verify.js';
import { Diagnosis, quoted } from '../diagnose/diagnosis.js';
import type { Finding } from './evidence.js';
import type { Run } from './run.js';

/** Reads the design again with one more signal cut. Nothing where that would take more than `effort`. */
export type CutReader = (signal: string, effort: number) => Model | undefined;

export class OpenAssertions {
  private readonly diagnoses = new Map<Property, Diagnosis>();
  private work?: Promise<void>;
  private isAbandoned = false;

  constructor(
    private readonly model: Model,
    private readonly run: Run,
    private readonly search: VerifyOptions,
    private readonly readCut?: CutReader,
  ) {}

  /** While the search goes on. */
  startIfLate(ledger: Ledger): void {
    const { start, deadline, tuning } = this.run;
    if (deadline - performance.now() < Math.min(tuning.open.lead, tuning.open.timeShare * (deadline - start)))
      this.start(ledger);
  }

  /** Once the search has ended. */
  async addTo(
    findings: readonly Finding[],
    ledger: Ledger,
    write: (name: string, vcd: string) => string | undefined,
  ): Promise<void> {
    const open = findings.filter(({ standing, property }) => standing.kind === 'open' && property.kind !== 'cover');
    this.isAbandoned = open.length === 0;
    this.start(ledger);
    await this.work;
    for (const { property, entry } of open) {
      const { report, vcd } = this.diagnoses.get(property) ?? {};
      Object.assign(entry, report);
      if (entry.induction && vcd) entry.induction.trace = write(`${entry.name}.induction`, vcd);
    }
  }

  private start(ledger: Ledger): void {
    if (this.work) return;
    this.work = this.diagnose(ledger);
    // A fault here is thrown where the work is awaited, and must not end the process before that.
    this.work.catch(() => undefined);
  }

  private async diagnose(ledger: Ledger): Promise<void> {
    const { model, run, diagnoses } = this;
    const limits = run.tuning.open;
    const assertions = ledger.questions.properties.filter(({ property }) => property.kind !== 'cover');
    const proved = assertions.filter((goals) => ledger.standing(goals).kind === 'unreachable');
    const depths = new Map(
      assertions.flatMap((goals) => {
        const standing = ledger.standing(goals);
        return standing.kind === 'open' ? [[goals.property, standing.depth]] : [];
      }),
    );
    const passes = (property: Property): boolean => depths.get(property)! >= this.search.bound;
    const targets = proved.map(({ property }) => property.target);
    for (const property of [...depths.keys()].sort((a, b) => Number(passes(a)) - Number(passes(b))))
      diagnoses.set(property, new Diagnosis(model, property, targets, limits));

    const all = [...diagnoses.values()];
    const allowance = new Allowance(
      all.every(({ property }) => passes(property)) ? limits.boundedEffort : limits.effort,
    );
    const shouldStop = (): boolean => this.isAbandoned || allowance.effort <= 0 || run.isOvertimeOver();
    for (const stage of all[0]?.stages.keys() ?? []) {
      for (const [index, diagnosis] of all.entries()) {
        if (shouldStop()) return;
        // Even a lone assertion must leave something for the stages after this one.
        const share = allowance.effort / Math.min(all.length - index + 0.5, limits.sharers);
        await inBackground(allowance.spendOn(within(share, diagnosis.stages[stage]())), shouldStop);
      }
    }
    for (const diagnosis of all.filter(({ property }) => !passes(property))) {
      for (const signal of diagnosis.cuts) {
        if (shouldStop()) return;
        allowance.effort -= limits.cutEffort;
        if (await this.provesWithCut(diagnosis, signal.path.join('.'))) break;
      }
    }
  }

  private async provesWithCut(diagnosis: Diagnosis, signal: string): Promise<boolean> {
    const { run, search } = this;
    const { cutEffort: effort } = run.tuning.open;
    const model = this.readCut?.(signal, effort);
    const property = model?.properties.find(({ name }) => name === diagnosis.property.name);
    if (!model || !property) return false;
    const questions = questionsOf(model, [property], false);
    const deadline = run.overtimeEnd;
    const { ledger } = await verify(questions, {
      ...search,
      engine: 'auto',
      pool: undefined,
      jobs: 1,
      bound: Infinity,
      deadline,
      effort,
    });
    if (ledger.standing(questions.properties[0]).kind !== 'unreachable') return false;
    diagnosis.suggest({ kind: 'cut', signal, flags: `--cut ${quoted(signal)}` });
    return true;
  }
}
