import { getOrMake } from '../../../base/maps.js';
import { isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import { fold, postOrder, substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { Warn } from '../../errors.js';
import { once, type Draft, type Sort } from './draft.js';
import { Resolver } from './resolver.js';

/** An event that clocks something. */
export interface Tick {
  readonly at: number;
  /** It is the rise of this bit. Absent: every step. */
  readonly level?: Term;
  /** It is also the fall. */
  readonly bothEdges?: boolean;
  /** It counts only where this holds. */
  readonly enable: Term;
}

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
  /** The counters behind the clocks that have fixed periods. */
  readonly generators = new Set<Term>();
  /** True in step 0 alone. */
  readonly first: Term;
  readonly everyStep: Tick;

  private readonly terms: Terms;
  private readonly ticks = new Map<string, Tick>();
  private readonly used = new Set<Tick>();
  private readonly latchEnables: { enable: Term; at: number }[] = [];
  private readonly previousValues = new Map<Term, Term>();
  private readonly edges = new Map<Term, Term>();
  /** Follows clocks through ports and assignments. */
  private readonly tracer: Resolver;
  /** Its clock is tied to a constant. */
  isStopped = (_: Tick): boolean => false;

  constructor(private readonly draft: Draft) {
    const terms = (this.terms = draft.terms);
    this.tracer = new Resolver(draft, new Terms(), true);
    this.first = draft.state(
      '$first',
      terms.true,
      () => terms.true,
      () => terms.false,
    );
    this.everyStep = { at: 0, enable: terms.true };
  }

  tick(tick: Tick): Tick {
    const key = `${tick.level?.id} ${tick.bothEdges} ${tick.enable.id}`;
    return getOrMake(this.ticks, key, () => tick);
  }

  /** Only the ticks that clock something take part in the choice of the model. */
  use(tick: Tick): void {
    this.used.add(tick);
  }

  noteLatch(enable: Term, at: number): void {
    this.latchEnables.push({ enable, at });
  }

  /** Equal for ticks at the same edges. */
  identity({ level, bothEdges }: Tick): string {
    return level ? `${this.tracer.resolve(level).id} ${bothEdges ?? false}` : 'global';
  }

  /** Settles the model of time, once every process has been run. */
  decide(mode: 'auto' | 'single' | 'multi', note: Warn, warn: Warn, stopsConstants = mode !== 'single'): void {
    const traced = (tick: Tick): Term | undefined => tick.level && this.tracer.resolve(tick.level);
    const stuck = (tick: Tick): boolean => tick.level !== undefined && isConstant(traced(tick)!);
    const running = [...this.used].filter((tick) => tick !== this.everyStep && !stuck(tick));
    const distinct = [...new Map(running.map((tick) => [this.identity(tick), tick] as const).reverse()).values()].sort(
      (left, right) => left.at - right.at,
    );
    const sources = new Map(distinct.map((tick) => [tick, this.primarySource(traced(tick))]));
    for (const [tick, source] of sources) if (source) this.roots.push({ ...tick, enable: this.terms.true });
    this.findAwaited(distinct.filter((tick) => tick.level && !sources.get(tick)));

    const reason = mode === 'multi' ? undefined : this.whyNotSingle(distinct, sources);
    this.multi = mode === 'multi' || (mode === 'auto' && reason !== undefined);
    if (reason && mode === 'auto')
      note(reason.at, `${reason.why}, so each step is a tick of a global clock (--clocks multi)`);
    if (reason && mode === 'single')
      warn(reason.at, `${reason.why}, but --clocks single makes every process tick in every step`);
    if (!stopsConstants) return;
    this.isStopped = stuck;
    for (const tick of this.used) if (stuck(tick)) warn(tick.at, 'this clock is constant, so it never ticks');
  }

  isConstant(term: Term): boolean {
    return isConstant(this.tracer.resolve(term));
  }

  /** A clock that a register makes is not awaited, since the reset may well stop it. */
  private findAwaited(derived: readonly Tick[]): void {
    const leavesOf = (ticks: readonly Tick[]): Term[] =>
      variablesOf(ticks.map(({ level }) => this.tracer.resolve(level!)));
    const counted = new Set(leavesOf(this.roots));
    const origins = new Map(this.tracer.leaves.map(([origin, copy]) => [copy, origin]));
    const runsFreely = (leaf: Term): boolean =>
      !this.draft.roles.has(origins.get(leaf)!) || this.generators.has(origins.get(leaf)!);
    const own = derived.filter(
      (tick) => leavesOf([tick]).some(runsFreely) && !leavesOf([tick]).some((leaf) => counted.has(leaf)),
    );
    this.awaited.push(...this.roots, ...own.map((tick) => ({ ...tick, enable: this.terms.true })));
  }

  /** The bit of an input that a clock is, inverted or not. */
  private primarySource(clock: Term | undefined): Term | undefined {
    const bit = clock?.operator === 'not' ? clock.operands[0] : clock;
    let whole = bit?.operator === 'extract' ? bit.operands[0] : bit;
    if (whole?.operator === 'not') whole = whole.operands[0];
    const leaf = whole && isVariable(whole) ? this.tracer.leaves.find(([, copy]) => copy === whole) : undefined;
    return leaf && !this.draft.roles.has(leaf[0]) ? bit : undefined;
  }

  private whyNotSingle(
    distinct: readonly Tick[],
    sources: ReadonlyMap<Tick, Term | undefined>,
  ): { why: string; at: number } | undefined {
    const [tick, second] = distinct;
    if (second) return { why: 'this is a second clock or edge', at: second.at };
    if (!tick?.level) return undefined;
    const source = sources.get(tick);
    if (tick.bothEdges) return { why: 'both edges of this clock are used', at: tick.at };
    if (!source) return { why: 'this clock is not a primary input', at: tick.at };
    const reads = (term: Term): boolean =>
      term === source ||
      (source.operator === 'extract' && term.operator !== 'extract' && term.operands.includes(source.operands[0]));
    const visited = new Set<Term>();
    const latch = this.latchEnables.find(({ enable }) => {
      const fresh = postOrder([this.tracer.resolve(enable)], (term) => visited.has(term));
      for (const term of fresh) visited.add(term);
      return fresh.some(reads);
    });
    return latch && { why: 'the clock enables this latch', at: latch.at };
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
  ): Term {
    const { terms } = this;
    const split = once(() => {
      const live = updates().filter(({ tick }) => !this.isStopped(tick));
      const isLate = ({ tick }: Update): boolean => this.multi && tick.level !== undefined;
      return { late: live.filter(isLate), prompt: live.filter((update) => !isLate(update)) };
    });
    const state = this.draft.state(name, sort, initial, () =>
      split().prompt.reduce((value, { tick, next }) => next(value, (term) => term, tick.enable), settled()),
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

  /** The edge is seen in this step. Step 0 sees none. */
  edge({ level, bothEdges }: Tick): Term {
    const { terms } = this;
    const rises = (bit: Term): Term => {
      const traced = this.tracer.resolve(bit);
      let edge = this.edges.get(traced);
      if (!edge) {
        const now = this.pastLatches(traced) ?? bit;
        const before = this.draft.state(
          `$previous(${bit.name || 'clock'})`,
          bit,
          () => terms.true,
          () => now,
        );
        this.edges.set(traced, (edge = terms.and(now, terms.not(before))));
      }
      return edge;
    };
    return bothEdges ? terms.or(rises(level!), rises(terms.not(level!))) : rises(level!);
  }

  /**
   * A clock gate's latch is closed whenever the gate is open, so the gated clock does not depend on the enable of
   * the same step, which that clock may well change. Splitting on the latches' enables makes that plain, and so
   * removes a false loop. Returns the clock in terms of the draft, if it has become simpler.
   */
  private pastLatches(traced: Term): Term | undefined {
    const { terms, leaves } = this.tracer;
    const isBit = ({ operator, width }: Term): boolean =>
      width === 1 && (operator === 'variable' || operator === 'extract');
    const cone = new Set(postOrder([traced]));
    if (cone.size <= 2) return undefined;
    const enables = postOrder(this.latchEnables.map(({ enable }) => this.tracer.resolve(enable)));
    const bits = enables.filter((term) => cone.has(term) && isBit(term));
    let clock = traced;
    for (let before; before !== clock;) {
      before = clock;
      for (const bit of bits) {
        const [high, low] = [terms.true, terms.false].map((value) => substitution(terms, [[bit, value]])(clock));
        const split = terms.ite(bit, high, low);
        if (variablesOf([split]).length < variablesOf([clock]).length) clock = split;
      }
    }
    if (clock === traced) return undefined;
    const copies = new Map(leaves.map(([origin, copy]) => [copy, origin]));
    return fold(clock, copies, (term) =>
      isConstant(term)
        ? this.terms.constant(term.width, term.value)
        : this.terms.rebuild(
            term,
            term.operands.map((operand) => copies.get(operand)!),
          ),
    );
  }

  /** The value in the step before. It is only looked at where an edge is seen, so never in step 0. */
  private previous(term: Term): Term {
    if (isConstant(term)) return term;
    const zero = (): Term | undefined => (term.indexWidth > 0 ? undefined : this.terms.zero(term.width));
    const name = `$previous(${term.name || 'data'})`;
    return getOrMake(this.previousValues, term, () => this.draft.state(name, term, zero, () => term));
  }
}
