// Steps on polynomials modulo 2^width. Each monomial is a constant that is 1 where some gates are all true, and else 0.
// SAT shows small equations between such constants, and collecting terms shows that a large one is a sum of those.
import { getOrMake } from '../../base/maps.js';
import { FALSE, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { Bits } from '../../ir/blast/circuits.js';
import { smtAnd } from '../../ir/terms/smt-lib.js';
import type { Fact, Facts, Premises } from './facts.js';
import type { GateSteps } from './gates.js';

/** Its monomials are conjunctions of edges of the common graph. */
export type Sum = readonly (readonly [edges: readonly Edge[], coefficient: bigint])[];

/** A new constant is one side by its definition, and the other by a fact. */
export interface Equation {
  readonly constant: string;
  readonly definition: Fact;
  readonly other: string;
  readonly fact: Fact;
}

/** Terms that one step adds to a sum whose bound it keeps. */
const TERMS_IN_A_BOUND = 6;

export class Ring {
  private readonly facts: Facts;
  private readonly known = new Map<string, Fact>();
  private readonly products = new Map<string, Equation>();

  constructor(
    private readonly gates: GateSteps,
    readonly width: number,
  ) {
    this.facts = gates.facts;
  }

  number(value: bigint): string {
    return `(_ bv${BigInt.asUintN(this.width, value)} ${this.width})`;
  }

  monomial(edges: readonly Edge[]): string {
    const factors = factorsOf(edges);
    if (factors.length === 0 || factors[0] === FALSE) return this.number(factors.length === 0 ? 1n : 0n);
    return this.facts.declare(`m${this.width}_${factors.join('_')}`, `(_ BitVec ${this.width})`);
  }

  text(sum: Sum): string {
    return this.total(sum.map(([edges, coefficient]) => [this.monomial(edges), coefficient]));
  }

  total(terms: readonly (readonly [text: string, coefficient: bigint])[]): string {
    const parts = terms.flatMap(([text, coefficient]) => {
      const residue = BigInt.asUintN(this.width, coefficient);
      return residue === 0n ? [] : residue === 1n ? text : `(bvmul ${this.number(residue)} ${text})`;
    });
    return parts.length > 1 ? `(bvadd ${parts.join(' ')})` : (parts[0] ?? this.number(0n));
  }

  readonly definition = (edges: readonly Edge[]): Fact | undefined => {
    const factors = factorsOf(edges);
    if (factors.length === 0 || factors[0] === FALSE) return undefined;
    const value = (): string => `(ite ${smtAnd(factors.map(this.gates.nameOf))} ${this.number(1n)} ${this.number(0n)})`;
    return this.facts.define(this.monomial(factors), value);
  };

  definitions(sum: Sum): Premises {
    return sum.map(([edges]) => this.definition(edges));
  }

  /** That the monomial of a complemented edge is one less that of its node. */
  readonly complement = (edge: Edge): Fact | undefined => {
    if (!(edge & 1) || edge === TRUE) return undefined;
    const [own, other] = [[edge], [negate(edge)]];
    return this.once(`(= ${this.monomial(own)} (bvsub ${this.number(1n)} ${this.monomial(other)}))`, () =>
      [own, other].map(this.definition),
    );
  };

  /** That the monomials of a sum are the low bits of those in a wider ring. */
  narrowing(sum: Sum, wider: Ring): Premises {
    return sum.map(([edges]) => {
      if (wider === this || !this.definition(edges)) return undefined;
      const formula = `(= ${this.monomial(edges)} ${this.low(wider.monomial(edges))})`;
      return this.once(formula, () => [this.definition(edges), wider.definition(edges)]);
    });
  }

  low(word: string): string {
    return `((_ extract ${this.width - 1} 0) ${word})`;
  }

  /** That a sum with small coefficients is 0. Its negative terms change sides, which leaves SAT few bits to add. */
  zero(sum: Sum, premises: () => Premises): Equation {
    const side = (sign: bigint): string =>
      this.text(sum.flatMap(([edges, coefficient]) => (sign * coefficient > 0n ? [[edges, sign * coefficient]] : [])));
    return this.equation(side(1n), side(-1n), () => [...this.definitions(sum), ...premises()]);
  }

  /** That the product of two monomials is their conjunction. */
  product(first: readonly Edge[], second: readonly Edge[]): Equation {
    const all = [first, second, [...first, ...second]];
    const [left, right, both] = all.map((edges) => this.monomial(edges));
    const text = `(bvmul ${left} ${right})`;
    return getOrMake(this.products, text, () => this.equation(text, both, () => all.map(this.definition)));
  }

  /** That `constant` is `value`: once `substitutions` are made, the two differ by a combination of some equations. */
  combine(
    constant: string,
    value: string,
    substitutions: () => Premises,
    equations: readonly (readonly [Equation, coefficient: bigint])[] = [],
  ): Fact {
    const { facts } = this;
    if (equations.length === 0) return facts.show(`(= ${constant} ${value})`, 'ring', substitutions);
    const gaps = equations.map(
      ([each, coefficient]) => [`(bvsub ${each.constant} ${each.other})`, coefficient] as const,
    );
    const addsUp = facts.show(`(= ${constant} ${this.total([[value, 1n], ...gaps])})`, 'ring', () => [
      ...substitutions(),
      ...equations.map(([{ definition }]) => definition),
    ]);
    return this.combine(constant, value, () => [addsUp, ...equations.map(([{ fact }]) => fact)]);
  }

  /**
   * That `constant`, which `premises` say is made of `bits` and of some further words with their weights, is the
   * polynomial `sum`.
   */
  spell(
    constant: string,
    sum: Sum,
    bits: Bits,
    premises: () => Premises,
    words: readonly { name: string; weight: bigint; value: Fact }[] = [],
  ): Fact {
    const digits = bits
      .map((bit, position) => [[bit], 1n << BigInt(position)] as const)
      .filter(([[bit]]) => bit !== FALSE);
    const total = this.total([[this.text(digits), 1n], ...words.map(({ name, weight }) => [name, weight] as const)]);
    const byBits = this.facts.show(`(= ${constant} ${total})`, 'bits', () => [
      ...premises(),
      ...this.definitions(digits),
    ]);
    return this.combine(constant, this.text(sum), () => [
      byBits,
      ...bits.map(this.complement),
      ...words.map(({ value }) => value),
    ]);
  }

  /**
   * That `constant`, which `value` says is `sum`, is `least` plus a number that is no greater than the coefficients
   * allow. Those are integers here, and the bound must not overflow.
   */
  bound(constant: string, value: Fact, sum: Sum, least: bigint): Premises {
    const { facts } = this;
    const terms = sum.filter(([edges]) => edges.length > 0);
    const lowest = (some: Sum): bigint =>
      some.reduce((all, [edges, each]) => (each < 0n || edges.length === 0 ? all + each : all), 0n);
    let limit = BigInt.asUintN(this.width, lowest(sum) - least);
    let [partial, isBounded]: [string, Fact?] = [this.number(limit)];
    const definitions: Fact[] = [];
    for (let start = 0; start < terms.length; start += TERMS_IN_A_BOUND) {
      const some = terms.slice(start, start + TERMS_IN_A_BOUND);
      const { name, definition } = facts.word(
        this.width,
        `(bvadd ${partial} ${this.text([...some, [[], -lowest(some)]])})`,
      );
      limit += some.reduce((all, [, each]) => all + (each < 0n ? -each : each), 0n);
      const premises: Premises = [isBounded, definition, ...this.definitions(some)];
      [partial, isBounded] = [name, facts.show(`(bvule ${name} ${this.number(limit)})`, 'bits', () => premises)];
      definitions.push(definition);
    }
    return [
      isBounded,
      this.combine(constant, `(bvadd ${partial} ${this.number(least)})`, () => [value, ...definitions]),
    ];
  }

  private equation(left: string, other: string, premises: () => Premises): Equation {
    const { name, definition } = this.facts.word(this.width, left);
    const fact = this.facts.show(`(= ${name} ${other})`, 'bits', () => [definition, ...premises()]);
    return { constant: name, definition, other, fact };
  }

  private once(formula: string, premises: () => Premises): Fact {
    return getOrMake(this.known, formula, () => this.facts.show(formula, 'bits', premises));
  }
}

const factorsOf = (edges: readonly Edge[]): Edge[] =>
  [...new Set(edges)].filter((edge) => edge !== TRUE).sort((a, b) => a - b);
