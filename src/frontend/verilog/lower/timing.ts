import { getOrMake } from '../../../base/maps.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { postOrder, substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { Warn } from '../../errors.js';
import type { AnnotatedTerms } from '../execute/annotated-terms.js';
import type { UnknownSource } from '../execute/machine.js';
import type { Piece } from '../execute/pieces.js';
import { ClockGates, type Gate, type Latch } from './clock-gates.js';
import { Clocks, NOWHERE, type Tick } from './clocks.js';
import { once, type Draft, type Sort } from './draft.js';

/** How a value changes at a tick: `next` maps the value before to the value after, reading others through `sample`. */
export interface Update {
  readonly tick: Tick;
  readonly next: (before: Term, sample: (term: Term) => Term, ticks: Term) => Term;
}

/**
 * The two models of time. With one clock, each step is a tick. With several, a step shows the design just after the
 * edges seen in it, and whatever an edge samples comes from the step before.
 */
export class Timing {
  multi = false;
  /** The edges of inputs that are used as clocks. */
  readonly roots: Tick[] = [];
  /** The ticks that a reset waits for: those, and the ticks of clocks that no such input feeds. */
  readonly awaited: Tick[] = [];
  /** True in step 0 alone. */
  readonly first: Term;
  readonly everyStep: Tick;
  readonly clocks: Clocks;

  private readonly terms: AnnotatedTerms;
  private readonly ticks = new Map<string, Tick>();
  private readonly used = new Set<Tick>();
  /** By the wire that stands for the output. */
  private readonly latches = new Map<Term, Latch>();
  /** The wires of the words that hold latches. */
  private readonly latched = new Set<Term>();
  /** What says that a clock ticks: edges, and the enables of gates. */
  readonly clockTerms = new Set<Term>();
  /** The states that only hold what an edge samples. */
  readonly samples = new Set<Term>();
  /** For each clock input that has been made a state, the input that it takes next. */
  readonly foreseen = new Map<Term, Term>();
  private readonly previousValues = new Map<Term, Term>();
  private readonly edges = new Map<Term, Term>();
  private readonly gates: ClockGates;
  /** Its clock is tied to a constant. */
  isStopped = (_: Tick): boolean => false;

  constructor(private readonly draft: Draft) {
    const terms = (this.terms = draft.terms);
    this.clocks = new Clocks(draft, this.latches);
    this.gates = new ClockGates(draft, this.latches);
    this.first = draft.state(
      '$first',
      terms.true,
      () => terms.true,
      () => terms.false,
    );
    this.everyStep = { at: NOWHERE, enable: terms.true };
  }

  tick(tick: Tick): Tick {
    const key = `${tick.level?.id} ${tick.bothEdges} ${tick.enable.id}`;
    return getOrMake(this.ticks, key, () => tick);
  }

  /** Only the ticks that clock something take part in the choice of the model. */
  use(tick: Tick): void {
    this.used.add(tick);
  }

  noteLatch(word: Term): void {
    this.latched.add(word);
  }

  /** The output of a latch. In a clock gate, with one clock, each step sees it open. */
  latch(
    name: string,
    { enable, term: data }: Piece,
    at: number,
    initial: () => Term | undefined,
    unset: UnknownSource,
  ): Term {
    const { terms, draft } = this;
    const latch: Latch = { at, enable, data, stored: once(() => draft.state(name, data, initial, () => value, unset)) };
    const define = (): Term => {
      if (latch.gating && !latch.gating.mayStartClosed) return data;
      const isOpen = latch.gating ? terms.not(terms.and(this.first, draft.input(`${name}$closed`, 1))) : enable;
      return terms.ite(isOpen, data, latch.stored());
    };
    const value: Term = draft.wire(name, data, { define });
    this.latches.set(value, latch);
    return value;
  }

