import type { Signal } from '../../../ir/model.js';
import type { State } from '../../../ir/transition-system.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { indexWidthFor } from '../execute/tables.js';
import type { Stretch } from './encoding.js';
import type { Location, Stop, Thread } from './exploration.js';

/** Which block runs in a step. */
export interface Schedule {
  readonly active: (location: Location) => Term;
  readonly cycleEnd: Term;
  readonly states: readonly State[];
  /** For properties of its own. */
  readonly stretches: readonly Stretch[];
}

export interface Move {
  readonly location: Location;
  readonly stop: Stop;
  readonly taken: Term;
}

/** The program counters. Each numbers its thread's locations; the number after them means that it is not running. */
export class Control {
  private readonly counters = new Map<Thread, Term>();
  private readonly numbers = new Map<Location, number>();

  constructor(
    private readonly terms: Terms,
    private readonly threads: readonly Thread[],
  ) {
    for (const thread of threads) {
      const { locations, name } = thread;
      const ends = threads.length > 1 || locations.some(({ block }) => block!.stops.some(({ to }) => !to));
      this.counters.set(thread, terms.variable(`${name}.$pc`, indexWidthFor(locations.length + Number(ends))));
      locations.forEach((location, number) => this.numbers.set(location, number));
    }
  }

  at(location: Location): Term {
    return this.terms.eq(this.counters.get(location.thread)!, this.codeOf(location.thread, location));
  }

  isIdle(thread: Thread): Term {
    const counter = this.counters.get(thread)!;
    return thread.locations.length < 2 ** counter.width
      ? this.terms.eq(counter, this.codeOf(thread))
      : this.terms.false;
  }

  get signals(): Signal[] {
    return [...this.counters.values()].map((term) => ({
      path: ['$program', ...term.name.split('.')],
      term,
      kind: 'register',
    }));
  }

  states(moves: readonly Move[]): State[] {
    const { terms } = this;
    const next = new Map(this.counters);
    for (const { location, stop, taken } of moves) {
      const go = (thread: Thread, to?: Location): unknown =>
        next.set(thread, terms.ite(taken, this.codeOf(thread, to), next.get(thread)!));
      go(location.thread, stop.to);
      for (const child of stop.to?.children ?? []) go(child, child.locations[0]);
      if (stop.instruction.kind === 'exit') for (const thread of this.threads) go(thread);
    }
    return [...this.counters].map(([thread, variable]) => ({
      variable,
      initial: this.codeOf(thread, thread.parent ? undefined : thread.locations[0]),
      next: next.get(thread),
    }));
  }

  private codeOf(thread: Thread, location?: Location): Term {
    return this.terms.constant(
      this.counters.get(thread)!.width,
      location ? this.numbers.get(location)! : thread.locations.length,
    );
  }
}
