// A clock gate is an AND of the clock with latches that are open only while the clock is low, or an OR with latches
// that are open only while it is high. Either way the latches hold still whenever the gate could pass a change of
// theirs, so the gated clock rises exactly when the clock does and the latches' data, as sampled before that rise, let
// it through. That condition is an enable, and a design whose clocks are all gated copies of one needs no more than one
// step for each cycle. Gates in a chain of one kind are one wider gate.
import { getOrMake } from '../../../base/maps.js';
import { isVariable, type Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import { conjunctsOf, substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { Draft } from './draft.js';
import { isTimed, Resolver } from './resolver.js';

export interface Latch {
  readonly at: number;
  readonly enable: Term;
  readonly data: Term;
  /** What it holds while it is closed. */
  readonly stored: () => Term;
  /** Set where it is part of a gate. `mayStartClosed`: its first value can decide the first tick. */
  gating?: { readonly mayStartClosed: boolean };
}

export interface Gate {
  /** The level whose rise is gated, and the condition on which that passes. Both are terms of the draft. */
  readonly clock: Term;
  readonly enable: Term;
  readonly latches: readonly Latch[];
  readonly isOr: boolean;
}

export class ClockGates {
  /** Follows clocks as far as latches. */
  readonly tracer: Resolver;
  /** For each clock, the traced terms that are known not to read it. */
  private readonly unaffected = new Map<Term, Set<Term>>();

  constructor(
    private readonly draft: Draft,
    private readonly latches: ReadonlyMap<Term, Latch>,
  ) {
    this.tracer = new Resolver(draft, new Terms(), (term) => isTimed(draft, term) || latches.has(term));
  }

  /** The gate that makes a clock, if one does. */
  gateOf(level: Term): Gate | undefined {
    const { tracer } = this;
    const { terms } = tracer;
    const traced = tracer.resolve(level);
    for (const isOr of [false, true]) {
      // An OR is an AND of the inverted clock, with its output inverted.
      const parts = conjunctsOf(terms, isOr ? terms.not(traced) : traced);
      const held = parts.filter((part) => variablesOf([part]).every((leaf) => this.latchAt(leaf)));
      const [clock, other] = parts.filter((part) => !held.includes(part));
      if (!clock || other || held.length === 0) continue;
      const latches = variablesOf(held).map((leaf) => this.latchAt(leaf)!);
      // A latch may also be opened by the output of an earlier gate of the chain.
      const earlier = new Set([clock]);
      const holdsStill = (leaf: Term): boolean => {
        const { enable, data } = this.latchAt(leaf)!;
        const closed = conjunctsOf(terms, terms.not(tracer.resolve(enable)));
        return closed.includes(clock) && closed.every((part) => earlier.has(part)) && !this.reads(data, clock);
      };
      for (let count = 0; count < earlier.size;) {
        count = earlier.size;
        for (const part of held) if (!earlier.has(part) && variablesOf([part]).every(holdsStill)) earlier.add(part);
      }
      if (earlier.size < parts.length) continue;
      return {
        clock: tracer.restore(isOr ? terms.not(clock) : clock),
        enable: tracer.restore(terms.andAll(held)),
        latches,
        isOr,
      };
    }
    return undefined;
  }

  /** The level of a gated clock, from what its latches hold. Whenever one is open, its value does not get through. */
  pastLatches(level: Term): Term | undefined {
    const gate = this.gateOf(level);
    if (!gate) return undefined;
    const { terms } = this.draft;
    const clock = this.pastLatches(gate.clock) ?? gate.clock;
    const stored = variablesOf([gate.enable]).map((output) => [output, this.latches.get(output)!.stored()] as const);
    const enable = substitution(terms, stored)(gate.enable);
    return gate.isOr ? terms.or(clock, terms.not(enable)) : terms.and(clock, enable);
  }

  /** Whether a term of the draft changes with a traced clock, also through latches. */
  reads(root: Term, clock: Term): boolean {
    const bit = clock.operator === 'not' ? clock.operands[0] : clock;
    const unaffected = getOrMake(this.unaffected, bit, () => new Set());
    const found = new Set([this.tracer.resolve(root)]);
    for (const term of found) {
      if (unaffected.has(term)) continue;
      if (readsBit(term, bit)) return true;
      const latch = isVariable(term) ? this.latchAt(term) : undefined;
      for (const source of latch ? [latch.enable, latch.data].map((each) => this.tracer.resolve(each)) : term.operands)
        found.add(source);
    }
    for (const term of found) unaffected.add(term);
    return false;
  }

  private latchAt(leaf: Term): Latch | undefined {
    return this.latches.get(this.tracer.originOf(leaf));
  }
}

/** `term` is `bit`, or an operator on the whole vector that `bit` is a part of. */
const readsBit = (term: Term, bit: Term): boolean =>
  term === bit ||
  (bit.operator === 'extract' && term.operator !== 'extract' && term.operands.includes(bit.operands[0]));
