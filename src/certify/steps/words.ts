// Steps by which a word equals its polynomial, one for each rule that the polynomial was made by.
import { getOrMake } from '../../base/maps.js';
import { FALSE, negate, type Edge } from '../../ir/aig/aig.js';
import type { Bits } from '../../ir/blast/circuits.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import { sumOf, type BitPolynomial, type Monomials } from '../../solvers/algebra/polynomial.js';
import type { Form, Part } from '../../solvers/algebra/word-polynomials.js';
import type { Fact, Premises } from './facts.js';
import type { GateSteps, Layer } from './gates.js';
import { Ring, type Equation, type Sum } from './ring.js';
import type { Statement } from './statement.js';

/** The graph whose nodes the polynomials are over. */
export interface WordGates {
  readonly layer: Layer;
  readonly monomials: Monomials;
  readonly bitsOf: (term: Term) => Bits;
  /** That a term is made of those bits. */
  readonly isBits: (term: Term) => Premises;
}

export class WordSteps {
  private readonly gates: GateSteps;
  private readonly rings = new Map<number, Ring>();
  private readonly known = new Map<Form, Fact>();

  constructor(
    private readonly statement: Statement,
    readonly graph: WordGates,
  ) {
    this.gates = graph.layer.gates;
  }

  ring(width: number): Ring {
    return getOrMake(this.rings, width, () => new Ring(this.gates, width));
  }

  sum(polynomial: BitPolynomial): Sum {
    const { layer, monomials } = this.graph;
    return [...polynomial].map(([monomial, coefficient]) => [
      monomials.nodesOf(monomial).map((node) => layer.at(2 * node)),
      coefficient,
    ]);
  }

  /** That a word has no 1 from the position on that its coefficients cannot reach. */
  bound(form: Form): Premises {
    const { term, polynomial } = form;
    return this.ring(term.width).bound(this.statement.nameOf(term), this.of(form)!, this.sum(polynomial), 0n);
  }

  /** That `constant`, which `premise` says is the low bits of a word, is its polynomial in that narrower ring. */
  lowBits(ring: Ring, constant: string, premise: Fact | undefined, form: Form): Fact {
    const sum = this.sum(sumOf(ring.width, [1n, form.polynomial]));
    return ring.combine(constant, ring.text(sum), () => [
      premise,
      this.of(form),
      ...ring.narrowing(sum, this.ring(form.term.width)),
    ]);
  }

  private readonly of = (form: Form): Fact | undefined =>
    isConstant(form.term) ? undefined : getOrMake(this.known, form, () => this.derive(form));

  private derive(form: Form): Fact {
    const { statement, graph } = this;
    const { term, operands } = form;
    const [ring, name, sum] = [this.ring(term.width), statement.nameOf(term), this.sum(form.polynomial)];
    if (form.additions === 0) return ring.spell(name, sum, this.bitsOf(term), () => graph.isBits(term));
    if (form.parts) return this.deriveFromParts(form, form.parts);
    const definition = statement.definition(term);
    if (term.operator === 'extract') return this.lowBits(ring, name, definition, operands[0]);

    const [first, second] = operands.map((operand) => statement.nameOf(operand.term));
    const restated = (value: string, premises: () => Premises = () => []): Fact =>
      this.gates.facts.show(`(= ${name} ${value})`, 'bits', () => [definition, ...premises()]);
    const from = (premises: Premises, products: [Equation, bigint][] = []): Fact =>
      ring.combine(name, ring.text(sum), () => [...premises, ...operands.map(this.of)], products);
    switch (term.operator) {
      case 'not':
        return from([restated(`(bvsub ${ring.number(-1n)} ${first})`)]);
      case 'mul':
        return from([definition], products(ring, this.sum(operands[0].polynomial), this.sum(operands[1].polynomial)));
      case 'ite': {
        const [select] = this.bitsOf(term.operands[0]);
        const selects = [select, negate(select)];
        const [ifTrue, ifFalse] = selects.map((edge) => ring.monomial([edge]));
        const choice = restated(`(bvadd (bvmul ${ifTrue} ${first}) (bvmul ${ifFalse} ${second}))`, () => [
          ...graph.isBits(term.operands[0]),
          ...selects.map((edge) => ring.definition([edge])),
        ]);
        const sign = select & 1 ? -1n : 1n;
        const change = sumOf(ring.width, [sign, operands[0].polynomial], [-sign, operands[1].polynomial]);
        const factor: Sum = select > 1 ? [[[select & ~1], 1n]] : [];
        return from([choice, ...selects.map(ring.complement)], products(ring, factor, this.sum(change)));
      }
      default:
        return from([definition]);
    }
  }

  /** Each part with a polynomial of its own is the low bits of a word as wide as the whole, whose other bits are known. */
  private deriveFromParts({ term, polynomial }: Form, parts: readonly Part[]): Fact {
    const { statement, graph } = this;
    const ring = this.ring(term.width);
    const otherBits = [...this.bitsOf(term)];
    const premises: (Fact | undefined)[] = [];
    const words = parts.map(({ form, low, polynomial: wide, range }) => {
      const narrow = this.ring(form.term.width);
      const signed = this.sum(wide).map(([edges, each]) => [edges, BigInt.asIntN(ring.width, each)] as const);
      const { name, definition } = this.gates.facts.word(ring.width, ring.text(signed));
      const least = range === 'signed' ? -(1n << BigInt(narrow.width - 1)) : 0n;
      otherBits.fill(FALSE, low, range === 'signed' ? ring.width : low + narrow.width);
      premises.push(
        narrow.combine(statement.nameOf(form.term), narrow.low(name), () => [
          definition,
          this.of(form),
          ...narrow.narrowing(this.sum(form.polynomial), ring),
        ]),
        ...(range ? ring.bound(name, definition, signed, least) : []),
      );
      return { name, weight: 1n << BigInt(low), value: definition };
    });
    const byBits = term.operands.filter((operand, index) => {
      const part = parts.find(({ form }) => form.term === operand);
      return !part || part.range === 'signed' || term.operands.indexOf(operand) !== index;
    });
    const all = (): Premises => [statement.definition(term), ...premises, ...byBits.flatMap(graph.isBits)];
    return ring.spell(statement.nameOf(term), this.sum(polynomial), otherBits, all, words);
  }

  private bitsOf(term: Term): Edge[] {
    return this.graph.bitsOf(term).map(this.graph.layer.at);
  }
}

/** What turns the products of the monomials of two sums into monomials. */
function products(ring: Ring, left: Sum, right: Sum): [Equation, bigint][] {
  return left.flatMap(([first, factor]) =>
    right.flatMap(([second, coefficient]): [Equation, bigint][] => {
      const isNeeded = first.length > 0 && second.length > 0 && BigInt.asUintN(ring.width, factor * coefficient) !== 0n;
      return isNeeded ? [[ring.product(first, second), factor * coefficient]] : [];
    }),
  );
}
