/** Circuits that run the automata of obligations.ts, with one bit for each obligation. */
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { findComponents } from '../../components.js';
import type { Circuit, Register } from './circuit.js';
import { MonitorError, type Property, type Sequence } from './formulas.js';
import { analyzeLocals, type Locals } from './locals.js';
import { deferralsOf, obligationsOf, topDown, updated } from './obligations.js';
import type { Automaton, Deferral, Demand, Junction, Obligation } from './obligations.js';

/** A run is accepted if `atTick` holds at infinitely many ticks, or `atRest` for ever once the clock has stopped. */
export interface Acceptance {
  readonly atTick: Term;
  readonly atRest: Term;
}

export interface Search {
  /** At this tick, some attempt is certain to be a witness. */
  readonly found: Term;
  /** An attempt that never ends is a witness. */
  readonly endless?: Acceptance;
}

export interface Enforcement {
  /** No attempt has failed at this tick. */
  readonly holds: Term;
  readonly fair?: Acceptance;
}

/** Looks for an attempt, begun at a tick where `start` holds, that satisfies `property` or, if not `positive`, fails it. */
export function search<Leaf, Local>(
  circuit: Circuit<Leaf, Local>,
  property: Property<Leaf, Local>,
  positive: boolean,
  start: Term,
  finite = false,
): Search {
  const { terms } = circuit;
  const automaton = obligationsOf(circuit, property, positive);
  const cyclic = cyclicObligations(automaton);
  const endless = !finite && cyclic.some(({ strong }) => !strong);
  const locals = analyzeLocals(terms, automaton, false);
  if (!endless && isLinear(automaton, locals))
    return { found: new Run(circuit, automaton, locals, start, true).discharged };

  // Only one attempt can be followed, so the monitor guesses which.
  const started = circuit.register('started', 1, true);
  const begins = terms.andAll([start, terms.not(started.value), circuit.choice()]);
  started.next = terms.or(started.value, begins);
  const run = new Run(circuit, automaton, locals, begins, false);
  const running = terms.orAll(run.bits.map(({ value }) => value));
  const pending = terms.orAll(run.bits.map(({ next }) => next));
  const found = terms.andAll([terms.or(begins, running), terms.not(run.violated), terms.not(pending)]);
  for (const bit of run.bits) bit.next = terms.and(bit.next, terms.not(run.violated));
  if (!endless) return { found };
  const { atTick, atRest } = run.acceptance(cyclic);
  return { found, endless: { atTick: terms.and(running, atTick), atRest: terms.and(running, atRest) } };
}

/** Makes every attempt that begins where `start` holds satisfy `property`. */
export function enforce<Leaf, Local>(
  circuit: Circuit<Leaf, Local>,
  property: Property<Leaf, Local>,
  start: Term,
): Enforcement {
  const automaton = obligationsOf(circuit, property, true);
  const cyclic = cyclicObligations(automaton);
  const run = new Run(circuit, automaton, analyzeLocals(circuit.terms, automaton, true), start, false);
  return {
    holds: circuit.terms.not(run.violated),
    fair: cyclic.some(({ strong }) => strong) ? run.acceptance(cyclic) : undefined,
  };
}

/** A match of `sequence`, begun at any tick, ends at this one. */
export function triggered<Leaf, Local>(circuit: Circuit<Leaf, Local>, sequence: Sequence<Leaf, Local>): Term {
  const automaton = obligationsOf(circuit, { kind: 'match', sequence, strong: true }, true);
  const locals = analyzeLocals(circuit.terms, automaton, true);
  return new Run(circuit, automaton, locals, circuit.terms.true, true).discharged;
}

/** No demand forks and no thread carries values, so all attempts can be followed at once, without guessing. */
function isLinear({ start, obligations }: Automaton, { live }: Locals): boolean {
  const demands = topDown([start, ...obligations.map(({ demand }) => demand)]);
  return (
    demands.every((demand) => demand.kind !== 'all' || demand.parts.length < 2) &&
    [...live.values()].every(({ size }) => size === 0)
  );
}

function cyclicObligations({ obligations }: Automaton): Obligation[] {
  const done = new Set<Obligation>();
  const result: Obligation[] = [];
  const successors = ({ demand }: Obligation): Obligation[] => deferralsOf(demand).map(({ obligation }) => obligation);
  for (const root of obligations) {
    findComponents(
      root,
      successors,
      (each) => done.has(each),
      (component, cyclic) => {
        for (const each of component) {
          done.add(each);
          if (cyclic) result.push(each);
          if (each.strong !== component[0].strong)
            throw new MonitorError('a recursive property cannot recur under a negation or a strong operator');
        }
      },
    );
  }
  return result;
}

type Source = readonly [active: Term, demand: Demand];

/** One tick of an automaton. If `everyWay`, each alternative is followed; otherwise one is chosen. */
class Run<Leaf, Local> {
  readonly bits: Register[];
  /** Some active demand cannot be met. */
  readonly violated: Term;
  /** Some active demand is met, and leaves nothing for later. */
  readonly discharged: Term;

  private readonly terms: Terms;
  private readonly active: Map<Obligation, Register>;
  private readonly demands = new Map<Obligation, Demand>();
  private readonly possible = new Map<Demand, Term>();
  private readonly done = new Map<Demand, Term>();
  private readonly choices = new Map<Junction, Term[]>();

