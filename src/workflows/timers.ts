import type { State } from '../ir/transition-system.js';
import type { Term } from '../ir/terms/term.js';
import type { Terms } from '../ir/terms/terms.js';

/** Registers that only watch the design. */
export class Timers {
  readonly states: State[] = [];
  private readonly counters = new Map<number, Term>();

  constructor(private readonly terms: Terms) {}

  /** True from step `step` on. */
  from(step: number): Term {
    const { terms, counters } = this;
    if (step <= 0) return terms.true;
    if (!counters.has(step)) {
      const width = step.toString(2).length;
      const variable = terms.variable(`$steps(${step})`, width);
      const done = terms.uge(variable, terms.constant(width, step));
      const next = terms.ite(done, variable, terms.add(variable, terms.constant(width, 1)));
      this.states.push({ variable, initial: terms.zero(width), next });
      counters.set(step, done);
    }
    return counters.get(step)!;
  }

  /** True `steps` after `event` was. */
  later(event: Term, steps: number, name: string): Term {
    const { terms } = this;
    let last = event;
    for (let step = 0; step < steps && event !== terms.false; step++) {
      this.states.push({ variable: terms.variable(`$late(${name})`, 1), initial: terms.false, next: last });
      last = this.states.at(-1)!.variable;
    }
    return last;
  }

  /** The value of the step before; arbitrary in step 0. */
  previous(term: Term, name: string): Term {
    this.states.push({ variable: this.terms.variable(`$previous(${name})`, term.width), next: term });
    return this.states.at(-1)!.variable;
  }
}
