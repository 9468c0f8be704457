// A property with several clocks becomes one on the global clock, by the rewrite rules of Annex F.5.1: each Boolean
// waits for a tick of its own clock.
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { Property, Sequence, Window } from './formulas.js';

export interface Clocking<Leaf, Clock> {
  readonly terms: Terms;
  /** The clock that a part names or has flowed to it, if it is not that of the part around it. */
  clockOf(part: object): Clock | undefined;
  /** True in the steps where the clock ticks. */
  ticks(clock: Clock): Term;
  /** As a tick of that clock would sample it. */
  condition(leaf: Leaf, clock: Clock): Term;
  value(leaf: Leaf, clock: Clock): Term;
}

const [ZERO, ONE, ANY] = [
  { low: 0, high: 0 },
  { low: 1, high: 1 },
  { low: 0, high: Infinity },
];

export class ClockRewriter<Leaf, Local, Clock> {
  /** The clock of the first Boolean, which starts the attempts. */
  leading: Clock | undefined;
  /** That of the latest. */
  private latest: Clock | undefined;
  private readonly instances = new Map<object, Property<Term, Local>>();

  constructor(private readonly clocking: Clocking<Leaf, Clock>) {}

  property(part: Property<Leaf, Local>, outer: Clock): Property<Term, Local> {
    const { terms } = this.clocking;
    const clock = this.clocking.clockOf(part) ?? outer;
    const inner = (operand: Property<Leaf, Local>): Property<Term, Local> => this.property(operand, clock);
    const not = (operand: Property<Term, Local>): Property<Term, Local> => ({ kind: 'not', operand });
    const after = (antecedent: Sequence<Term, Local>, consequent: Property<Term, Local>): Property<Term, Local> => ({
      kind: 'implication',
      antecedent,
      delayed: false,
      consequent,
    });
    switch (part.kind) {
      case 'match':
        return { ...part, sequence: this.sequence(part.sequence, clock) };
      case 'not':
        return not(inner(part.operand));
      case 'and':
      case 'or':
      case 'iff':
      case 'implies':
        return { ...part, left: inner(part.left), right: inner(part.right) };
      case 'implication':
        return { ...part, antecedent: this.sequence(part.antecedent, clock), consequent: inner(part.consequent) };
      case 'if': {
        const tick = this.at(clock, terms.true);
        const condition = this.clocking.condition(part.condition, clock);
        return after(tick, {
          kind: 'if',
          condition,
          then: inner(part.then),
          otherwise: part.otherwise && inner(part.otherwise),
        });
      }
      case 'always':
      case 'eventually': {
        const { low, high } = part.window;
        const isAlways = part.kind === 'always';
        const ticks = this.ticks(clock, { low: low + 1, high: high + 1 });
        const weak = after(ticks, isAlways ? inner(part.operand) : not(inner(part.operand)));
        // The strong form also needs the clock to get there.
        const always: Property<Term, Local> =
          isAlways === part.strong
            ? {
                kind: 'and',
                left: weak,
                right: { kind: 'match', strong: true, sequence: this.ticks(clock, { low: high + 1, high: high + 1 }) },
              }
            : weak;
        return isAlways ? always : not(always);
      }
      case 'until': {
        this.leading ??= clock;
        const tick: Property<Term, Local> = {
          kind: 'match',
          strong: false,
          sequence: { kind: 'boolean', condition: this.clocking.ticks(clock) },
        };
        return {
          ...part,
          left: { kind: 'implies', left: tick, right: inner(part.left) },
          right: { kind: 'and', left: tick, right: inner(part.right) },
        };
      }
      case 'abort': {
        const sampled = this.clocking.condition(part.condition, clock);
        const condition = part.synchronous ? terms.and(this.clocking.ticks(clock), sampled) : sampled;
        return { ...part, synchronous: true, condition, operand: inner(part.operand) };
      }
      case 'instance': {
        if (this.instances.has(part)) return this.instances.get(part)!;
        const copy: Property<Term, Local> = { kind: 'instance', recursive: part.recursive };
        this.instances.set(part, copy);
        copy.body = inner(part.body!);
        return copy;
      }
    }
  }

  sequence(part: Sequence<Leaf, Local>, outer: Clock): Sequence<Term, Local> {
    const { clocking } = this;
    const { terms } = clocking;
    const clock = clocking.clockOf(part) ?? outer;
    const inner = (operand: Sequence<Leaf, Local>): Sequence<Term, Local> => this.sequence(operand, clock);
    switch (part.kind) {
      case 'boolean':
        return this.at(clock, clocking.condition(part.condition, clock));
      case 'delay': {
        const { low, high } = part.window;
        if (!part.left) return joined(high > 0 ? this.ticks(clock, part.window) : undefined, ONE, inner(part.right));
        const left = inner(part.left);
        const wait = high > 1 ? this.ticks(this.latest!, { low: Math.max(low - 1, 0), high: high - 1 }) : undefined;
        const right = inner(part.right);
        const [overlapping, later] = [joined(left, ZERO, right), joined(left, ONE, joined(wait, ONE, right))];
        return high === 0 ? overlapping : low > 0 ? later : { kind: 'either', left: overlapping, right: later };
      }
      case 'repeat':
      case 'firstMatch':
        return { ...part, operand: inner(part.operand) };
      case 'goto':
      case 'nonconsecutive': {
        const condition = clocking.condition(part.condition, clock);
        const miss: Sequence<Term, Local> = {
          kind: 'repeat',
          operand: this.at(clock, terms.not(condition)),
          window: ANY,
        };
        const hits: Sequence<Term, Local> = {
          kind: 'goto',
          condition: terms.and(clocking.ticks(clock), condition),
          window: part.window,
        };
        return part.kind === 'goto' ? hits : joined(hits, ONE, miss);
      }
      case 'either':
      case 'both':
      case 'intersect':
      case 'within':
        return { ...part, left: inner(part.left), right: inner(part.right) };
      case 'throughout': {
        const condition = terms.implies(clocking.ticks(clock), clocking.condition(part.condition, clock));
        return { ...part, condition, operand: inner(part.operand) };
      }
      case 'update': {
        const operand = inner(part.operand);
        return {
          ...part,
          operand,
          updates: part.updates.map(({ local, value }) => ({ local, value: clocking.value(value, this.latest!) })),
        };
      }
    }
  }

  /** `condition` at the first tick from now on. */
  private at(clock: Clock, condition: Term): Sequence<Term, Local> {
    const { terms } = this.clocking;
    const ticks = this.clocking.ticks(clock);
    this.leading ??= clock;
    this.latest = clock;
    const idle: Sequence<Term, Local> = {
      kind: 'repeat',
      operand: { kind: 'boolean', condition: terms.not(ticks) },
      window: ANY,
    };
    return joined(idle, ONE, { kind: 'boolean', condition: terms.and(ticks, condition) });
  }

  private ticks(clock: Clock, window: Window): Sequence<Term, Local> {
    return { kind: 'repeat', operand: this.at(clock, this.clocking.terms.true), window };
  }
}

function joined<Local>(
  left: Sequence<Term, Local> | undefined,
  window: Window,
  right: Sequence<Term, Local>,
): Sequence<Term, Local> {
  return left ? { kind: 'delay', left, window, right } : right;
}