  constructor(
    private readonly circuit: Circuit<Leaf, Local>,
    { start, obligations }: Automaton,
    locals: Locals,
    begins: Term,
    private readonly everyWay: boolean,
  ) {
    const terms = (this.terms = circuit.terms);
    this.active = new Map(obligations.map((obligation, index) => [obligation, circuit.register(`wait${index}`, 1)]));
    this.bits = [...this.active.values()];
    const common = new Map<Term, Register>();
    const stores = new Map(
      obligations.map((obligation) => [obligation, locals.shared ? common : new Map<Term, Register>()]),
    );
    for (const [obligation, store] of stores) {
      const live = [...locals.live.get(obligation)!];
      for (const local of live)
        if (!store.has(local)) store.set(local, circuit.register(local.name.split('.').at(-1)!, local.width));
      this.demands.set(
        obligation,
        updated(terms, obligation.demand, new Map(live.map((local) => [local, store.get(local)!.value]))),
      );
    }
    const sources: Source[] = [
      [begins, start],
      ...obligations.map((each): Source => [this.active.get(each)!.value, this.demands.get(each)!]),
    ];
    for (const demand of topDown(sources.map(([, each]) => each)).reverse()) this.judge(demand);
    this.violated = terms.orAll(
      sources.map(([active, demand]) => terms.and(active, terms.not(this.possible.get(demand)!))),
    );
    this.discharged = terms.orAll(sources.map(([active, demand]) => terms.and(active, this.done.get(demand)!)));

    for (const bit of this.bits) bit.next = terms.false;
    for (const [{ obligation, updates }, when] of this.propagate(sources)) {
      const bit = this.active.get(obligation)!;
      bit.next = terms.or(bit.next, when);
      for (const local of locals.live.get(obligation)!) {
        const register = stores.get(obligation)!.get(local)!;
        const value = updates.get(local) ?? local;
        if (value !== register.value) register.next = terms.ite(when, value, register.next);
      }
    }
  }

  /** The breakpoint construction: the strong obligations of one moment, and what comes of them, must all end. */
  acceptance(cyclic: readonly Obligation[]): Acceptance {
    const { terms } = this;
    const owed = new Map(
      cyclic.filter(({ strong }) => strong).map((each, index) => [each, this.circuit.register(`owed${index}`, 1)]),
    );
    const settled = terms.not(terms.orAll([...owed.values()].map(({ value }) => value)));
    const carried = new Map<Obligation, Term>();
    for (const [{ obligation }, when] of this.propagate(
      [...owed].map(([each, { value }]) => [value, this.demands.get(each)!]),
    )) {
      carried.set(obligation, terms.or(carried.get(obligation) ?? terms.false, when));
    }
    for (const [obligation, register] of owed)
      register.next = terms.and(
        this.active.get(obligation)!.next,
        terms.or(settled, carried.get(obligation) ?? terms.false),
      );
    const strong = [...this.active].filter(([obligation]) => obligation.strong);
    return { atTick: settled, atRest: terms.not(terms.orAll(strong.map(([, { value }]) => value))) };
  }

  private judge(demand: Demand): void {
    const { terms } = this;
    for (const [table, deferred] of [
      [this.possible, terms.true],
      [this.done, terms.false],
    ] as const) {
      if (demand.kind === 'next') table.set(demand, deferred);
      else
        table.set(
          demand,
          terms[demand.kind === 'all' ? 'andAll' : 'orAll']([
            demand.test,
            ...demand.parts.map((part) => table.get(part)!),
          ]),
        );
    }
  }

  /** The condition on which each deferral is made. */
  private propagate(sources: readonly Source[]): [Deferral, Term][] {
    const { terms } = this;
    const wanted = new Map<Demand, Term>();
    const want = (demand: Demand, when: Term): void =>
      void wanted.set(demand, terms.or(wanted.get(demand) ?? terms.false, when));
    for (const [active, demand] of sources) want(demand, active);
    const made: [Deferral, Term][] = [];
    for (const demand of topDown(sources.map(([, each]) => each))) {
      const when = wanted.get(demand)!;
      if (demand.kind === 'next') made.push([demand, when]);
      else if (demand.kind === 'all')
        for (const part of demand.parts) want(part, this.everyWay ? terms.and(when, demand.test) : when);
      else
        demand.parts.forEach((part, index) =>
          want(part, this.everyWay ? when : terms.and(when, this.choose(demand)[index])),
        );
    }
    return made;
  }

  /** Which part of an `any` is taken. A guess is spent only where two are possible and none is done with. */
  private choose(demand: Junction): Term[] {
    const { terms } = this;
    let taken = this.choices.get(demand);
    if (taken) return taken;
    const possible = demand.parts.map((part) => this.possible.get(part)!);
    let open = terms.not(this.done.get(demand)!);
    taken = possible.map((own, index) => {
      const others = terms.orAll(possible.slice(index + 1));
      const takes = terms.andAll([
        open,
        own,
        terms.and(own, others) === terms.false ? terms.true : terms.or(terms.not(others), this.circuit.choice()),
      ]);
      open = terms.and(open, terms.not(takes));
      return takes;
    });
    this.choices.set(demand, taken);
    return taken;
  }
}
