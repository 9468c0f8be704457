import { getOrMake } from '../../../base/maps.js';
import { isBit, isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import { fail } from '../../errors.js';
import type { ClockGates, Gate, Latch } from './clock-gates.js';
import type { Draft } from './draft.js';
import { isTimed, Resolver } from './resolver.js';

/** An event that clocks something. */
export interface Tick {
  readonly at: number;
  /** It is the rise of this bit. Absent: every step. */
  readonly level?: Term;
  /** It is also the fall. */
  readonly bothEdges?: boolean;
  /** It counts only where this holds. With one clock, that takes in its clock gates. */
  enable: Term;
}

/** The place of a tick that the source does not name. */
export const NOWHERE = 0;

/** Follows clocks through ports and assignments, to tell which are one, which are inputs and which are constant. */
export class Clocks {
  readonly tracer: Resolver;
  /** The counters behind the clocks that have fixed periods. */
  readonly generators = new Set<Term>();

  constructor(
    private readonly draft: Draft,
    private readonly latches: ReadonlyMap<Term, Latch>,
  ) {
    this.tracer = new Resolver(draft, new Terms(), (term) => isTimed(draft, term));
  }

  /** Equal for ticks at the same edges. */
  identity({ level, bothEdges }: Tick): string {
    return level ? `${this.tracer.resolve(level).id} ${bothEdges ?? false}` : 'global';
  }

  /** With one step for each cycle, SymbiYosys takes only clocks that are inputs, and only one edge of each. */
  requirePlainClocks(ticks: readonly Tick[]): void {
    const { tracer } = this;
    const levels = ticks.map(({ level }) => level && tracer.resolve(level));
    ticks.forEach(({ level, bothEdges, at }, index) => {
      if (level && !this.isPrimary(level)) fail(at, "this clock is not an input, which needs 'multiclock on'");
      if (level && (bothEdges || levels.slice(0, index).includes(tracer.terms.not(levels[index]!))))
        fail(at, "both edges of this clock are used, which needs 'multiclock on'");
    });
  }

  /** One tick for each clock that is not constant, in the order of the source. */
  distinct(ticks: readonly Tick[], tracer = this.tracer): Tick[] {
    const byClock = new Map<string, Tick>();
    for (const tick of ticks) {
      const level = tick.level && tracer.resolve(tick.level);
      const isIdle = level ? isConstant(level) : tick.at === NOWHERE;
      if (!isIdle) getOrMake(byClock, `${level?.id} ${tick.bothEdges ?? false}`, () => tick);
    }
    return [...byClock.values()].sort((left, right) => left.at - right.at);
  }

  isConstant(term: Term): boolean {
    return isConstant(this.tracer.resolve(term));
  }

  /** Those of `derived` that run freely and that no root feeds. A clock that a register makes may be stopped by a reset. */
  independent(derived: readonly Tick[], roots: readonly Tick[]): Tick[] {
    const leavesOf = (ticks: readonly Tick[]): Term[] =>
      variablesOf(ticks.map(({ level }) => this.tracer.resolve(level!)));
    const counted = new Set(leavesOf(roots));
    const runsFreely = (leaf: Term): boolean =>
      !this.draft.roles.has(this.tracer.originOf(leaf)) || this.generators.has(this.tracer.originOf(leaf));
    return derived.filter(
      (tick) => leavesOf([tick]).some(runsFreely) && !leavesOf([tick]).some((leaf) => counted.has(leaf)),
    );
  }

  /** The clock is a bit of an input, inverted or not. */
  isPrimary(level: Term | undefined, tracer = this.tracer): boolean {
    let clock = level && tracer.resolve(level);
    while (clock?.operator === 'not' || clock?.operator === 'extract') clock = clock.operands[0];
    return clock !== undefined && isVariable(clock) && !this.draft.roles.has(tracer.originOf(clock));
  }

  /** It is a clock that `--clock` fixes. */
  isGenerated(term: Term): boolean {
    const leaves = this.generators.size > 0 && isBit(term) ? variablesOf([this.tracer.resolve(term)]) : [];
    return leaves.length > 0 && leaves.every((leaf) => this.generators.has(this.tracer.originOf(leaf)));
  }

  /** Two terms are one net, or each other's inverse. */
  areOneNet(first: Term, second: Term): boolean {
    const [left, right] = [first, second].map((term) => this.tracer.resolve(term));
    return left === right || left === this.tracer.terms.not(right);
  }

  /** Why one step for each cycle cannot model these ticks, which `gates` have been taken off. */
  whyNotSingle(
    finder: ClockGates,
    ticks: readonly Tick[],
    gates: readonly Gate[],
  ): { why: string; at: number } | undefined {
    const [tick, second] = this.distinct(ticks, finder.tracer);
    if (second) return { why: 'this is a second clock or edge', at: second.at };
    if (!tick?.level) return undefined;
    if (tick.bothEdges) return { why: 'both edges of this clock are used', at: tick.at };
    if (!this.isPrimary(tick.level, finder.tracer)) return { why: 'this clock is not a primary input', at: tick.at };
    const gating = new Set(gates.flatMap(({ latches }) => latches));
    const clock = finder.tracer.resolve(tick.level);
    const latch = [...this.latches.values()].find((each) => !gating.has(each) && finder.reads(each.enable, clock));
    return latch && { why: 'the clock enables this latch', at: latch.at };
  }
}
