// Polynomials over the nodes of an AIG, with integer coefficients. A node is 0 or 1, so its square is itself.
import { spend } from '../../base/work.js';
import { TRUE } from '../../ir/aig/aig.js';
import type { Bits } from '../../ir/blast/circuits.js';

/** A set of nodes, by its number in a table of `Monomials`. */
export type Monomial = number;
export const ONE: Monomial = 0;

/** No coefficient is zero. */
export type BitPolynomial = Map<Monomial, bigint>;

/** Each monomial is its greatest node times an older monomial. */
export class Monomials {
  private readonly tops = [0];
  private readonly rests = [ONE];
  private readonly numbers = new Map<number, Monomial>();

  top(monomial: Monomial): number {
    return this.tops[monomial];
  }

  rest(monomial: Monomial): Monomial {
    return this.rests[monomial];
  }

  nodesOf(monomial: Monomial): number[] {
    const nodes = [];
    for (; monomial !== ONE; monomial = this.rests[monomial]) nodes.push(this.tops[monomial]);
    return nodes;
  }

  of(node: number): Monomial {
    return this.extended(ONE, node);
  }

  times(first: Monomial, second: Monomial): Monomial {
    if (first === ONE || first === second) return second;
    if (second === ONE) return first;
    const { tops, rests } = this;
    const top = Math.max(tops[first], tops[second]);
    return this.extended(
      this.times(tops[first] === top ? rests[first] : first, tops[second] === top ? rests[second] : second),
      top,
    );
  }

  private extended(rest: Monomial, top: number): Monomial {
    spend(60);
    const key = rest * 2 ** 26 + top;
    let monomial = this.numbers.get(key);
    if (monomial === undefined) {
      this.numbers.set(key, (monomial = this.tops.length));
      this.tops.push(top);
      this.rests.push(rest);
    }
    return monomial;
  }
}

/** Adds a term, modulo 2^width, and gives the change in the number of terms. */
export function addTerm(polynomial: BitPolynomial, monomial: Monomial, coefficient: bigint, width: number): number {
  spend(120);
  const { size } = polynomial;
  const sum = BigInt.asUintN(width, (polynomial.get(monomial) ?? 0n) + coefficient);
  if (sum === 0n) polynomial.delete(monomial);
  else polynomial.set(monomial, sum);
  return polynomial.size - size;
}

/** The sum of some polynomials, each with a factor, modulo 2^width. */
export function sumOf(
  width: number,
  ...parts: (readonly [factor: bigint, polynomial: BitPolynomial])[]
): BitPolynomial {
  const sum: BitPolynomial = new Map();
  for (const [factor, polynomial] of parts)
    for (const [monomial, coefficient] of polynomial) addTerm(sum, monomial, factor * coefficient, width);
  return sum;
}

export function productOf(
  monomials: Monomials,
  width: number,
  first: BitPolynomial,
  second: BitPolynomial,
): BitPolynomial {
  const product: BitPolynomial = new Map();
  for (const [one, factor] of first)
    for (const [other, coefficient] of second)
      addTerm(product, monomials.times(one, other), factor * coefficient, width);
  return product;
}

/** The number that `bits` spell, the least significant first, modulo 2^width. */
export function polynomialOfBits(monomials: Monomials, width: number, bits: Bits): BitPolynomial {
  const polynomial: BitPolynomial = new Map();
  bits.forEach((bit, position) => {
    const weight = 1n << BigInt(position);
    if (bit & 1) addTerm(polynomial, ONE, weight, width);
    if (bit > TRUE) addTerm(polynomial, monomials.of(bit >> 1), bit & 1 ? -weight : weight, width);
  });
  return polynomial;
}

export function polynomialOfConjunction(monomials: Monomials, width: number, edges: Bits): BitPolynomial {
  return edges.reduce(
    (product, edge) => productOf(monomials, width, product, polynomialOfBits(monomials, width, [edge])),
    new Map([[ONE, 1n]]),
  );
}

export function nodesIn(monomials: Monomials, polynomial: BitPolynomial): number[] {
  return [...new Set([...polynomial.keys()].flatMap((monomial) => monomials.nodesOf(monomial)))];
}
