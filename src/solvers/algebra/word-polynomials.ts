// The polynomial of a word, over the gates of the words that it is computed from. Sums, products, shifts and choices are
// taken at their meaning, so all ways to order or to split them give the same polynomial.
import { parameters } from '../../base/parameters.js';
import { FALSE } from '../../ir/aig/aig.js';
import type { Bits } from '../../ir/blast/circuits.js';
import type { Term } from '../../ir/terms/term.js';
import { fold } from '../../ir/terms/traverse.js';
import { addTerm, ONE, polynomialOfBits, productOf, sumOf, type BitPolynomial, type Monomials } from './polynomial.js';

/** A polynomial that equals a term modulo 2^width, and how it was found. */
export interface Form {
  readonly term: Term;
  readonly polynomial: BitPolynomial;
  /** How many additions went into it; a product counts as many. It is 0 where the term stands for its bits. */
  readonly additions: number;
  /** Those of its operands; for a choice, of its branches. */
  readonly operands: readonly Form[];
  /** The parts of a concatenation that do not stand for their bits. */
  readonly parts?: readonly Part[];
}

export interface Part {
  readonly form: Form;
  /** The position of its lowest bit. */
  readonly low: number;
  /** At the width of the whole. */
  readonly polynomial: BitPolynomial;
  /** The integers in which that polynomial stays. None for the top part, where an overflow is lost anyway. */
  readonly range?: 'unsigned' | 'signed';
}

type Derivation = Pick<Form, 'polynomial' | 'operands' | 'parts'>;

export class WordPolynomials {
  private readonly forms = new Map<Term, Form>();

  constructor(
    readonly monomials: Monomials,
    private readonly bitsOf: (term: Term) => Bits,
  ) {}

  of(root: Term): Form {
    return fold(
      root,
      this.forms,
      (term) => this.compute(term),
      (term) => this.partsOf(term),
    );
  }

  /** Its polynomial says more than an adder of two words does, on which SAT does well. */
  isCompound(term: Term): boolean {
    return this.of(term).additions > 1;
  }

  /** From now on the term stands for its bits. */
  close(term: Term): void {
    this.forms.set(term, this.ofBits(term));
  }

  /** The term as an integer, modulo 2^width for a width above its own. */
  private extended({ term, polynomial }: Form, width: number, isSigned: boolean): BitPolynomial | undefined {
    const half = 1n << BigInt(term.width - 1);
    const [least, modulus] = [isSigned ? -half : 0n, 2n * half];
    // Any choice of coefficients is congruent to the term. If its values all lie in the term's range, it is equal.
    const exact: BitPolynomial = new Map();
    let [low, high] = [0n, 0n];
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

  private compute(term: Term): Form {
    const operands = this.partsOf(term).map((part) => this.forms.get(part)!);
    const counts = operands.map(({ additions }) => additions);
    const own = term.operator === 'mul' ? term.width : Number(term.operator === 'add' || term.operator === 'sub');
    const additions = term.operator === 'ite' ? Math.max(0, ...counts) : counts.reduce((sum, each) => sum + each, own);
    const derivation = operands.length > 0 && additions > 0 ? this.combine(term, operands) : undefined;
    return derivation && derivation.polynomial.size <= parameters.algebra.maxWordTerms
      ? { term, additions, ...derivation }
      : this.ofBits(term);
  }

  private combine(term: Term, operands: readonly Form[]): Derivation | undefined {
    const { width, operator } = term;
    const [first, second] = operands.map(({ polynomial }) => polynomial);
    const product = (left: BitPolynomial, right: BitPolynomial): BitPolynomial | undefined =>
      left.size * right.size <= 2 * parameters.algebra.maxWordTerms
        ? productOf(this.monomials, width, left, right)
        : undefined;
    switch (operator) {
      case 'add':
      case 'sub':
        return { operands, polynomial: sumOf(width, [1n, first], [operator === 'add' ? 1n : -1n, second]) };
      case 'mul':
        for (const factors of [operands, term.operands.map((each) => this.ofBits(each))]) {
          const polynomial = product(factors[0].polynomial, factors[1].polynomial);
          if (polynomial) return { operands: factors, polynomial };
        }
        return undefined;
      case 'not':
        return { operands, polynomial: sumOf(width, [-1n, first], [-1n, new Map([[ONE, 1n]])]) };
      case 'extract':
        return { operands, polynomial: sumOf(width, [1n, first]) };
      case 'ite': {
        const condition = polynomialOfBits(this.monomials, width, this.bitsOf(term.operands[0]));
        const change = product(condition, sumOf(width, [1n, first], [-1n, second]));
        return change && { operands, polynomial: sumOf(width, [1n, second], [1n, change]) };
      }
      default:
        return this.ofParts(term, operands);
    }
  }

  private ofParts(term: Term, operands: readonly Form[]): Derivation {
    const { width } = term;
    const parts: Part[] = [];
    const otherBits = [...this.bitsOf(term)];
    for (let [index, low] = [operands.length - 1, 0]; index >= 0; low += operands[index--].term.width) {
      const form = operands[index];
      if (form.additions === 0) continue;
      const end = low + form.term.width;
      const isSignExtended = index === 1 && otherBits.slice(end).every((bit) => bit === otherBits[end - 1]);
      const signed = isSignExtended && this.extended(form, width, true);
      const polynomial = signed || (index === 0 ? form.polynomial : this.extended(form, width, false));
      if (!polynomial) continue;
      parts.push({ form, low, polynomial, range: signed ? 'signed' : index === 0 ? undefined : 'unsigned' });
      otherBits.fill(FALSE, low, signed ? width : end);
      if (signed) break;
    }
    const summands = parts.map(({ low, polynomial }) => [1n << BigInt(low), polynomial] as const);
    return {
      operands,
      parts,
      polynomial: sumOf(width, [1n, polynomialOfBits(this.monomials, width, otherBits)], ...summands),
    };
  }

  private ofBits(term: Term): Form {
    const polynomial = polynomialOfBits(this.monomials, term.width, this.bitsOf(term));
    return { term, polynomial, additions: 0, operands: [] };
  }
}
