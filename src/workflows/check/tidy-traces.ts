// Makes traces short and quiet, within fixed amounts of work: so much for each trace, and so much for the whole run.
import { Allowance, type Work } from '../../base/work.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { inBackground } from '../../portfolio/background.js';
import { shorten, withoutDetours } from '../../portfolio/shorten.js';
import { quieted } from '../../report/quiet.js';
import type { Run } from './run.js';

export class TraceTidier {
  private readonly shortening: Allowance;
  private readonly quieting: Allowance;

  constructor(
    private readonly run: Run,
    private readonly system: TransitionSystem,
  ) {
    const { shortest, shorteningEffort } = run.options;
    const { allShorteningEffort, allQuietingEffort } = run.tuning.traces;
    this.shortening = new Allowance(shorteningEffort ?? (shortest ? Infinity : allShorteningEffort));
    this.quieting = new Allowance(allQuietingEffort);
  }

  async shortened(
    target: Term,
    trace: Trace,
    cleanDepth: number,
    isCover: boolean,
  ): Promise<{ trace: Trace; isShortest: boolean }> {
    const { system, shortening, run } = this;
    const { shorteningEffort, coverEffort, cuttingEffort, deepSteps, deepEffort } = run.tuning.traces;
    const forFailure = trace.length > deepSteps ? deepEffort : shorteningEffort;
    const effort = run.options.shortest ? Infinity : isCover ? coverEffort : forFailure;
    const shortest = await this.outOf(shortening, [effort], (own) =>
      own.spendOn(shorten(system, target, trace, cleanDepth)),
    );
    if (shortest || isCover) return { trace: shortest ?? trace, isShortest: shortest !== undefined };
    const shorter = await this.outOf(shortening, [cuttingEffort], (own) => withoutDetours(system, target, trace, own));
    return { trace: shorter ?? trace, isShortest: false };
  }

  async quieted(target: Term, trace: Trace): Promise<Trace> {
    const { quietingEffort, trialEffort } = this.run.tuning.traces;
    const work = (first: Allowance, trials: Allowance): Work<Trace> =>
      quieted(this.system, target, trace, first, trials);
    return (await this.outOf(this.quieting, [quietingEffort, trialEffort], work)) ?? trace;
  }

  /** Runs work with allowances of up to `efforts`, which `whole` pays for. The timeout ends it. */
  private async outOf<Result>(
    whole: Allowance,
    efforts: readonly number[],
    work: (...own: Allowance[]) => Work<Result>,
  ): Promise<Result | undefined> {
    if (whole.effort <= 0) return undefined;
    const own = efforts.map((effort) => new Allowance(Math.min(effort, whole.effort)));
    const granted = own.map(({ effort }) => effort);
    const result = await inBackground(this.run.tuned(work(...own)), this.run.isOver);
    if (whole.effort < Infinity) own.forEach(({ effort }, index) => (whole.effort -= granted[index] - effort));
    return result;
  }
}
