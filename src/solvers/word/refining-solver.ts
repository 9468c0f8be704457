import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, negate, type Edge } from '../../ir/aig/aig.js';
import { valueOfBlasted } from '../../ir/blast/blaster.js';
import { valueOfBits } from '../../ir/blast/circuits.js';
import { evaluator, type Value } from '../../ir/terms/evaluate.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { conjunctsOf, disjunctsOf } from '../../ir/terms/traverse.js';
import { AigSolver } from '../cnf/aig-solver.js';
import type { EdgeSolver } from '../cnf/edge-solver.js';
import type { AbstractSolver } from '../query/abstract-solver.js';
import type { Answer } from '../query/word-solver.js';
import { AbstractingBlaster, isLazyArray, usesLazyArray } from './abstracting-blaster.js';
import { algebraicLemmas } from './algebra.js';
import { ArrayTheory, type Candidate } from './array-theory.js';
import { violatedCongruences } from './congruence.js';
import { equatedWidth, GenericBits, isWorthFollowing } from './generic-bit.js';
import { justification } from './justification.js';
import { lengthLemma, partialInterpretation, scalingLemma } from './operator-lemmas.js';
import { isCostlyProduct, isWideShift, staysOpaque, type Precision } from './precision.js';

/**
 * Solves an over-approximation in which costly operators and large arrays are uninterpreted, and adds lemmas until it
 * is unsatisfiable or a model survives plain evaluation.
 */
export class RefiningSolver implements AbstractSolver {
  private readonly blaster: AbstractingBlaster;
  private readonly gates: EdgeSolver;
  private readonly arrays: ArrayTheory;
  private readonly assertions: Term[] = [];
  private readonly partlyInterpreted = new Set<Term>();
  private readonly productLemmaCounts = new Map<Term, number>();
  private readonly interpreted = new Set<Term>();
  private readonly generic: GenericBits;
  /** Clauses with equations that have not yet been restated on a generic bit. */
  private readonly unfollowed: (readonly Term[])[] = [];
  private assumed: readonly Term[] = [];
  private assumedEdges: readonly Edge[] = [];
  private abstractValues = new Map<Term, bigint>();
  private exactValues?: (term: Term) => Value;

  constructor(
    private readonly terms: Terms,
    private readonly precision: Precision,
    createGates: (aig: Aig) => EdgeSolver = (aig) => new AigSolver(aig),
  ) {
    const aig = new Aig();
    this.gates = createGates(aig);
    this.blaster = new AbstractingBlaster(
      aig,
      terms,
      (term) => isCostlyProduct(terms, term) || isWideShift(term) || staysOpaque(terms, precision, term),
    );
    this.arrays = new ArrayTheory(terms, this.blaster);
    this.generic = new GenericBits(terms, this.blaster);
  }

  /** The variables that any query has mentioned. */
  get variables(): readonly Term[] {
    return this.blaster.variables;
  }

  /** A measure of the search so far; only the clausal solver keeps one. */
  get conflicts(): number {
    return this.gates.conflicts;
  }

  assert(condition: Term): void {
    this.assertions.push(condition);
    this.learn(condition);
  }

  *decide(assumptions: readonly Term[]): Work<Answer> {
    if (yield* this.isRefutedInOneBit(assumptions)) return 'unsatisfiable';
    const edges = this.assume(assumptions);
    for (;;) {
      if (!(yield* this.solve(edges))) return 'unsatisfiable';
      const answer = this.blaster.opaque.length === 0 ? 'satisfiable' : this.refine();
      if (answer) return answer;
      if (sliceIsOver()) yield;
    }
  }

  /** Adds a clause over terms that the models of `decideAbstractly` need not justify. */
  restrict(literals: readonly Term[]): void {
    this.gates.addClause(literals.map((literal) => this.blaster.bit(literal)));
    if (literals.some((literal) => equatedWidth(literal) > 0)) this.unfollowed.push(literals);
  }

