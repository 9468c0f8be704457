// The polynomial of a word, over the gates of the words that it is computed from. Sums, products, shifts and choices are
// taken at their meaning, so all ways to order or to split them give the same polynomial.
import { parameters } from '../../base/parameters.js';
import type { Bits } from '../../ir/blast/circuits.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { fold } from '../../ir/terms/traverse.js';
import { addTerm, ONE, polynomialOfBits, productOf, sumOf, type BitPolynomial, type Monomials } from './polynomial.js';

export class WordPolynomials {
  private readonly polynomials = new Map<Term, BitPolynomial>();
  /** How many additions went into each; a product counts as many. */
  private readonly additions = new Map<Term, number>();

  constructor(
    private readonly terms: Terms,
    readonly monomials: Monomials,
    private readonly bitsOf: (term: Term) => Bits,
  ) {}

  /** Equal to the term modulo 2^width. */
  of(root: Term): BitPolynomial {
    return fold(
      root,
      this.polynomials,
      (term) => this.compute(term),
      (term) => this.partsOf(term),
    );
  }

  /** Its polynomial says more than an adder of two words does, on which SAT does well. */
  isCompound(term: Term): boolean {
    this.of(term);
    return this.additions.get(term)! > 1;
  }

  /** From now on the term stands for its bits. */
  close(term: Term): void {
    this.polynomials.set(term, this.ofBits(term));
    this.additions.set(term, 0);
  }

  /** The term as an integer, modulo 2^width for a width above its own. */
  extended(term: Term, width: number, isSigned = false): BitPolynomial | undefined {
    const half = 1n << BigInt(term.width - 1);
    const [least, modulus] = [isSigned ? -half : 0n, 2n * half];
    // Any choice of coefficients is congruent to the term. If its values all lie in the term's range, it is equal.
    const exact: BitPolynomial = new Map();
    let [low, high] = [0n, 0n];
    const polynomial = this.of(term);
    for (const [monomial, residue] of polynomial) {
      if (monomial === ONE) continue;
      const coefficient = residue > half || (isSigned && residue === half) ? residue - modulus : residue;
      addTerm(exact, monomial, coefficient, width);
      if (coefficient < 0n) low += coefficient;
      else high += coefficient;
    }
    const start = least + BigInt.asUintN(term.width, (polynomial.get(ONE) ?? 0n) + low - least);
    if (start + high - low >= least + modulus) return undefined;
    addTerm(exact, ONE, start - low, width);
    return exact;
  }

  private partsOf(term: Term): readonly Term[] {
    if (term.width === 1) return [];
    switch (term.operator) {
      case 'add':
      case 'sub':
      case 'mul':
      case 'not':
      case 'concat':
        return term.operands;
      case 'ite':
        return term.operands.slice(1);
      case 'extract':
        return term.low === 0 ? term.operands : [];
      default:
        return [];
    }
  }

  private compute(term: Term): BitPolynomial {
    const parts = this.partsOf(term);
    const counts = parts.map((part) => this.additions.get(part)!);
    const own = term.operator === 'mul' ? 2 : Number(term.operator === 'add' || term.operator === 'sub');
    const count = term.operator === 'ite' ? Math.max(0, ...counts) : counts.reduce((sum, each) => sum + each, own);
    const polynomial =
      parts.length > 0 && count > 0
        ? this.combine(
            term,
            parts.map((part) => this.polynomials.get(part)!),
          )
        : undefined;
    const isKept = polynomial && polynomial.size <= parameters.algebra.maxWordTerms;
    this.additions.set(term, isKept ? count : 0);
    return isKept ? polynomial : this.ofBits(term);
  }

  private combine(term: Term, [first, second]: readonly BitPolynomial[]): BitPolynomial | undefined {
    const { width, operator, operands } = term;
    const product = (left: BitPolynomial, right: BitPolynomial): BitPolynomial | undefined =>
      left.size * right.size <= 2 * parameters.algebra.maxWordTerms
        ? productOf(this.monomials, width, left, right)
        : undefined;
    switch (operator) {
      case 'add':
      case 'sub':
        return sumOf(width, [1n, first], [operator === 'add' ? 1n : -1n, second]);
      case 'mul':
        return product(first, second) ?? product(this.ofBits(operands[0]), this.ofBits(operands[1]));
      case 'not':
        return sumOf(width, [-1n, first], [-1n, new Map([[ONE, 1n]])]);
      case 'extract':
        return sumOf(width, [1n, first]);
      case 'ite': {
        const condition = polynomialOfBits(this.monomials, width, this.bitsOf(operands[0]));
        const change = product(condition, sumOf(width, [1n, first], [-1n, second]));
        return change && sumOf(width, [1n, second], [1n, change]);
      }
      default:
        return this.ofParts(term);
    }
  }

  private ofParts({ width, operands }: Term): BitPolynomial {
    const { terms } = this;
    const parts: [bigint, BitPolynomial][] = [];
    for (let [index, low] = [operands.length - 1, 0]; index >= 0; low += operands[index--].width) {
      const part = operands[index];
      const weight = 1n << BigInt(low);
      const isSignExtended = index === 1 && operands[0] === terms.replicate(terms.sign(part), operands[0].width);
      const signed = isSignExtended && this.extended(part, width, true);
      if (signed) return sumOf(width, ...parts, [weight, signed]);
      const value = index === 0 ? this.of(part) : this.extended(part, width);
      parts.push([weight, value ?? polynomialOfBits(this.monomials, width, this.bitsOf(part))]);
    }
    return sumOf(width, ...parts);
  }

  private ofBits(term: Term): BitPolynomial {
    return polynomialOfBits(this.monomials, term.width, this.bitsOf(term));
  }
}
