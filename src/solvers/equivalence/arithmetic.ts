// Proves by algebra that words are equal, where simulation says so: the two sides of an equation, or a sum of the one
// side and the gates that compute it on the other.
import { groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { FALSE, negateIf, TRUE, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import { coneOf } from '../../ir/aig/traverse.js';
import type { Bits } from '../../ir/blast/circuits.js';
import { bitLength, isArray, type Term } from '../../ir/terms/term.js';
import { decideIdentity } from '../algebra/identity.js';
import { Monomials, nodesIn, polynomialOfBits, sumOf, type BitPolynomial } from '../algebra/polynomial.js';
import type { Replacement } from '../algebra/rewriting.js';
import { WordPolynomials } from '../algebra/word-polynomials.js';
import type { GateSweeper } from './gate-sweeper.js';
import type { Identity, Side } from './reasons.js';
import { Window } from './window.js';

/** SAT does well on words with fewer bits that vary. */
const MIN_WIDTH = 8;

export class Arithmetic {
  /** How many words it has proved equal. */
  proofs = 0;
  readonly monomials = new Monomials();
  private readonly polynomials: WordPolynomials;
  private readonly tried = new Set<Term>();

  constructor(
    private readonly sweeper: GateSweeper,
    private readonly bitsOf: (term: Term) => Bits,
    /** Told when simulation has found something that is worth the work. */
    private readonly onCandidate: () => void,
    private readonly keepsLogs: boolean,
  ) {
    this.polynomials = new WordPolynomials(this.monomials, bitsOf);
  }

  /** Tries the words and equations among `cone`, which has operands before their users. */
  *mergeWords(cone: readonly Term[]): Work<void> {
    const { polynomials, tried } = this;
    const sides = new Set(cone.filter((term) => this.isLikelyIdentity(term)).flatMap(({ operands }) => operands));
    const words = cone.filter((term) => !isArray(term) && term.width >= MIN_WIDTH);
    const keyOf = (word: Term): number => this.sweeper.signatures.hash(this.bitsOf(word)[MIN_WIDTH - 1]);
    const alike = groupBy(words, keyOf);
    for (const term of cone) {
      if (tried.has(term)) continue;
      if (['add', 'sub', 'mul'].includes(term.operator) && term.width >= MIN_WIDTH && !sides.has(term))
        yield* this.mergeWithMates(term, alike.get(keyOf(term))!);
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

  private *mergeSides({ operands }: Term): Work<void> {
    const [left, right] = operands.map(this.bitsOf);
    const width = Math.min(
      left.findLastIndex((bit, position) => bit !== right[position]) + 1,
      Math.max(...operands.map((side) => this.significantWidth(side))),
    );
    const lowPartOf = (side: Term): Term =>
      side.operator === 'concat' && side.operands.at(-1)!.width >= width ? side.operands.at(-1)! : side;
    const [first, second] = operands.map((side) => this.sideOf(lowPartOf(side)));
    this.onCandidate();
    yield* this.merge([first, second], width);
  }

  /** The bits of a word from this one on are 0. Those that its polynomial is too small to reach are merged with 0. */
  private significantWidth(word: Term): number {
    const [bits, form] = [this.bitsOf(word), this.polynomials.of(word)];
    const width = bitLength([...form.polynomial.values()].reduce((sum, coefficient) => sum + coefficient, 0n));
    const reason = { kind: 'bound', form, width } as const;
    for (const bit of bits.slice(width)) this.sweeper.unite(bit, FALSE, reason);
    return Math.min(width, bits.findLastIndex((bit) => bit !== FALSE) + 1);
  }

  /** Compares a word with one among `words` that has its values, or else with gates that have them. */
  private *mergeWithMates(term: Term, words: readonly Term[]): Work<void> {
    const { sweeper, polynomials, monomials } = this;
    const { signatures } = sweeper;
    const bits = this.bitsOf(term);
    const varying = bits.filter((bit) => signatures.match(bit, 0) === NONE);
    const hasMate = (bit: Edge): boolean => !sweeper.matesOf(bit).next().done;
    const upper = varying.slice(varying.length >> 1);
    if (varying.length < MIN_WIDTH || !upper.every(hasMate) || !polynomials.isCompound(term)) return;

    const isMate = (word: Term): boolean => {
      const others = this.bitsOf(word);
      const matches = (bit: Edge, position: number): boolean =>
        position < others.length
          ? signatures.match(bit, others[position] >> 1) === others[position]
          : !varying.includes(bit);
      return !others.includes(upper[0]) && bits.every(matches) && polynomials.isCompound(word);
    };
    const word = words.find(isMate);
    if (word) {
      this.onCandidate();
      const sides = [this.sideOf(term), this.sideOf(word)] as const;
      const width = Math.min(term.width, word.width);
      if (yield* this.merge(sides, width)) {
        for (const each of [term, word]) if (each.width > width) this.significantWidth(each);
        this.tried.add(word);
        return;
      }
    }

    // SAT compares a short, narrow sum with any gates, whereas rewriting would have to undo all the gates behind it.
    if (term.width < 2 * MIN_WIDTH && polynomials.of(term).additions <= 2) return;
    const own = new Set(coneOf(sweeper.aig, bits));
    const mates = bits.map((bit) => {
      if (!varying.includes(bit)) return signatures.match(bit, 0);
      for (const mate of sweeper.matesOf(bit)) if (!own.has(mate >> 1)) return mate;
      return bit;
    });
    // Gates that read the word's upper bits only pass it on, as a multiplexer does.
    const under = new Set(coneOf(sweeper.aig, mates));
    if (upper.every((bit) => under.has(bit >> 1))) return;
    this.onCandidate();
    const gates = { bits: mates, polynomial: polynomialOfBits(monomials, term.width, mates) };
    if (yield* this.merge([this.sideOf(term), gates], term.width)) polynomials.close(term);
  }

  private sideOf(term: Term): Side {
    const form = this.polynomials.of(term);
    return { bits: this.bitsOf(term), polynomial: form.polynomial, form };
  }

  /** Merges the low bits of two words if they are equal. Both are taken to start from the operands of the larger sum. */
  private *merge(sides: Identity['sides'], width: number): Work<boolean> {
    const [sum] = sides
      .filter(({ form }) => form && form.additions > 1)
      .map(({ polynomial }) => polynomial)
      .sort((a, b) => b.size - a.size);
    const difference = sumOf(width, [1n, sides[0].polynomial], [-1n, sides[1].polynomial]);
    const rewriting = difference.size > 0 ? yield* this.rewriteToZero(difference, width, sum) : undefined;
    if (difference.size > 0 && !rewriting) return false;
    const reason = { kind: 'identity', sides, width, rewriting: this.keepsLogs ? rewriting : undefined } as const;
    for (let position = 0; position < width; position++)
      this.sweeper.unite(sides[0].bits[position], sides[1].bits[position], reason);
    this.proofs++;
    return true;
  }

  private *rewriteToZero(
    polynomial: BitPolynomial,
    width: number,
    sum: BitPolynomial = new Map(),
  ): Work<Identity['rewriting']> {
    const { sweeper, monomials } = this;
    const { signatures } = sweeper;
    const edgesIn = (each: BitPolynomial): Edge[] => nodesIn(monomials, each).map((node) => 2 * node);
    const operands = edgesIn(sum);
    const mates = operands.flatMap((operand) =>
      signatures.match(operand, 0) === NONE ? [...sweeper.matesOf(operand)].slice(0, parameters.algebra.maxMates) : [],
    );
    yield* sweeper.sweep([...operands, ...mates]);
    for (const keepsAll of [false, true]) {
      const window = new Window(sweeper, edgesIn(polynomial), operands, keepsAll);
      const log: Replacement[] = [];
      const verdict = yield* decideIdentity(
        { monomials, width, polynomial },
        window.aig,
        (node) => window.upper.copy(2 * node),
        this.keepsLogs ? log : undefined,
      );
      if (!verdict || verdict.isZero) return verdict && { window, log };
      // A remainder names a pattern that random values would hardly find.
      signatures.add([...window.origins].map(([input, origin]) => negateIf(origin, !verdict.isOne(input))));
      if (window.isWhole) break;
    }
    return undefined;
  }
}
