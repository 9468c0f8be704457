// Engines decide goals, and users ask about properties. One property may have several goals: its failure, the goals of
// its liveness monitors, its triggers, and the premises on which the whole model rests. The ledger records each
// checked verdict on a goal. From those it works out where each property stands, and which goals are still worth any
// work.
//
// A property fails as soon as one trace reaches its failure or closes its lasso. It is proved only when its safety
// goal, all premises and, for liveness, the lasso or one rung of k-liveness are proved. Otherwise it is clean up to
// the least depth of the goals that are missing. Under a bound that depth can earn exit 0, so only BMC on the
// unreduced design may set it.
import { appendTo, getOrMake } from '../base/maps.js';
import type { Proof } from '../ir/proof.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import type { CleanBound, Finding } from './exchange/messages.js';
import type { PropertyGoals, Questions } from './questions.js';

/** Checked on the unreduced design. */
export interface Witness extends Finding {
  readonly kind: 'reached';
  readonly goal: number;
  readonly trace: Trace;
}

/** Checked on the unreduced design. Putting the proof together takes time, so that waits until it is asked for. */
export interface Proved extends Finding {
  readonly kind: 'unreachable';
  readonly goal: number;
  readonly story?: readonly string[];
  proof(): Proof;
}

export type Verdict = Witness | Proved;

/** Where a property stands. Only certified verdicts go into it. */
export type Standing =
  /** `inLoop` is given for a lasso. No trace ends by step `cleanDepth`. */
  | { readonly kind: 'reached'; readonly witness: Witness; readonly inLoop?: Term; readonly cleanDepth?: number }
  | { readonly kind: 'unreachable'; readonly proofs: readonly Proved[]; readonly vacuity?: Proved }
  /** `depth` is -1 where no step is known to be clean. */
  | { readonly kind: 'open'; readonly depth: number; readonly engine?: string };

/** What has changed since the last review. */
export interface Review {
  readonly decided: readonly PropertyGoals[];
  /** The goals that have come to matter to a verdict, and those that have ceased to. */
  readonly opened: readonly number[];
  readonly closed: readonly number[];
}

/** Turns what is known of goals into what is known of properties, and into the goals that are still wanted. */
export class Ledger {
  /** The last step of the longest trace; -1 before the first. */
  deepestStep = -1;
  private readonly verdicts = new Map<number, Verdict>();
  private readonly bounds = new Map<number, CleanBound>();
  private readonly concerned = new Map<number, PropertyGoals[]>();
  /** The properties that news has come for. */
  private readonly changed: Set<PropertyGoals>;
  private readonly undecided: Set<PropertyGoals>;
  /** For each wanted goal, how many properties want it. */
  private readonly demand = new Map<number, number>();
  private readonly wants = new Map<PropertyGoals | 'judged', readonly number[]>();
  private readonly pressing = new Set<PropertyGoals>();
  private readonly waitingForTriggers = new Set<PropertyGoals>();

  constructor(
    readonly questions: Questions,
    private readonly bound: number,
  ) {
    this.changed = new Set(questions.properties);
    this.undecided = new Set(questions.properties);
    for (const each of questions.properties) {
      const { safety, liveness, vacuity } = each;
      for (const goal of [safety ?? [], liveness ? [liveness.lasso, ...liveness.rungs] : [], vacuity].flat())
        appendTo(this.concerned, goal, each);
    }
  }

  noteRun(lastStep: number): void {
    this.deepestStep = Math.max(this.deepestStep, lastStep);
  }

  record(news: Verdict | CleanBound): void {
    const { goal } = news;
    if (news.kind === 'reached') this.noteRun(news.trace.length - 1);
    if (news.kind !== 'clean') this.verdicts.set(goal, news);
    // Under a bound a clean depth can earn exit 0, so only BMC on the unreduced system counts.
    else if ((news.isConfirmed || this.bound === Infinity) && news.depth > this.depthOf(goal))
      this.bounds.set(goal, news);
    if (news.kind === 'clean' && news.depth < Math.min(this.bound, this.questions.horizon ?? Infinity)) return;
    const { premises, properties } = this.questions;
    for (const each of premises.includes(goal) ? properties : (this.concerned.get(goal) ?? [])) this.changed.add(each);
  }

