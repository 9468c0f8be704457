// Proves by algebra that words are equal, where simulation says so: the two sides of an equation, or a sum of the one
// side and the gates that compute it on the other.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { FALSE, negateIf, TRUE, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import { coneOf } from '../../ir/aig/traverse.js';
import type { Bits } from '../../ir/blast/circuits.js';
import { bitLength, isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { decideIdentity } from '../algebra/identity.js';
import { Monomials, nodesIn, polynomialOfBits, sumOf, type BitPolynomial } from '../algebra/polynomial.js';
import { WordPolynomials } from '../algebra/word-polynomials.js';
import type { GateSweeper } from './gate-sweeper.js';
import { Window } from './window.js';

export class Arithmetic {
  /** How many words it has proved equal. */
  proofs = 0;
  private readonly monomials = new Monomials();
  private readonly polynomials: WordPolynomials;
  private readonly tried = new Set<Term>();

  constructor(
    terms: Terms,
    private readonly sweeper: GateSweeper,
    private readonly bitsOf: (term: Term) => Bits,
    /** Told when simulation has found something that is worth the work. */
    private readonly onCandidate: () => void,
  ) {
    this.polynomials = new WordPolynomials(terms, this.monomials, bitsOf);
  }

  /** Tries the words and equations among `cone`, which has operands before their users. */
  *mergeWords(cone: readonly Term[]): Work<void> {
    const { polynomials, tried } = this;
    const sides = new Set(cone.filter((term) => this.isLikelyIdentity(term)).flatMap(({ operands }) => operands));
    for (const term of cone) {
      if (tried.has(term)) continue;
      if (['add', 'sub', 'mul'].includes(term.operator) && !sides.has(term)) yield* this.mergeWithMates(term);
      else if (this.isLikelyIdentity(term) && term.operands.some((side) => polynomials.isCompound(side)))
        yield* this.mergeSides(term);
      else continue;
      tried.add(term);
      if (sliceIsOver()) yield;
    }
  }

  /** Tries the equations that sweeping has left open, between gates on both sides. */
  *mergeGates(cone: readonly Term[]): Work<void> {
    const { sweeper, tried } = this;
    for (const term of cone) {
      if (tried.has(term) || !this.isLikelyIdentity(term) || sweeper.imageOf(this.bitsOf(term)[0]) === TRUE) continue;
      yield* this.mergeSides(term);
      tried.add(term);
    }
  }

  /** It is an equation that every pattern meets. */
  isLikelyIdentity(term: Term): boolean {
    if (term.operator !== 'eq' || isArray(term.operands[0])) return false;
    const [holds] = this.bitsOf(term);
    return holds !== TRUE && this.sweeper.signatures.match(holds, 0) === TRUE;
  }

  private *mergeSides(equation: Term): Work<void> {
    const { polynomials } = this;
    const [left, right] = equation.operands.map(this.bitsOf);
    const width = this.significantWidth(equation, left.findLastIndex((bit, position) => bit !== right[position]) + 1);
    const lowPartOf = (side: Term): Term =>
      side.operator === 'concat' && side.operands.at(-1)!.width >= width ? side.operands.at(-1)! : side;
    const forms = equation.operands.map((side) => polynomials.of(lowPartOf(side)));
    const [sum] = forms
      .filter((_, side) => polynomials.isCompound(equation.operands[side]))
      .sort((a, b) => b.size - a.size);
    this.onCandidate();
    if (yield* this.areEqual(forms[0], forms[1], width, sum)) this.unite(left, right);
  }

  /** Bits that are 0 on one side need no proof where the other side's polynomial is too small to reach them. */
  private significantWidth({ operands }: Term, width: number): number {
    const bounds = operands.map((side) => {
      const byBits = this.bitsOf(side).findLastIndex((bit) => bit !== FALSE) + 1;
      const greatest = [...this.polynomials.of(side).values()].reduce((sum, coefficient) => sum + coefficient, 0n);
      return Math.min(byBits, bitLength(greatest));
    });
    return Math.min(width, Math.max(...bounds));
  }

  private *mergeWithMates(term: Term): Work<void> {
    const { sweeper, polynomials, monomials } = this;
    const bits = this.bitsOf(term);
    const varying = bits.filter((bit) => sweeper.signatures.match(bit, 0) === NONE);
    const hasMate = (bit: Edge): boolean => !sweeper.matesOf(bit).next().done;
    if (varying.length < 4 || !varying.slice(varying.length >> 1).every(hasMate) || !polynomials.isCompound(term))
      return;
    const own = new Set(coneOf(sweeper.aig, bits));
    const mates = bits.map((bit) => {
      if (varying.includes(bit)) for (const mate of sweeper.matesOf(bit)) if (!own.has(mate >> 1)) return mate;
      return bit;
    });
    if (mates.every((mate, position) => mate === bits[position])) return;
    this.onCandidate();
    const form = polynomials.of(term);
    if (!(yield* this.areEqual(form, polynomialOfBits(monomials, term.width, mates), term.width, form))) return;
    this.unite(bits, mates);
    polynomials.close(term);
  }

  private unite(left: Bits, right: Bits): void {
    left.forEach((bit, position) => this.sweeper.unite(bit, right[position]));
    this.proofs++;
  }

  /** Both sides are taken to start from the operands of `sum`. */
  private *areEqual(
    left: BitPolynomial,
    right: BitPolynomial,
    width: number,
    sum: BitPolynomial = new Map(),
  ): Work<boolean> {
    const { sweeper, monomials } = this;
    const { signatures } = sweeper;
    const claim = { monomials, width, polynomial: sumOf(width, [1n, left], [-1n, right]) };
    if (claim.polynomial.size === 0) return true;
    const edgesIn = (polynomial: BitPolynomial): Edge[] => nodesIn(monomials, polynomial).map((node) => 2 * node);
    const operands = edgesIn(sum);
    const mates = operands.flatMap((operand) =>
      signatures.match(operand, 0) === NONE ? [...sweeper.matesOf(operand)].slice(0, parameters.algebra.maxMates) : [],
    );
    yield* sweeper.sweep([...operands, ...mates]);
    for (const keepsAll of [false, true]) {
      const window = new Window(sweeper, edgesIn(claim.polynomial), operands, keepsAll);
      const verdict = yield* decideIdentity(claim, window.aig, (node) => window.copyOf(2 * node));
      if (!verdict || verdict.isZero) return verdict !== undefined;
      // A remainder names a pattern that random values would hardly find.
      signatures.add([...window.origins].map(([input, origin]) => negateIf(origin, !verdict.isOne(input))));
      if (window.isWhole) break;
    }
    return false;
  }
}
