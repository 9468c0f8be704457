// Steps that tie each term to its gates.
import { getOrMake } from '../../base/maps.js';
import type { Work } from '../../base/work.js';
import { Aig, negate, type Edge } from '../../ir/aig/aig.js';
import { Copier } from '../../ir/aig/traverse.js';
import type { Bits } from '../../ir/blast/circuits.js';
import { smtAnd } from '../../ir/terms/smt-lib.js';
import { isArray, isBit, isConstant, type Term } from '../../ir/terms/term.js';
import { postOrder } from '../../ir/terms/traverse.js';
import { decideIdentity } from '../../solvers/algebra/identity.js';
import { Monomials, polynomialOfBits, sumOf } from '../../solvers/algebra/polynomial.js';
import type { Replacement } from '../../solvers/algebra/rewriting.js';
import { WordPolynomials } from '../../solvers/algebra/word-polynomials.js';
import type { PlainBlaster } from '../../solvers/equivalence/plain-blaster.js';
import type { Fact, Premises } from './facts.js';
import { copyFacts, imagesOf, Layer, type GateSteps } from './gates.js';
import { showIdentity } from './identities.js';
import type { Statement } from './statement.js';
import { WordSteps } from './words.js';

export class BitSteps {
  private readonly known = new Map<Term, Fact>();

  constructor(
    private readonly statement: Statement,
    private readonly gates: GateSteps,
    private readonly blaster: PlainBlaster,
  ) {}

  /** That a term is made of the bits that the blaster gave it. */
  readonly of = (term: Term): Fact | undefined => {
    if (isConstant(term)) return undefined;
    const { gates, blaster } = this;
    return getOrMake(this.known, term, () => {
      const bits = blaster.bits(term);
      const equations = this.wordsOf(term).map((word, index) => {
        const own = bits.slice(index * term.width, (index + 1) * term.width);
        return `(= ${word} ${isBit(term) ? gates.nameOf(own[0]) : gates.vector(own)})`;
      });
      const method = [term, ...term.operands].some(isArray) ? 'words' : 'bits';
      return gates.facts.show(smtAnd(equations), method, () =>
        term.operator === 'mul' && blaster.opensProducts ? this.productPremises(term) : this.premisesOf(term),
      );
    });
  };

  /** That the gate of a condition is true. */
  truthOf(condition: Term): Premises {
    return [...this.statement.truthOf(condition), this.of(condition)];
  }

  private wordsOf(term: Term): string[] {
    const name = this.statement.nameOf(term);
    if (!isArray(term)) return [name];
    return Array.from(
      { length: 2 ** term.indexWidth },
      (_, index) => `(select ${name} (_ bv${index} ${term.indexWidth}))`,
    );
  }

  private premisesOf(term: Term): Premises {
    const { gates, blaster } = this;
    if (term.operator === 'variable' || term.operator === 'mul') {
      const words = this.wordsOf(term);
      return blaster.bits(term).map((bit, index) => {
        const [word, position] = [words[Math.floor(index / term.width)], index % term.width];
        return gates.define(bit, () => (isBit(term) ? word : `(= ((_ extract ${position} ${position}) ${word}) #b1)`));
      });
    }
    return this.gatePremises(term);
  }

  private gatePremises(term: Term): Premises {
    const { statement, gates, blaster } = this;
    const index = blaster.indices.get(term);
    return [
      ...blaster.gates.get(term)!.map(gates.definition),
      ...(index ? this.tablePremises(term, index) : [statement.definition(term), ...term.operands.map(this.of)]),
    ];
  }

  /** That the gates of a product multiply is one more identity. */
  private *productPremises(product: Term): Work<Premises> {
    const { statement, gates, blaster } = this;
    const [monomials, bitsOf] = [new Monomials(), (term: Term): Bits => blaster.bits(term)];
    const polynomials = new WordPolynomials(monomials, bitsOf);
    for (const factor of product.operands) polynomials.close(factor);
    const [form, bits, { width }] = [polynomials.of(product), bitsOf(product), product];
    const sides = [
      { bits, form, polynomial: form.polynomial },
      { bits, polynomial: polynomialOfBits(monomials, width, bits) },
    ] as const;

    const [window, origins, own] = [new Aig(), new Map<Edge, Edge>(), new Set(blaster.gates.get(product))];
    const copier = new Copier(gates.aig, window, () => window.input());
    for (const node of new Set(product.operands.flatMap(bitsOf).map((bit) => bit >> 1))) {
      if (node === 0 || own.has(node)) continue;
      copier.set(2 * node, window.input());
      origins.set(copier.copy(2 * node), 2 * node);
    }
    const copyOf = (edge: Edge): Edge => copier.copy(edge);
    const log: Replacement[] = [];
    const polynomial = sumOf(width, [1n, sides[0].polynomial], [-1n, sides[1].polynomial]);
    const verdict = yield* decideIdentity({ monomials, width, polynomial }, window, (node) => copyOf(2 * node), log);
    if (!verdict?.isZero || form.additions === 0) return this.gatePremises(product);

    const [from, to] = [new Layer(gates, gates.aig), new Layer(gates, window, (input) => origins.get(input)!)];
    const words = new WordSteps(statement, { layer: from, monomials, bitsOf, isBits: (term) => [this.of(term)] });
    const isCopied = copyFacts({ from, to, imageOf: imagesOf(copier) });
    return showIdentity(statement, words, { sides, width }, { layer: to, log, copyOf, isCopied });
  }

  /** A linear table is compared with its gates row by row. Its test for row 0 may be on the index's operands. */
  private tablePremises(table: Term, index: Term): Premises {
    const { statement, gates, blaster } = this;
    const isZero = statement.terms.eq(index, statement.terms.zero(index.width));
    const isIndirect = !isZero.operands.includes(index);
    const inner = postOrder([table], (term) => term === index || (isIndirect && term === isZero));
    const premises = [this.of(index), ...inner.map((term) => statement.definition(term))];
    if (!isIndirect || !inner.some(({ operands }) => operands.includes(isZero))) return premises;
    const [test, zeros] = [blaster.bit(isZero), blaster.bits(index).map(negate)];
    const agree = gates.facts.show(`(= ${gates.nameOf(test)} ${smtAnd(zeros.map(gates.nameOf))})`, 'bits', () =>
      gates.support([test, ...zeros], (aig, [first, ...rest]): Edge[] => [aig.xor(first, aig.andAll(rest))]),
    );
    return [...premises, this.of(isZero), agree];
  }
}
