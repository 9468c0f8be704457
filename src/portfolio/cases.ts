// `--split`: a goal is decided by one further goal for each value of an expression in the step that reaches it. A
// trace of a case is one of the goal. The proofs of all cases make one for the goal, once the checker has seen that
// the cases leave nothing out.
import type { Work } from '../base/work.js';
import { ProofChecker } from '../certify/proof-checker.js';
import { checkTrace } from '../certify/trace-checker.js';
import type { Proof } from '../ir/proof.js';
import { statesByVariable } from '../ir/transition-system.js';
import type { Proved, Verdict, Witness } from './ledger.js';
import type { CleanBound } from './exchange/messages.js';
import type { Questions } from './questions.js';

/** Stands between the ledger, which knows only whole goals, and the campaign, which searches only their cases. */
export class Cases {
  private readonly wholeOf = new Map<number, number>();
  private readonly proved = new Map<number, Proved>();
  private readonly bounds = new Map<number, CleanBound>();

  constructor(
    private readonly questions: Questions,
    private readonly bound: number,
    private readonly tell: (news: Verdict | CleanBound) => void,
    /** Runs work in the main thread, and then what that gives. */
    private readonly conclude: (engine: string, work: Work<() => void>) => void,
  ) {
    for (const [goal, cases] of questions.cases) for (const each of cases) this.wholeOf.set(each, goal);
  }

  /** The goals to search in place of these. */
  searched(goals: readonly number[]): number[] {
    return goals.flatMap((goal) => this.questions.cases.get(goal) ?? goal);
  }

  hear(news: Verdict | CleanBound): void {
    const goal = this.wholeOf.get(news.goal);
    if (goal === undefined) return this.tell(news);
    if (news.kind === 'reached') return this.conclude(news.engine, this.shortened(goal, news));
    if (news.kind === 'unreachable') this.proved.set(news.goal, news);
    else if ((news.isConfirmed || this.bound === Infinity) && news.depth > (this.bounds.get(news.goal)?.depth ?? -1))
      this.bounds.set(news.goal, news);
    const open = this.questions.cases.get(goal)!.filter((each) => !this.proved.has(each));
    if (open.length === 0 && news.kind === 'unreachable') return this.conclude(news.engine, this.joined(goal, news));
    const bounds = open.map((each) => this.bounds.get(each));
    if (bounds.length > 0 && bounds.every((each) => each !== undefined))
      this.tell({ ...bounds.reduce((least, each) => (each.depth < least.depth ? each : least)), goal });
  }

  /** The trace may have reached the goal earlier, in another case. */
  private *shortened(goal: number, witness: Witness): Work<() => void> {
    const { system, targets } = this.questions;
    const trace = yield* checkTrace(system, targets[goal], witness.trace);
    return () => this.tell({ ...witness, goal, trace });
  }

  private *joined(goal: number, { engine }: Proved): Work<() => void> {
    const { system, targets, cases } = this.questions;
    const parts = cases.get(goal)!.map((each) => this.proved.get(each)!);
    const lemmas = parts.map((part) => ({ invariant: system.terms.not(targets[part.goal]), depth: 0 }));
    const checker = new ProofChecker(system);
    checker.admit({ lemmas });
    yield* checker.check({ lemmas }, targets[goal]);
    const proof = (): Proof => {
      const proofs = parts.map((part) => part.proof());
      return {
        lemmas: [...new Set(proofs.flatMap((each, index) => [...each.lemmas, lemmas[index]]))],
        auxiliary: [...statesByVariable(proofs.flatMap(({ auxiliary = [] }) => auxiliary)).values()],
      };
    };
    const isReused = parts.every((part) => part.isReused);
    return () => this.tell({ kind: 'unreachable', goal, engine, statistics: { cases: parts.length }, isReused, proof });
  }
}
