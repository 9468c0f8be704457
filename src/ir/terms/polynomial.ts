// A normal form for arithmetic modulo 2^width: sums and products that are equal by the ring laws become identical.
import { isConstant, isZero, type Term } from './term.js';
import type { Terms } from './terms.js';

interface Monomial {
  /** By id; empty for the constant part. */
  readonly factors: readonly Term[];
  readonly coefficient: bigint;
}

const MAX_MONOMIALS = 64;
const HIGHEST_DEGREE = 8;

const keyOf = (factors: readonly Term[]): string => factors.map((factor) => factor.id).join();

export class Polynomial {
  private constructor(
    readonly width: number,
    private readonly byFactors: ReadonlyMap<string, Monomial>,
  ) {}

  static of(width: number, monomials: Iterable<Monomial>): Polynomial {
    const byFactors = new Map<string, Monomial>();
    for (const { factors, coefficient } of monomials) {
      const key = keyOf(factors);
      const sum = BigInt.asUintN(width, coefficient + (byFactors.get(key)?.coefficient ?? 0n));
      if (sum === 0n) byFactors.delete(key);
      else byFactors.set(key, { factors, coefficient: sum });
    }
    return new Polynomial(width, byFactors);
  }

  /** The term as one factor, whatever is inside it. */
  static opaque(term: Term): Polynomial {
    return Polynomial.of(term.width, [
      isConstant(term) ? { factors: [], coefficient: term.value } : { factors: [term], coefficient: 1n },
    ]);
  }

  get monomials(): Monomial[] {
    return [...this.byFactors.values()];
  }

  /** Its value, where it has no factors. */
  get constant(): bigint | undefined {
    return this.byFactors.size === 0 ? 0n : this.byFactors.size === 1 ? this.byFactors.get('')?.coefficient : undefined;
  }

  scaled(scale: bigint): Polynomial {
    return Polynomial.of(
      this.width,
      this.monomials.map(({ factors, coefficient }) => ({ factors, coefficient: coefficient * scale })),
    );
  }

  plus(other: Polynomial): Polynomial {
    return Polynomial.of(this.width, [...this.monomials, ...other.monomials]);
  }

  minus(other: Polynomial): Polynomial {
    return this.plus(other.scaled(-1n));
  }

  times(other: Polynomial): Polynomial {
    const products = this.monomials.flatMap((left) =>
      other.monomials.map((right) => ({
        factors: [...left.factors, ...right.factors].sort((a, b) => a.id - b.id),
        coefficient: left.coefficient * right.coefficient,
      })),
    );
    return Polynomial.of(this.width, products);
  }

  get isModest(): boolean {
    return (
      this.byFactors.size <= MAX_MONOMIALS && this.monomials.every(({ factors }) => factors.length <= HIGHEST_DEGREE)
    );
  }

  /** Equal polynomials give the same term. */
  toTerm(terms: Terms): Term {
    const [added, subtracted] = this.sides(terms);
    return terms.sub(added, subtracted);
  }

  /** The condition that it is zero, the same for a polynomial and its negation. */
  isZero(terms: Terms): Term {
    const [newest] = this.ordered()
      .filter(({ factors }) => factors.length > 0)
      .slice(-1);
    const flip = newest !== undefined && BigInt.asIntN(this.width, newest.coefficient) < 0n;
    const [left, right] = (flip ? this.scaled(-1n) : this).sides(terms);
    return terms.eq(left, right);
  }

  private ordered(): Monomial[] {
    const rank = ({ factors }: Monomial): number => factors.at(-1)?.id ?? Infinity;
    return this.monomials.sort((a, b) => rank(a) - rank(b) || (keyOf(a.factors) < keyOf(b.factors) ? -1 : 1));
  }

  private sides(terms: Terms): [Term, Term] {
    const sides: [Term, Term] = [terms.zero(this.width), terms.zero(this.width)];
    for (const { factors, coefficient } of this.ordered()) {
      const negative = BigInt.asIntN(this.width, coefficient) < 0n;
      const size = terms.constant(this.width, negative ? -coefficient : coefficient);
      const product = [...factors, size].reduce((left, right) => terms.mul(left, right));
      sides[Number(negative)] = terms.add(sides[Number(negative)], product);
    }
    return sides;
  }
}

/** The factor of a left shift by a constant, which the rewriter has made a concatenation. */
function shiftedOperand({ operator, operands, width }: Term): Term | undefined {
  if (operator !== 'concat' || operands.length !== 2 || !isZero(operands[1])) return undefined;
  const [upper] = operands;
  return upper.operator === 'extract' && upper.low === 0 && upper.operands[0].width === width
    ? upper.operands[0]
    : undefined;
}

/** The operands that a term's polynomial is made from; undefined where the term is no arithmetic. */
export function ringOperands(term: Term): readonly Term[] | undefined {
  const { operator, operands, width } = term;
  if (operator === 'add' || operator === 'sub' || operator === 'mul' || (operator === 'not' && width > 1))
    return operands;
  const shifted = shiftedOperand(term);
  return shifted && [shifted];
}

/** The polynomial of an arithmetic term, from those of its `ringOperands`. */
export function combine(term: Term, [left, right]: readonly Polynomial[]): Polynomial {
  switch (term.operator) {
    case 'add':
      return left.plus(right);
    case 'sub':
      return left.minus(right);
    case 'mul':
      return left.times(right);
    case 'not':
      return Polynomial.of(term.width, [{ factors: [], coefficient: -1n }]).minus(left);
    default:
      return left.scaled(1n << BigInt(term.operands[1].width));
  }
}

/** The inverse of an odd number modulo 2^width, by Newton's iteration. */
export function oddInverse(value: bigint, width: number): bigint {
  let inverse = 1n;
  for (let exact = 1; exact < width; exact *= 2) inverse = BigInt.asUintN(width, inverse * (2n - value * inverse));
  return inverse;
}