  standing({ safety, liveness, vacuity }: PropertyGoals, premises = this.questions.premises): Standing {
    const { horizon, stepsAreCycles } = this.questions;
    const [failure, lasso] = [this.witness(safety), this.witness(liveness?.lasso)];
    if (failure) return { kind: 'reached', witness: failure, cleanDepth: this.depthOf(failure.goal) };
    if (lasso)
      return { kind: 'reached', witness: lasso, inLoop: liveness!.inLoop, cleanDepth: this.depthOf(lasso.goal) };

    const parts = [
      ...premises.filter((goal) => goal !== safety).map((goal) => [goal]),
      ...(safety === undefined ? [] : [[safety]]),
      ...(liveness ? [[liveness.lasso, ...liveness.rungs]] : []),
    ];
    const proofs = parts.map((alternatives) => this.firstProved(alternatives));
    if (proofs.every((proof) => proof !== undefined))
      return horizon === undefined
        ? { kind: 'unreachable', proofs, vacuity: this.firstProved(vacuity) }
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
    if (this.firstProved(vacuity) || vacuity.some((goal) => targets[goal] === system.terms.false)) return 'unreachable';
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

  /**
   * What the run still waits for, as of the last review: verdicts; only whether triggers can happen; only proofs past the
   * bound; or nothing.
   */
  get waitsFor(): 'verdicts' | 'triggers' | 'proofs' | 'nothing' {
    if (this.demand.size === 0 || this.judgedStep === 'none') return 'nothing';
    if (this.pressing.size > 0 || this.judgedStep === 'unknown') return 'verdicts';
    return this.waitingForTriggers.size > 0 ? 'triggers' : 'proofs';
  }

  /** It takes time only for the properties that news has come for. */
  review(): Review {
    const { demand } = this;
    const decided: PropertyGoals[] = [];
    const wasWanted = new Map<number, boolean>();
    const want = (who: PropertyGoals | 'judged', goals: readonly (number | undefined)[]): void => {
      const open = goals.filter((goal): goal is number => goal !== undefined && !this.verdicts.has(goal));
      for (const [list, change] of [
        [this.wants.get(who) ?? [], -1],
        [open, 1],
      ] as const) {
        for (const goal of list) {
          getOrMake(wasWanted, goal, () => demand.has(goal));
          if (demand.set(goal, (demand.get(goal) ?? 0) + change).get(goal) === 0) demand.delete(goal);
        }
      }
      this.wants.set(who, open);
    };
    want('judged', [this.questions.judged]);
    for (const each of this.changed) {
      want(each, this.wantedBy(each));
      if (this.undecided.has(each) && this.standing(each).kind !== 'open' && this.undecided.delete(each))
        decided.push(each);
    }
    this.changed.clear();
    const became = (isWanted: boolean): number[] =>
      [...wasWanted].filter(([goal, was]) => was !== isWanted && demand.has(goal) === isWanted).map(([goal]) => goal);
    return { decided, opened: became(true), closed: became(false) };
  }

  private wantedBy(each: PropertyGoals): (number | undefined)[] {
    const { safety, liveness, vacuity } = each;
    const standing = this.standing(each, []);
    const triggers =
      standing.kind === 'reached' || this.firstProved(vacuity)
        ? []
        : vacuity.filter((goal) => !this.verdicts.has(goal));
    const isOpen = standing.kind === 'open' && standing.depth < (this.questions.horizon ?? Infinity);
    this.pressing[isOpen && standing.depth < this.bound ? 'add' : 'delete'](each);
    this.waitingForTriggers[triggers.length > 0 ? 'add' : 'delete'](each);
    if (!isOpen) return triggers;
    if (!liveness || this.firstProved([liveness.lasso, ...liveness.rungs])) return [...triggers, safety];
    return [
      ...triggers,
      safety,
      liveness.lasso,
      liveness.overdue,
      liveness.rungs.find((rung) => !this.verdicts.has(rung)),
    ];
  }

  private depthOf(goal: number): number {
    return Math.min(this.bounds.get(goal)?.depth ?? -1, this.bound);
  }

  private witness(goal: number | undefined): Witness | undefined {
    const verdict = goal === undefined ? undefined : this.verdicts.get(goal);
    return verdict?.kind === 'reached' ? verdict : undefined;
  }

  private firstProved(goals: readonly number[]): Proved | undefined {
    return goals.map((goal) => this.verdicts.get(goal)).find((verdict) => verdict?.kind === 'unreachable');
  }
}