  /** Settles the model of time, once every process has been run. */
  decide(mode: 'auto' | 'single' | 'multi', note: Warn, warn: Warn, asYosys = false): void {
    const { terms, clocks } = this;
    for (const word of this.latched) this.draft.definition(word);
    const finder = this.gates;
    const gates = new Map<Term, Gate>();
    for (const { level, bothEdges } of mode === 'multi' || asYosys ? [] : this.used) {
      const gate = level && !bothEdges && !gates.has(level) ? finder.gateOf(level) : undefined;
      if (gate) gates.set(level!, gate);
    }
    const ungated = (tick: Tick): Tick => ({
      ...tick,
      level: tick.level && (gates.get(tick.level)?.clock ?? tick.level),
    });
    const reason =
      mode === 'multi' ? undefined : clocks.whyNotSingle(finder, [...this.used].map(ungated), [...gates.values()]);
    this.multi = mode === 'multi' || (mode === 'auto' && reason !== undefined);
    if (reason && mode === 'auto')
      note(reason.at, `${reason.why}, so each step is a tick of a global clock (--clocks multi)`);
    if (reason && mode === 'single')
      warn(reason.at, `${reason.why}, but --clocks single makes every process tick in every step`);
    if (!this.multi) this.turnIntoEnables(gates);

    const distinct = clocks.distinct(this.multi ? [...this.used] : [...this.used].map(ungated));
    const isRoot = ({ level }: Tick): boolean => clocks.isPrimary(level);
    const alwaysEnabled = (tick: Tick): Tick => ({ ...tick, enable: terms.true });
    const derived = distinct.filter((tick) => tick.level && !isRoot(tick));
    this.roots.push(...distinct.filter(isRoot).map(alwaysEnabled));
    this.awaited.push(...this.roots, ...clocks.independent(derived, this.roots).map(alwaysEnabled));
    if (mode === 'single' && !asYosys) return;
    if (mode === 'single') clocks.requirePlainClocks(distinct);
    this.isStopped = ({ level }) => level !== undefined && clocks.isConstant(level);
    for (const tick of this.used) if (this.isStopped(tick)) warn(tick.at, 'this clock is constant, so it never ticks');
  }

  private turnIntoEnables(gates: ReadonlyMap<Term, Gate>): void {
    for (const { latches, enable, isOr } of gates.values()) {
      for (const latch of latches) latch.gating = { mayStartClosed: isOr };
      this.clockTerms.add(enable);
    }
    for (const tick of this.ticks.values()) {
      const gate = tick.level && gates.get(tick.level);
      if (gate) tick.enable = this.terms.and(tick.enable, gate.enable);
    }
  }

  /** A term whose meaning is given once the model of time is known. */
  deferred(name: string, sort: Sort, define: () => Term): Term {
    return this.draft.wire(name, sort, { define, timed: true });
  }

  /** `condition`, as sampled by a tick in this step; false where there is none. */
  atTick(tick: Tick, condition: Term): Term {
    const { terms } = this;
    this.use(tick);
    return this.deferred('$tick', condition, () => {
      const sampled = terms.and(tick.enable, condition);
      if (this.isStopped(tick)) return terms.false;
      return this.multi && tick.level ? terms.and(this.edge(tick), this.previous(sampled)) : sampled;
    });
  }

  /** What a tick in this step samples. */
  sampled({ level }: Tick, term: Term): Term {
    return this.deferred('$sampled', term, () => (this.multi && level ? this.previous(term) : term));
  }

  /**
   * The value that clocked storage has in a step, before any asynchronous control acts. `settled` gives the value
   * after that, which is the one that lasts.
   */
  storage(
    name: string,
    sort: Sort,
    initial: () => Term | undefined,
    updates: () => readonly Update[],
    settled: () => Term,
    unset?: UnknownSource,
  ): Term {
    const { terms } = this;
    const split = once(() => {
      const live = updates().filter(({ tick }) => !this.isStopped(tick));
      const isLate = ({ tick }: Update): boolean => this.multi && tick.level !== undefined && !this.comingEdge(tick);
      return { late: live.filter(isLate), prompt: live.filter((update) => !isLate(update)) };
    });
    const state = this.draft.state(
      name,
      sort,
      initial,
      () =>
        split().prompt.reduce(
          (value, { tick, next }) =>
            next(value, (term) => term, terms.and(this.comingEdge(tick) ?? terms.true, tick.enable)),
          settled(),
        ),
      unset,
    );
    return this.deferred(name, sort, () =>
      split().late.reduce(
        (value, { tick, next }) =>
          next(value, (term) => this.previous(term), terms.and(this.edge(tick), this.previous(tick.enable))),
        state,
      ),
    );
  }

  /** A register of a monitor. While `clear` holds, it is zero. */
  register(
    name: string,
    width: number,
    tick: Tick,
    initial: () => Term | undefined,
    next: () => Term,
    clear = this.terms.false,
  ): Term {
    const { terms } = this;
    this.use(tick);
    const update: Update = { tick, next: (before, sample, ticks) => terms.ite(ticks, sample(next()), before) };
    const value: Term = terms.ite(
      clear,
      terms.zero(width),
      this.storage(
        name,
        { width },
        initial,
        () => [update],
        () => value,
      ),
    );
    return value;
  }

  /** An input that takes a new value only just after a tick. */
  heldBetween(tick: Tick, input: Term): Term {
    const { terms, draft } = this;
    const held: Term = this.deferred(input.name, input, () => {
      const ticked = this.multi ? this.edge(tick) : this.previous(this.atTick(tick, terms.true));
      return terms.ite(
        terms.or(this.first, ticked),
        input,
        draft.state(
          `$previous(${input.name})`,
          input,
          () => terms.zero(input.width),
          () => held,
        ),
      );
    });
    return this.deferred(input.name, input, () => (this.multi || tick.enable !== terms.true ? held : input));
  }

