// One bus on the ports of the top module. Each rule binds the side that drives some port: the design is checked against
// its rules, and the world is assumed to keep its own.

import type { Port, RegisterClock } from '../../../frontend/verilog/watch/observations.js';
import { isArray, isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import type { Candidates } from '../common/candidates.js';

const COUNTER_BITS = 4;

/** A port's name in lower case, without what only marks its direction. */
export const stemOf = (name: string): string => name.toLowerCase().replace(/^[io]_|_[io]$|_(in|out)$/, '');

/** All terms are the Model's. */
export class Bus {
  readonly terms: Terms;
  readonly clock: RegisterClock;
  /** Some count is past what is kept, so no more can be said of it. */
  private lostCount: Term;

  constructor(
    readonly candidates: Candidates,
    readonly protocol: string,
    readonly ports: readonly Port[],
  ) {
    const { terms, netlist } = candidates;
    this.terms = terms;
    this.lostCount = terms.false;
    const drivers = netlist.registersIn(ports.map(({ term }) => netlist.afterReset(term)));
    const readers = ports.flatMap(({ term, isInput }) =>
      isInput ? variablesOf([term]).flatMap((each) => netlist.readersOf(each)) : [],
    );
    this.clock = [...drivers, ...readers].find(({ value }) => !isArray(value))?.clock ?? { domain: '' };
  }

  /** A port that is not there reads as `absent`. */
  valueOf(port: Port | undefined, absent = this.terms.false): Term {
    return port ? this.candidates.netlist.inModel(port.term) : absent;
  }

  /** It held at the last tick, and there has been no reset since. */
  was(condition: Term): Term {
    const {
      terms,
      candidates: { monitors },
    } = this;
    const flag = monitors.clocked(this.clock, terms.true, terms.false, (stored) => terms.and(monitors.isCalm, stored));
    flag.load(terms.and(monitors.isCalm, condition));
    return flag.value;
  }

  isStable(value: Term): Term {
    return isConstant(value)
      ? this.terms.true
      : this.terms.eq(value, this.candidates.monitors.atLastTick(this.clock, value));
  }

  /** Whether, at the ticks so far, `opens` has held more often than `closes`. `clear` starts the count again. */
  isOutstanding(opens: Term, closes: Term, clear = this.terms.false): Term {
    const {
      terms,
      candidates: { monitors },
    } = this;
    const zero = terms.zero(COUNTER_BITS);
    const count = monitors.clocked(this.clock, zero, zero, (stored) => terms.ite(monitors.isCalm, stored, zero));
    const [up, down] = [opens, terms.and(closes, terms.or(opens, terms.reduceOr(count.value)))].map((bit) =>
      terms.resize(bit, COUNTER_BITS),
    );
    count.load(
      terms.ite(terms.or(clear, terms.not(monitors.isCalm)), zero, terms.sub(terms.add(count.value, up), down)),
    );
    this.lostCount = terms.or(this.lostCount, monitors.hasHeld(terms.reduceAnd(count.value)));
    return terms.reduceOr(count.value);
  }

  /** The driver of `port` never lets `broken` hold. `fault` says what it would do. */
  forbid(port: Port, check: 'handshake' | 'protocol', part: string, fault: string, broken: Term): void {
    const { terms, candidates } = this;
    const {
      monitors,
      design: { model },
    } = candidates;
    const { name, location } = port;
    const counted = terms.and(broken, terms.not(this.lostCount));
    if (port.isInput)
      candidates.assumptions.push({
        name: `${model.top}.${check}.${name}.${part}`,
        location,
        holds: terms.not(terms.and(monitors.isCalm, counted)),
      });
    else
      candidates.add(check, { scope: [model.top], subject: name, location }, terms.and(monitors.isFirstRun, counted), {
        part,
        detail: `${fault} (${this.protocol})`,
      }).family = `${check} ${this.ports[0].name}`;
  }
}
