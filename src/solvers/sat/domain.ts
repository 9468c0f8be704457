// Which variables a query involves. A dormant variable costs a query nothing unless it is woken for it. That is sound
// when any assignment to the others can be extended to it, as for a gate outside the query's cone (rIC3's GipSAT).
import { grown } from '../../base/memory.js';
import { Value, type Var } from './literal.js';
import type { Propagator } from './propagator.js';

const enum Status {
  Awake,
  Asleep,
  Visiting,
  Eliminated,
}

export class Domain {
  /** How many variables are awake, visiting or assigned at the root. A trail of this size is a model. */
  size = 0;
  visitors = new Int32Array(0);
  visitorCount = 0;
  private statuses = new Uint8Array(0);
  private rootSeen = 0;

  constructor(private readonly state: Propagator) {}

  reserve(capacity: number): void {
    this.statuses = grown(this.statuses, capacity);
    this.visitors = grown(this.visitors, capacity);
  }

  add(variable: Var, dormant: boolean): void {
    this.size++;
    if (dormant) this.putToSleep(variable);
  }

  /** False if the variable was awake already. */
  wake(variable: Var, forGood: boolean): boolean {
    if (this.statuses[variable] !== Status.Asleep) return false;
    const { values } = this.state;
    if (values[2 * variable] === Value.Dormant) values[2 * variable] = values[2 * variable + 1] = Value.Open;
    this.statuses[variable] = forGood ? Status.Awake : Status.Visiting;
    if (!forGood) this.visitors[this.visitorCount++] = variable;
    this.size++;
    return true;
  }

  eliminate(variable: Var): void {
    this.putToSleep(variable);
    this.statuses[variable] = Status.Eliminated;
  }

  restore(variable: Var): void {
    this.statuses[variable] = Status.Asleep;
    this.wake(variable, true);
  }

  /** Counts the dormant variables that the root has implied since the last call. */
  countRoot(): void {
    for (const { trail, rootSize } = this.state; this.rootSeen < rootSize; this.rootSeen++) {
      const variable = trail[this.rootSeen] >> 1;
      if (this.statuses[variable] === Status.Asleep) this.size++;
      this.statuses[variable] = Status.Awake;
    }
  }

  /** To be called at the root. */
  dismissVisitors(): void {
    this.countRoot();
    const { visitors, statuses } = this;
    for (let index = this.visitorCount - 1; index >= 0; index--) {
      if (statuses[visitors[index]] === Status.Visiting) this.putToSleep(visitors[index]);
    }
    this.visitorCount = 0;
  }

  private putToSleep(variable: Var): void {
    this.statuses[variable] = Status.Asleep;
    this.state.values[2 * variable] = this.state.values[2 * variable + 1] = Value.Dormant;
    this.size--;
  }
}
