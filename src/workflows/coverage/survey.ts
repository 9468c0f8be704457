// Decides the status of every statement, the cheap ways first:
//
// 1. One run of the engines finds the statements that no run reaches.
// 2. A fault that no passed assertion depends on is unchecked.
// 3. One run on a design with all the other faults, of which a constant picks one, finds those that show soon.
// 4. The cores of the proofs clear those that no proof needs to be absent.
// 5. Each that is left gets a run of its own, which starts from the lemmas of the design without faults.

import { Allowance } from '../../base/work.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf, type FaultSite, type Model, type Property } from '../../ir/model.js';
import { bitLength } from '../../ir/terms/term.js';
import { inBackground } from '../../portfolio/background.js';
import type { Standing } from '../../portfolio/ledger.js';
import type { Pool } from '../../portfolio/pool/pool.js';
import { questionsOf } from '../../portfolio/questions.js';
import type { Stored } from '../../portfolio/store/format.js';
import { verify, type VerifyOptions } from '../../portfolio/verify.js';
import type { StatementReport } from '../../report/coverage/report.js';
import { isSuccess } from '../../report/report.js';
import { Simulator } from '../../simulate/simulator.js';
import { searchOptions, type Checked } from '../check/check-model.js';
import type { Finding } from '../check/evidence.js';
import type { Run } from '../check/run.js';
import type { FaultyDesign } from './faulty-design.js';
import { ProofCore } from './proof-core.js';

export type Outcome = Pick<StatementReport, 'status' | 'by' | 'depth'>;

export class Survey {
  readonly outcomes = new Map<FaultSite, Outcome>();
  /** For each fault that is still open, the assertions that might notice it. */
  private readonly open = new Map<FaultSite, Set<string>>();
  private readonly passed: ReadonlyMap<string, Finding>;
  private readonly stored?: Stored;
  private readonly faults: string[];

  constructor(
    private readonly design: FaultyDesign,
    private readonly run: Run,
    private readonly checked: Checked,
    private readonly pool: Pool,
  ) {
    const passes = ({ property, entry }: Finding): boolean =>
      property.kind !== 'cover' && isSuccess({ ...entry, empty: undefined }, run.options.bound);
    this.passed = new Map(checked.findings.filter(passes).map((finding) => [finding.property.name, finding]));
    this.stored = checked.stored;
    this.faults = checked.report.faults;
  }

  async decide(): Promise<void> {
    const reached = await this.findReached();
    for (const [site, names] of this.design.observers(new Set(this.passed.keys()))) {
      if (!reached.has(site) || !site.fault) continue;
      if (names.size === 0) this.outcomes.set(site, { status: 'unchecked' });
      else this.open.set(site, names);
    }
    for (const stage of [this.searchTogether, this.clearByCores, this.searchApart])
      if (this.open.size > 0 && !this.run.isOver()) await stage.call(this);
  }

  private async findReached(): Promise<Set<FaultSite>> {
    const { sites, sound } = this.design;
    const covers = sound.faultSites!.map(({ reached }, index): Property => ({
      name: `statement ${index}`,
      kind: 'cover',
      target: reached,
    }));
    const { effort, timeShare } = this.run.tuning.coverage;
    const deadline = performance.now() + timeShare * (this.run.deadline - performance.now());
    const standings = await this.search(sound, covers, { effort, deadline });
    for (const [index, standing] of standings.entries())
      if (this.isClean(standing)) this.outcomes.set(sites[index], { status: 'dead' });
    return new Set(sites.filter((_, index) => standings[index].kind === 'reached'));
  }

  private async searchTogether(): Promise<void> {
    const { terms } = this.design.sound;
    const sites = [...this.open.keys()];
    const choice = terms.variable('$fault', Math.max(1, bitLength(BigInt(sites.length - 1))));
    const conditions = new Map(
      sites.map((site, index) => [site, terms.eq(choice, terms.constant(choice.width, index))]),
    );
    const faulty = this.design.with(conditions, new Set(this.passed.keys()));
    const model = { ...faulty, states: [...faulty.states, { variable: choice, next: choice }] };
    const watching = sites.map((site) => faulty.properties.filter(({ name }) => this.open.get(site)!.has(name)));
    const covers = sites.map((site, index): Property => ({
      name: `statement ${index}`,
      kind: 'cover',
      target: terms.and(conditions.get(site)!, terms.orAll(watching[index].map(({ target }) => target))),
    }));
    const { firstEffort, effortPerStatement } = this.run.tuning.coverage;
    const standings = await this.search(model, covers, { effort: firstEffort + effortPerStatement * sites.length });
    for (const [index, standing] of standings.entries()) {
      const site = sites[index];
      if (this.isClean(standing)) this.clear(site, (name) => !this.passed.get(name)!.property.justice);
      if (standing.kind !== 'reached') continue;
      const simulator = new Simulator(
        coneOfInfluence(
          systemOf(model),
          watching[index].map(({ target }) => target),
        ),
      );
      for (const choices of standing.witness.trace) simulator.advance(choices);
      this.notice(
        site,
        watching[index].find(({ target }) => simulator.holds(target))!,
        standing,
      );
    }
  }

