import { Aig, FALSE, negate, negateIf, TRUE, type Edge } from '../../ir/aig/aig.js';
import { Copier, supportOf } from '../../ir/aig/traverse.js';
import type { Term } from '../../ir/terms/term.js';
import { predicateOf } from './refinement/predicates.js';

export interface StateBit {
  readonly current: Edge;
  readonly next: Edge;
}

/** A Boolean system with one state bit for each predicate. Each of its three parts is a conjunction, and only grows. */
export class AbstractModel {
  readonly aig = new Aig();
  readonly bits = new Map<Term, StateBit>();
  initial: Edge[] = [];
  transition: Edge[] = [];
  /** What every concrete state meets. */
  consistency: Edge[] = [];

  get predicates(): Term[] {
    return [...this.bits.keys()];
  }

  add(predicate: Term): void {
    if (!this.bits.has(predicate)) this.bits.set(predicate, { current: this.aig.input(), next: this.aig.input() });
  }

  edgeOf(literal: Term, step: keyof StateBit): Edge {
    return negateIf(this.bits.get(predicateOf(literal))![step], literal.operator === 'not');
  }

  /** That these literals do not all hold. */
  clauseAgainst(current: readonly Term[], next: readonly Term[] = []): Edge {
    return negate(
      this.aig.andAll([
        ...current.map((each) => this.edgeOf(each, 'current')),
        ...next.map((each) => this.edgeOf(each, 'next')),
      ]),
    );
  }

  /** Edges over current values, moved to next values. */
  primed(edges: readonly Edge[]): Edge[] {
    const nextOf = new Map([...this.bits.values()].map(({ current, next }) => [current, next]));
    const copier = new Copier(this.aig, this.aig, (input) => nextOf.get(input) ?? this.aig.input());
    return edges.map((edge) => copier.copy(edge));
  }

  /** Drops a predicate with all that was learned about it. */
  forget(predicate: Term): void {
    const { current, next } = this.bits.get(predicate)!;
    for (const part of ['initial', 'transition', 'consistency'] as const)
      this[part] = this.partition(this[part], [current, next]).rest;
    this.bits.delete(predicate);
  }

  /** Drops a predicate and keeps what it implied about the others, by quantifying it away. */
  eliminate(predicate: Term): void {
    const { current, next } = this.bits.get(predicate)!;
    const related = this.partition(this.consistency, [current]).touched;
    this.initial = this.exists([...this.initial, ...related], [current]);
    this.transition = this.exists([...this.transition, ...related, ...this.primed(related)], [current, next]);
    this.consistency = this.exists(this.consistency, [current]);
    this.bits.delete(predicate);
  }

  private exists(conjuncts: readonly Edge[], inputs: readonly Edge[]): Edge[] {
    const { touched, rest } = this.partition(conjuncts, inputs);
    const quantified = inputs.reduce(
      (edge, input) => this.aig.or(...cofactors(this.aig, edge, input)),
      this.aig.andAll(touched),
    );
    return quantified === TRUE ? rest : [...rest, quantified];
  }

  private partition(conjuncts: readonly Edge[], inputs: readonly Edge[]): { touched: Edge[]; rest: Edge[] } {
    const touched = new Set(
      conjuncts.filter((edge) => supportOf(this.aig, [edge]).some((input) => inputs.includes(input))),
    );
    return { touched: [...touched], rest: conjuncts.filter((edge) => !touched.has(edge)) };
  }
}

/** An edge with one input false, and with it true. */
export function cofactors(aig: Aig, edge: Edge, input: Edge): [Edge, Edge] {
  const fixed = (value: Edge): Edge => new Copier(aig, aig, (each) => (each === input ? value : each)).copy(edge);
  return [fixed(FALSE), fixed(TRUE)];
}