  /** Uninterpreted operators only have to be functions, where `watched` and the query use them. */
  *decideAbstractly(
    assumptions: readonly Term[],
    clause?: readonly Term[],
    watched: readonly Term[] = [],
  ): Work<boolean> {
    const { terms, blaster, abstractValue } = this;
    if (yield* this.isRefutedInOneBit(assumptions, clause)) return false;
    const edges = this.assume(assumptions);
    const extra = clause?.map((literal) => blaster.bit(literal));
    for (;;) {
      if (!(yield* this.solve(edges, extra))) return false;
      if (blaster.opaque.length === 0) return true;
      const relevant = justification(
        [...assumptions, ...(clause ?? []), ...watched, ...this.assertions],
        abstractValue,
        blaster.definitions,
      );
      const uses = blaster.opaque.filter((use) => relevant.has(use));
      const lemmas = [
        ...violatedCongruences(
          terms,
          uses.filter((use) => !usesLazyArray(use)),
          abstractValue,
        ),
        ...this.arrays.violatedReads(uses, abstractValue),
      ];
      if (lemmas.length === 0) return true;
      lemmas.forEach((lemma) => this.learn(lemma));
      if (sliceIsOver()) yield;
    }
  }

  justify(roots: readonly Term[]): Set<Term> {
    return justification(roots, this.abstractValue, this.blaster.definitions);
  }

  /** The value of a term under the model's values of the variables. */
  readonly value = (term: Term): Value => {
    const { blaster } = this;
    if (blaster.opaque.length === 0 && !isArray(term) && blaster.isBlasted(term)) return this.abstractValue(term);
    if (!this.exactValues) {
      const contents = this.arrays.contents(this.abstractValue);
      this.exactValues = evaluator((variable) => {
        if (isLazyArray(variable)) return contents(variable);
        return blaster.isBlasted(variable) ? valueOfBlasted(variable, blaster.bits(variable), this.isHigh) : undefined;
      });
    }
    return this.exactValues(term);
  };

  /** The value that the model of the abstraction gives a bit-vector term. */
  private readonly abstractValue = (term: Term): bigint => {
    let value = this.abstractValues.get(term);
    if (value === undefined) this.abstractValues.set(term, (value = valueOfBits(this.blaster.bits(term), this.isHigh)));
    return value;
  };

  holds(condition: Term): boolean {
    return this.abstractValue(condition) === 1n;
  }

  core(): Term[] {
    const failed = new Set(this.gates.core());
    return this.assumed.filter((_, index) => failed.delete(this.assumedEdges[index]));
  }

  private assume(
    assumptions: readonly Term[],
    edgeOf = (assumption: Term): Edge => this.blaster.bit(assumption),
  ): readonly Edge[] {
    [this.assumed, this.assumedEdges] = [assumptions, assumptions.map(edgeOf)];
    return this.assumedEdges;
  }

  /** Tries a query that assumes two words to differ, on the one position where they do. */
  private *isRefutedInOneBit(assumptions: readonly Term[], clause?: readonly Term[]): Work<boolean> {
    const { generic, blaster } = this;
    const isDifference = ({ operator, operands }: Term): boolean => operator === 'not' && isWorthFollowing(operands[0]);
    const premise = assumptions.findLast((each) => conjunctsOf(this.terms, each).some(isDifference));
    const conjuncts = premise ? conjunctsOf(this.terms, premise) : [];
    const difference = conjuncts.find(isDifference);
    if (!difference) return false;
    const width = equatedWidth(difference.operands[0]);
    const weakened = (literal: Term): Edge =>
      equatedWidth(literal) === width ? generic.agreement(literal) : blaster.bit(literal);
    const waiting = this.unfollowed.splice(0);
    for (const literals of waiting) {
      if (!literals.some((literal) => equatedWidth(literal) === width)) this.unfollowed.push(literals);
      else this.gates.addClause(literals.map(weakened));
    }
    const differs = (literal: Term): Edge =>
      literal === difference ? negate(generic.agreement(literal.operands[0])) : weakened(literal);
    const edgeOf = (literal: Term): Edge =>
      literal === premise ? blaster.aig.andAll(conjuncts.map(differs)) : weakened(literal);
    return !(yield* this.solve(this.assume(assumptions, edgeOf), clause?.map(weakened)));
  }

  private readonly isHigh = (edge: Edge): boolean => this.gates.value(edge);

  private solve(assumptions: readonly Edge[], clause?: readonly Edge[]): Work<boolean> {
    const { pendingLemmas } = this.blaster;
    while (pendingLemmas.length > 0) this.learn(pendingLemmas.pop()!);
    if (this.abstractValues.size > 0) this.abstractValues = new Map();
    this.exactValues = undefined;
    return this.gates.decide(assumptions, clause);
  }

  private learn(condition: Term): void {
    const { terms } = this;
    for (const conjunct of conjunctsOf(terms, condition)) {
      this.restrict(disjunctsOf(terms, conjunct));
    }
  }