  private async clearByCores(): Promise<void> {
    const { design, checked, run, open } = this;
    const { terms } = design.sound;
    const faults = new Map([...open.keys()].map((site) => [site, terms.variable('$fault', 1)]));
    const model = design.with(faults, new Set([...open.values()].flatMap((names) => [...names])));
    // Lemmas may speak of the monitors for liveness, which only watch.
    const monitors = checked.system.states.slice(design.sound.states.length);
    const switches = [...faults.values()].map((variable) => ({ variable, next: variable }));
    const core = new ProofCore(systemOf(model, [...monitors, ...switches]), [...faults.values()]);
    const allowance = new Allowance(run.tuning.coverage.coreEffort);
    for (const { name, target, justice } of model.properties) {
      const { standing } = this.passed.get(name)!;
      const gains = [...open].some(([site, names]) => names.has(name) && !core.needed.has(faults.get(site)!));
      if (standing.kind !== 'unreachable' || justice || !gains) continue;
      const work = core.add(standing.proofs.at(-1)!.proof(), target);
      if (!(await inBackground(allowance.spendOn(work), run.isOver))) continue;
      for (const site of open.keys())
        if (!core.needed.has(faults.get(site)!)) this.clear(site, (each) => each === name);
    }
  }

  /** The pool shares the threads among the runs. Only so many are in it at once, which bounds their memory. */
  private async searchApart(): Promise<void> {
    const { design, run, stored } = this;
    const { effort, maxRuns } = run.tuning.coverage;
    const waiting = [...this.open];
    const takeAll = async (): Promise<void> => {
      for (let next; !run.isOver() && (next = waiting.shift());) {
        const [site, names] = next;
        const model = design.with(new Map([[site, design.sound.terms.true]]), names);
        const standings = await this.search(model, model.properties, { effort, stored, failFast: true });
        const failed = standings.findIndex(({ kind }) => kind === 'reached');
        const standing = standings[failed];
        if (standing?.kind === 'reached') this.notice(site, model.properties[failed], standing);
        else if (standings.every((each) => this.isClean(each))) this.clear(site, () => true);
      }
    };
    await Promise.all(Array.from({ length: maxRuns }, takeAll));
  }

  private async search(
    model: Model,
    properties: readonly Property[],
    options: Partial<VerifyOptions>,
  ): Promise<Standing[]> {
    const { run, pool } = this;
    const questions = questionsOf(model, properties, false);
    const { ledger, faults, stopped } = await verify(
      // Whether a fault leaves any step to be judged is of no concern.
      { ...questions, judged: undefined },
      { ...searchOptions(model, run), failFast: false, pool, ...options },
    );
    this.faults.push(...faults);
    if (stopped === 'interrupt') run.stop(stopped);
    return questions.properties.map((goals) => ledger.standing(goals));
  }

  private isClean(standing: Standing): boolean {
    const { bound = Infinity } = this.run.options;
    return standing.kind === 'unreachable' || (standing.kind === 'open' && standing.depth >= bound);
  }

  private notice(site: FaultSite, { name }: Property, { witness }: Extract<Standing, { kind: 'reached' }>): void {
    this.outcomes.set(site, { status: 'checked', by: name, depth: witness.trace.length - 1 });
    this.open.delete(site);
  }

  /** Some assertions hold in spite of a fault. */
  private clear(site: FaultSite, holds: (name: string) => boolean): void {
    const names = this.open.get(site)!;
    for (const name of names) if (holds(name)) names.delete(name);
    if (names.size > 0) return;
    this.outcomes.set(site, { status: 'unchecked' });
    this.open.delete(site);
  }
}