  /** `condition` holds now, or has held in a step after the one that the last tick sampled. */
  sinceLastTick(tick: Tick, condition: Term): Term {
    const { terms } = this;
    return this.deferred('$since', condition, () => {
      if (tick.enable === terms.true && !(this.multi && tick.level)) return condition;
      const update: Update = { tick, next: (before, _, ticks) => terms.and(before, terms.not(ticks)) };
      const seen: Term = terms.or(
        condition,
        this.storage(
          '$since',
          condition,
          () => terms.false,
          () => [update],
          () => seen,
        ),
      );
      return seen;
    });
  }

  /**
   * Chooses the value of each clock input a step ahead. The runs are the same, but a register then knows whether the next
   * step brings its edge, and needs no second copy for what that edge samples. That halves the state.
   */
  foreseeClocks(): void {
    const { draft } = this;
    const { tracer } = this.clocks;
    for (const leaf of this.multi ? variablesOf(this.roots.map(({ level }) => tracer.resolve(level!))) : []) {
      const clock = tracer.originOf(leaf);
      const next = draft.input(`$next(${clock.name})`, clock.width);
      this.foreseen.set(clock, next);
      draft.roles.set(clock, { kind: 'state', initial: () => undefined, next: () => next });
    }
  }

  /** The next step sees the edge. Nothing where that is not known yet. */
  comingEdge({ level, bothEdges }: Tick): Term | undefined {
    const { terms, foreseen } = this;
    const { tracer } = this.clocks;
    if (!level || foreseen.size === 0) return undefined;
    const now = tracer.restore(tracer.resolve(level));
    if (!variablesOf([now]).every((leaf) => foreseen.has(leaf))) return undefined;
    const next = substitution(terms, foreseen)(now);
    return bothEdges ? terms.xor(now, next) : terms.and(terms.not(now), next);
  }

  /** The edge is seen in this step. Step 0 sees none. */
  edge({ level, bothEdges }: Tick): Term {
    const { terms } = this;
    const rises = (bit: Term): Term => {
      const traced = this.clocks.tracer.resolve(bit);
      let edge = this.edges.get(traced);
      if (!edge) {
        const now = this.gates.pastLatches(bit) ?? this.splitOnEnables(traced) ?? bit;
        const before = this.draft.state(
          `$previous(${bit.name || 'clock'})`,
          bit,
          () => terms.true,
          () => now,
        );
        edge = terms.and(now, terms.not(before));
        // A net that nothing drives, and that is used as a clock, is one all the same.
        if (this.clocks.isPrimary(bit)) edge = terms.annotate('known', edge);
        this.edges.set(traced, edge);
        this.clockTerms.add(edge);
      }
      return edge;
    };
    return bothEdges ? terms.or(rises(level!), rises(terms.not(level!))) : rises(level!);
  }

  /**
   * A gate of any shape has latches that are closed whenever it is open, so the gated clock does not depend on the
   * enable of the same step, which that clock may well change. Splitting on the latches' enables makes that plain, and
   * so removes a false loop. Returns the clock in terms of the draft, if it has become simpler.
   */
  private splitOnEnables(traced: Term): Term | undefined {
    const { terms } = this.clocks.tracer;
    const isNet = ({ operator, width }: Term): boolean =>
      width === 1 && (operator === 'variable' || operator === 'extract');
    const cone = new Set(postOrder([traced]));
    if (cone.size <= 2) return undefined;
    const enables = postOrder([...this.latches.values()].map(({ enable }) => this.clocks.tracer.resolve(enable)));
    const bits = enables.filter((term) => cone.has(term) && isNet(term));
    let clock = traced;
    for (let before; before !== clock;) {
      before = clock;
      for (const bit of bits) {
        const [high, low] = [terms.true, terms.false].map((value) => substitution(terms, [[bit, value]])(clock));
        const split = terms.ite(bit, high, low);
        if (variablesOf([split]).length < variablesOf([clock]).length) clock = split;
      }
    }
    return clock === traced ? undefined : this.clocks.tracer.restore(clock);
  }

  /** The value in the step before. It is only looked at where an edge is seen, so never in step 0. */
  private previous(term: Term): Term {
    if (isConstant(term)) return term;
    const zero = (): Term | undefined => (term.indexWidth > 0 ? undefined : this.terms.zero(term.width));
    const name = `$previous(${term.name || 'data'})`;
    const state = getOrMake(this.previousValues, term, () => this.draft.state(name, term, zero, () => term));
    this.samples.add(state);
    return state;
  }
}
