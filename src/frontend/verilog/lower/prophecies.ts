// `$future_gclk` and its kin, as prophecy variables (Abadi and Lamport): a free input guesses the next value, and the
// next tick tells whether it was right. Every run has exactly one sequence of right guesses. So an assertion fails, and a
// cover is hit, once the tick after that has confirmed every guess so far; and an assumption also demands right guesses.
import { getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Lowered } from './checks.js';
import type { Lowering } from './lowering.js';
import type { Tick } from './clocks.js';

interface Prophecy {
  readonly guess: Term;
  readonly tick: Tick;
  /** This step shows that it was wrong. */
  readonly isRefuted: Term;
}

export class Prophecies {
  private readonly byOperand = new Map<string, Prophecy>();
  private readonly byCheck = new Map<Lowered, Set<Prophecy>>();
  /** The check that is being lowered. */
  reader?: Lowered;

  constructor(private readonly lowering: Lowering) {}

  /** What `operand` is at the next tick. */
  next(operand: Term, tick: Tick): Term {
    const { terms, draft, timing } = this.lowering;
    const prophecy = getOrMake(this.byOperand, `${operand.id} ${tick.level?.id} ${tick.enable.id}`, () => {
      const guess = draft.input('$future', operand.width);
      const stored = (value: Term): Term =>
        timing.register(
          '$future',
          value.width,
          tick,
          () => terms.zero(value.width),
          () => value,
        );
      return {
        guess,
        tick,
        isRefuted: timing.atTick(tick, terms.and(stored(terms.true), terms.ne(stored(guess), operand))),
      };
    });
    getOrMake(this.byCheck, this.reader!, () => new Set()).add(prophecy);
    return prophecy.guess;
  }

  /** Once every check is lowered. */
  confirm(): void {
    const { terms, draft, timing } = this.lowering;
    const earlier = (condition: Term): Term =>
      draft.state(
        '$future',
        terms.true,
        () => terms.false,
        (self) => terms.or(self, condition),
      );
    for (const [lowered, prophecies] of this.byCheck) {
      const isRefuted = terms.orAll([...prophecies].map((each) => each.isRefuted));
      if (lowered.check.verb === 'assume') {
        lowered.target = terms.or(lowered.target, isRefuted);
        continue;
      }
      const isRight = terms.not(terms.or(isRefuted, earlier(isRefuted)));
      const isConfirmed = terms.and(isRight, timing.atTick([...prophecies][0].tick, terms.true));
      lowered.target = terms.and(isConfirmed, earlier(lowered.target));
      lowered.trigger = terms.and(isConfirmed, earlier(lowered.trigger));
      lowered.recurring.forEach((term, index) => (lowered.recurring[index] = terms.and(isRight, term)));
    }
  }
}
