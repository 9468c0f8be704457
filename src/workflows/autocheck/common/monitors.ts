import { getOrMake } from '../../../base/maps.js';
import type { RegisterClock } from '../../../frontend/verilog/watch/observations.js';
import type { Model } from '../../../ir/model.js';
import { bitLength, isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { State } from '../../../ir/transition-system.js';
import type { Netlist } from './netlist.js';

export interface ClockedMonitor {
  readonly value: Term;
  /** Says what it takes at a tick. */
  load(next: Term): void;
}

/** State that watches the design, and where a run stands with its resets. All terms are the Model's. */
export class Monitors {
  readonly inputs: Term[] = [];
  readonly states: State[] = [];
  readonly constraints: Term[] = [];
  /** The first reset is over, and was so in the step before. */
  readonly judged: Term;
  readonly wasJudged: Term;
  /** Each reset is active. */
  readonly resets: readonly Term[];
  /** No reset is active, or still on its way through a synchroniser. */
  readonly isCalm: Term;
  /** The first reset is over, and none has come again. */
  readonly isFirstRun: Term;
  /** A reset comes again in this step. */
  readonly returns: Term;
  private readonly terms: Terms;
  private readonly previousValues = new Map<Term, Term>();

  /** `returnsFor`: a reset may come again, and then lasts so many cycles. */
  constructor({ terms, judged = terms.true }: Model, netlist: Netlist, returnsFor?: number) {
    this.terms = terms;
    this.judged = judged;
    this.wasJudged = this.was(judged);
    this.resets = netlist.resets.map(netlist.inModel);
    const settled = [...netlist.relays].map(([{ value }, end]) => terms.eq(netlist.inModel(value), end));
    this.isCalm = terms.andAll([judged, terms.not(terms.orAll(this.resets)), ...settled]);
    const returning = returnsFor === undefined ? [] : this.resets;
    this.returns = terms.orAll(returning.map((reset) => terms.and(reset, this.was(terms.not(reset)))));
    this.isFirstRun = terms.and(judged, terms.not(this.hasHeld(this.returns)));
    // With several clocks a step is no cycle, and a reset that no clock sees does nothing.
    if (netlist.registers.every(({ clock }) => clock.ticks === terms.true))
      for (const reset of returning) this.hold(reset, returnsFor!);
  }

  input(name: string, width: number): Term {
    this.inputs.push(this.terms.variable(`$${name}`, width));
    return this.inputs.at(-1)!;
  }

  /** A state whose first value is `initial`, or else arbitrary. */
  state(name: string, like: Term, initial: Term | undefined, next: (self: Term) => Term): Term {
    const variable = this.terms.variableLike(like, `$${name}`);
    this.states.push({ variable, initial, next: next(variable) });
    return variable;
  }

  /** The value in the step before; arbitrary in step 0. */
  previous(term: Term): Term {
    return isConstant(term)
      ? term
      : getOrMake(this.previousValues, term, () => this.state(`previous(${term.name})`, term, undefined, () => term));
  }

  /** It held in the step before. */
  was(condition: Term): Term {
    return condition === this.terms.false ? condition : this.state('was', condition, this.terms.false, () => condition);
  }

  /** It holds, or has held in some step. */
  hasHeld(condition: Term): Term {
    const { terms } = this;
    return condition === terms.false
      ? condition
      : terms.or(
          condition,
          this.state('seen', condition, terms.false, (self) => terms.or(self, condition)),
        );
  }

  /** A register on a clock of the design. Where `shown` gives it another value, that is the one which lasts. */
  clocked(
    { edge, ticks = this.terms.true }: RegisterClock,
    like: Term,
    initial?: Term,
    shown = (stored: Term): Term => stored,
  ): ClockedMonitor {
    const { terms, states } = this;
    const loaded = terms.variableLike(like, `$monitor(${like.name})`);
    const load = (next: Term): void =>
      void states.push({ variable: loaded, initial, next: edge ? next : terms.ite(ticks, next, shown(loaded)) });
    if (!edge) return { value: shown(loaded), load };
    const held = this.state(`held(${like.name})`, like, initial, (self) => shown(terms.ite(edge, loaded, self)));
    return { value: shown(terms.ite(edge, loaded, held)), load };
  }

  /** The value at the clock's last tick; zero before the first. */
  atLastTick(clock: RegisterClock, term: Term): Term {
    const register = this.clocked(clock, term, this.terms.zero(term.width));
    register.load(term);
    return register.value;
  }

  /** A design may need all the cycles of its reset, so one that comes again has them too. */
  private hold(reset: Term, cycles: number): void {
    const { terms } = this;
    const number = (value: number): Term => terms.constant(bitLength(BigInt(cycles)), value);
    const rises = terms.and(reset, this.was(terms.not(reset)));
    const left = this.state('resetLeft', number(0), number(0), (self) =>
      terms.ite(rises, number(cycles - 1), terms.ite(terms.reduceOr(self), terms.sub(self, number(1)), self)),
    );
    this.constraints.push(terms.implies(terms.reduceOr(left), reset));
  }
}
