import { parameters } from '../../base/parameters.js';
import { Allowance, type Work } from '../../base/work.js';
import type { Term } from '../../ir/terms/term.js';
import type { Answer } from '../query/word-solver.js';

/** A coarser view of a query, which may refute it sooner than the gates. Its share of the time follows its record. */
export class Rival {
  /** In the last race that ended. */
  hasWon = false;
  private readonly allowance = new Allowance();
  /** The time that it had used at its last win, and since. */
  private credit = parameters.word.firstCredit;
  private fruitless = 0;

  constructor(
    /** It enters the race once the gates get turns this long. */
    readonly entry: number,
    readonly decide: (assumptions: readonly Term[]) => Work<Answer>,
    private readonly isFavoured = (): boolean => false,
    /** It has reason to expect an answer to the present query, whatever its record. */
    private readonly isPromising = (): boolean => false,
  ) {}

  /** Whether it starts the next race. */
  get leads(): boolean {
    return this.hasWon || (this.isFavoured() && this.fruitless < this.credit);
  }

  /** Its part of a turn in which the gates get so long. */
  *takeTurn(effort: number, work: Work<Answer>): Work<Answer | undefined> {
    const { allowance } = this;
    const share = this.isPromising()
      ? parameters.word.promisingShare
      : Math.max(parameters.word.minShare, Math.min(1, this.credit / this.fruitless));
    const granted = (allowance.effort = Math.min(allowance.effort, 0) + share * effort);
    const answer = yield* allowance.spendOn(work);
    this.fruitless += granted - allowance.effort;
    if (answer) this.hasWon = answer !== 'spurious';
    if (answer && this.hasWon) {
      this.credit += this.fruitless;
      this.fruitless = allowance.effort = 0;
    }
    return answer;
  }
}
