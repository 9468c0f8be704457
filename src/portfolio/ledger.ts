import type { Term } from '../ir/terms/term.js';
import type { CleanBound, Verdict } from './messages.js';
import type { PropertyGoals, Questions } from './questions.js';

export type Witness = Extract<Verdict, { kind: 'reached' }>;
export type Refutation = Extract<Verdict, { kind: 'unreachable' }>;

/** Where a property stands. Only certified verdicts go into it. */
export type Standing =
  /** `inLoop` is given for a lasso. */
  | { readonly kind: 'reached'; readonly witness: Witness; readonly inLoop?: Term }
  | { readonly kind: 'unreachable'; readonly proofs: readonly Refutation[]; readonly vacuity?: Refutation }
  /** `depth` is -1 where no step is known to be clean. */
  | { readonly kind: 'open'; readonly depth: number; readonly engine?: string };

/** Turns what is known of goals into what is known of properties, and into the goals that are still wanted. */
export class Ledger {
  private readonly verdicts = new Map<number, Verdict>();
  private readonly bounds = new Map<number, CleanBound>();

  constructor(
    readonly questions: Questions,
    private readonly bound: number,
  ) {}

  record(news: Verdict | CleanBound): void {
    if (news.kind !== 'clean') this.verdicts.set(news.goal, news);
    // Under a bound a clean depth can earn exit 0, so only BMC on the unreduced system counts.
    else if ((news.isConfirmed || this.bound === Infinity) && news.depth > this.depthOf(news.goal))
      this.bounds.set(news.goal, news);
  }

  standing({ safety, liveness, vacuity }: PropertyGoals, premises = this.questions.premises): Standing {
    const { horizon, stepsAreCycles } = this.questions;
    const [failure, lasso] = [this.witness(safety), this.witness(liveness?.lasso)];
    if (failure) return { kind: 'reached', witness: failure };
    if (lasso) return { kind: 'reached', witness: lasso, inLoop: liveness!.inLoop };
    const parts = [
      ...premises.filter((goal) => goal !== safety).map((goal) => [goal]),
      ...(safety === undefined ? [] : [[safety]]),
      ...(liveness ? [[liveness.lasso, ...liveness.rungs]] : []),
    ];
    const proofs = parts.map((alternatives) => this.firstRefutation(alternatives));
    if (proofs.every((proof) => proof !== undefined))
      return horizon === undefined
        ? { kind: 'unreachable', proofs, vacuity: this.firstRefutation(vacuity) }
        : { kind: 'open', depth: horizon, engine: proofs.at(-1)!.engine };
    if (!stepsAreCycles) return { kind: 'open', depth: -1 };
    const [weakest] = parts
      .filter((_, index) => !proofs[index])
      .map(([goal]) => goal)
      .sort((a, b) => this.depthOf(a) - this.depthOf(b));
    return { kind: 'open', depth: this.depthOf(weakest), engine: this.bounds.get(weakest)?.engine };
  }

  /** Whether what a property waits for can happen. */
  trigger({ property, vacuity }: PropertyGoals): 'reached' | 'unreachable' | 'undecided' {
    const { system, targets } = this.questions;
    if (this.firstRefutation(vacuity) || vacuity.some((goal) => targets[goal] === system.terms.false))
      return 'unreachable';
    const isAsked = vacuity.length > 0 || (!property.trigger && this.judgedStep === 'exists');
    return isAsked && vacuity.every((goal) => this.witness(goal)) ? 'reached' : 'undecided';
  }

  /** Whether the assumptions allow a step that is judged. */
  get judgedStep(): 'exists' | 'none' | 'beyond-bound' | 'unknown' {
    const { judged } = this.questions;
    if (judged === undefined || this.witness(judged)) return 'exists';
    if (this.verdicts.has(judged)) return 'none';
    return this.depthOf(judged) >= this.bound ? 'beyond-bound' : 'unknown';
  }

  /** The goals that could still change a verdict, and whether the run must wait for any of them. */
  wanted(): { goals: Set<number>; isPressing: boolean } {
    const goals = new Set<number>();
    const want = (goal: number | undefined): void =>
      void (goal === undefined || this.verdicts.has(goal) || goals.add(goal));
    let isPressing = this.judgedStep === 'unknown';
    want(this.questions.judged);
    for (const each of this.questions.properties) {
      const standing = this.standing(each, []);
      if (standing.kind !== 'reached' && !this.firstRefutation(each.vacuity)) each.vacuity.forEach(want);
      if (standing.kind !== 'open' || standing.depth >= (this.questions.horizon ?? Infinity)) continue;
      isPressing ||= standing.depth < this.bound;
      want(each.safety);
      const { liveness } = each;
      if (!liveness || this.firstRefutation([liveness.lasso, ...liveness.rungs])) continue;
      want(liveness.lasso);
      want(liveness.rungs.find((rung) => !this.verdicts.has(rung)));
    }
    return { goals, isPressing };
  }

  private depthOf(goal: number): number {
    return Math.min(this.bounds.get(goal)?.depth ?? -1, this.bound);
  }

  private witness(goal: number | undefined): Witness | undefined {
    const verdict = goal === undefined ? undefined : this.verdicts.get(goal);
    return verdict?.kind === 'reached' ? verdict : undefined;
  }

  private firstRefutation(goals: readonly number[]): Refutation | undefined {
    return goals.map((goal) => this.verdicts.get(goal)).find((verdict) => verdict?.kind === 'unreachable');
  }
}