  /** Undefined once it has learned something that calls for another model. */
  private refine(): Answer | undefined {
    const { terms, blaster, abstractValue } = this;
    const opaqueBefore = blaster.opaque.length;
    const roots = [...this.assumed, ...this.assertions];
    const broken = roots.filter((root) => this.value(root) !== 1n);
    if (broken.length === 0) return 'satisfiable';

    const { lemmas, operators } = this.diagnose(broken);
    if (operators.length > 0) {
      const relevant = justification(roots, abstractValue, blaster.definitions);
      const uses = blaster.opaque.filter((use) => relevant.has(use) && !usesLazyArray(use));
      for (const lemma of violatedCongruences(terms, uses, abstractValue)) lemmas.push(lemma);
      for (const term of operators.filter((each) => !this.partlyInterpreted.has(each))) {
        const cases = partialInterpretation(terms, term);
        if (cases.every((each) => abstractValue(each) === 1n)) continue;
        this.partlyInterpreted.add(term);
        lemmas.push(...cases);
      }
      if (lemmas.length === 0) lemmas.push(...this.productLemmas(operators, uses));
      if (lemmas.length === 0) {
        const wanted = operators.filter((term) => !staysOpaque(terms, this.precision, term));
        wanted.forEach((term) => this.interpret(term));
        if (wanted.length > 0) return undefined;
        lemmas.push(...algebraicLemmas(terms, relevant, abstractValue, blaster.definitions));
      }
    }
    lemmas.forEach((lemma) => this.learn(lemma));
    if (lemmas.some((lemma) => lemma !== terms.true) || blaster.opaque.length > opaqueBefore) return undefined;
    if (operators.length === 0) throw new Error('a model is wrong, but no operator or array is to blame');
    return 'spurious';
  }

  /** A few for each product that the model has wrong, since there are too many to learn them all. */
  private productLemmas(wrong: readonly Term[], uses: readonly Term[]): Term[] {
    const { terms, abstractValue, productLemmaCounts: counts } = this;
    const isProduct = (term: Term): boolean => term.operator === 'mul' && isCostlyProduct(terms, term);
    return wrong.filter(isProduct).flatMap((product) => {
      const count = counts.get(product) ?? 0;
      if (count >= parameters.word.maxProductLemmas) return [];
      const others = uses.filter((use) => use !== product && isProduct(use));
      const lemma = [
        ...others.map((other) => scalingLemma(terms, product, other, abstractValue)),
        lengthLemma(terms, product, product.operands.map(abstractValue)),
      ].find((each) => abstractValue(each) === 0n);
      if (lemma) counts.set(product, count + 1);
      return lemma ?? [];
    });
  }

  /** Follows wrong values down from `broken` to where they arise. */
  private diagnose(broken: readonly Term[]): { lemmas: Term[]; operators: Term[] } {
    const { blaster, abstractValue } = this;
    const candidate: Candidate = { abstract: abstractValue, exact: this.value };
    const isWrong = (term: Term): boolean =>
      isArray(term)
        ? term.operands.length > 0 // A small array has no abstract value of its own, so its parts are searched.
        : abstractValue(term) !== this.value(term);
    const lemmas: Term[] = [];
    const operators: Term[] = [];
    const opaque = new Set(blaster.opaque);
    const definitions = new Map(blaster.definitions);
    const wrong = new Set(broken);
    for (const term of wrong) {
      let suspects = term.operands;
      if (definitions.has(term)) suspects = [definitions.get(term)!];
      else if (usesLazyArray(term)) {
        const diagnosis = this.arrays.diagnose(term, candidate);
        for (const lemma of diagnosis.lemmas ?? []) lemmas.push(lemma);
        suspects = diagnosis.suspects ?? [];
      } else if (term.operator === 'ite' && !isWrong(term.operands[0])) {
        suspects = [term.operands[abstractValue(term.operands[0]) === 1n ? 1 : 2]];
      }
      suspects = suspects.filter(isWrong);
      for (const suspect of suspects) wrong.add(suspect);
      if (suspects.length === 0 && opaque.has(term) && !usesLazyArray(term) && !this.interpreted.has(term))
        operators.push(term);
    }
    return { lemmas, operators };
  }

  private interpret(term: Term): void {
    const { blaster } = this;
    this.interpreted.add(term);
    const fresh = blaster.bits(term);
    blaster.circuitOf(term).forEach((bit, index) => {
      this.gates.addClause([negate(bit), fresh[index]]);
      this.gates.addClause([bit, negate(fresh[index])]);
    });
  }
}
