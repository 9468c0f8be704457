// Proves that a polynomial over the nodes of a circuit is zero for all values of its inputs.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Aig, type Edge } from '../../ir/aig/aig.js';
import { findAdders } from './adders.js';
import { addTerm, Monomials, nodesIn, polynomialOfConjunction, type BitPolynomial } from './polynomial.js';
import { rewrite, type Replacement } from './rewriting.js';
import { GateSignatures } from './signatures.js';

export type IdentityAnswer =
  { readonly isZero: true } | { readonly isZero: false; readonly isOne: (input: Edge) => boolean };

export interface Claim {
  readonly monomials: Monomials;
  readonly polynomial: BitPolynomial;
  /** It counts modulo 2^width. */
  readonly width: number;
}

/** `copyOf` gives the edge in `window` of a node of the claim. Undefined where rewriting gives up. */
export function* decideIdentity(
  { monomials, polynomial, width }: Claim,
  window: Aig,
  copyOf: (node: number) => Edge,
  log?: Replacement[],
): Work<IdentityAnswer | undefined> {
  const local = new Monomials();
  const copy: BitPolynomial = new Map();
  for (const [monomial, coefficient] of polynomial) {
    for (const [each, value] of polynomialOfConjunction(local, width, monomials.nodesOf(monomial).map(copyOf)))
      addTerm(copy, each, coefficient * value, width);
    if (sliceIsOver()) yield;
  }
  if (copy.size === 0) return { isZero: true };
  const terms = [...copy].map(([monomial, coefficient]) => [local.nodesOf(monomial), coefficient] as const);
  const signatures = new GateSignatures(window);
  signatures.update();
  for (let lane = 0; lane < parameters.algebra.trials; lane++) {
    const isOne = (edge: Edge): boolean => ((signatures.word(edge, 0) >> lane) & 1) === 1;
    const value = terms.reduce(
      (sum, [factors, coefficient]) => (factors.every((node) => isOne(2 * node)) ? sum + coefficient : sum),
      0n,
    );
    spend(60 * terms.length);
    if (BigInt.asUintN(width, value) !== 0n) return { isZero: false, isOne };
  }
  const adders = yield* findAdders(window, signatures, nodesIn(local, copy));
  const rewriting = yield* rewrite(window, adders, terms, width, log);
  if (!rewriting?.witness) return rewriting && { isZero: true };
  const ones = new Set(rewriting.witness);
  return { isZero: false, isOne: (input) => ones.has(input >> 1) };
}
