// Refutes an abstract model by algebra. The model fixes every multiplexer, which leaves polynomials; its true
// equations are solved by Gaussian elimination modulo 2^width, and a comparison that then contradicts it gives a lemma.
import { parameters } from '../../base/parameters.js';
import { combine, oddInverse, Polynomial, ringOperands } from '../../ir/terms/polynomial.js';
import { isArray, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { fold, postOrder } from '../../ir/terms/traverse.js';
import { isComparison } from './justification.js';

/** Conditions that are true in the model, as a graph so that joining them costs nothing. */
interface Reason {
  readonly condition?: Term;
  readonly parts: readonly Reason[];
}

/** The term equals `polynomial` wherever the reason holds. */
interface Form {
  readonly polynomial: Polynomial;
  readonly reason: Reason;
}

const NO_REASON: Reason = { parts: [] };

export function algebraicLemmas(
  terms: Terms,
  relevant: Iterable<Term>,
  valueOf: (term: Term) => bigint,
  definitions: ReadonlyMap<Term, Term>,
): Term[] {
  const atoms = [...relevant]
    .filter((term) => isComparison(term) && !isArray(term.operands[0]))
    .sort((a, b) => a.id - b.id);
  const normalizer = new Normalizer(terms, valueOf, definitions);
  const equations = atoms
    .filter((atom) => atom.operator === 'eq' && valueOf(atom) === 1n)
    .slice(0, parameters.word.maxEquations);
  // Solving one equation can change an operand inside another's pivot, so those are taken a second time.
  for (const equation of [...equations, ...equations]) normalizer.solve(equation);

  const lemmas: Term[] = [];
  const claims = new Map<Term, Reason>([[terms.true, NO_REASON]]);
  for (const atom of atoms) {
    const { condition, reason } = normalizer.claimOf(atom);
    const opposite = claims.get(terms.not(condition));
    if (opposite) lemmas.push(terms.not(terms.andAll(conditionsOf({ parts: [reason, opposite] }))));
    else if (!claims.has(condition)) claims.set(condition, reason);
  }
  return lemmas;
}

function conditionsOf(reason: Reason): Term[] {
  const reasons = new Set([reason]);
  for (const { parts } of reasons) for (const part of parts) reasons.add(part);
  return [...new Set([...reasons].flatMap(({ condition }) => condition ?? []))];
}

class Normalizer {
  private forms = new Map<Term, Form>();
  private readonly solved = new Map<Term, Form>();

  constructor(
    private readonly terms: Terms,
    private readonly valueOf: (term: Term) => bigint,
    private readonly definitions: ReadonlyMap<Term, Term>,
  ) {}

  /** What the model says of a comparison, in normal form. */
  claimOf(atom: Term): { condition: Term; reason: Reason } {
    const { terms } = this;
    const [left, right] = atom.operands.map((operand) => this.formOf(operand));
    const normal =
      atom.operator === 'eq'
        ? left.polynomial.minus(right.polynomial).isZero(terms)
        : terms.rebuild(atom, [left.polynomial.toTerm(terms), right.polynomial.toTerm(terms)]);
    const condition = this.valueOf(atom) === 1n ? normal : terms.not(normal);
    return { condition, reason: this.because(atom, left, right) };
  }

  /** Eliminates one factor by a true equation. */
  solve(equation: Term): void {
    const [left, right] = equation.operands.map((operand) => this.formOf(operand));
    const difference = left.polynomial.minus(right.polynomial);
    const { monomials, width } = difference;
    const candidates = monomials.filter(
      ({ factors, coefficient }) => factors.length === 1 && (coefficient & 1n) === 1n,
    );
    for (const pivot of candidates.sort((a, b) => b.factors[0].id - a.factors[0].id)) {
      const [factor] = pivot.factors;
      const rest = Polynomial.of(
        width,
        monomials.filter((monomial) => monomial !== pivot),
      );
      const inRest = postOrder(
        rest.monomials.flatMap(({ factors }) => factors),
        (term) => term.id < factor.id,
      );
      if (inRest.includes(factor)) continue;
      const form = {
        polynomial: rest.scaled(-oddInverse(pivot.coefficient, width)),
        reason: this.because(equation, left, right),
      };
      for (const [other, earlier] of this.solved) this.solved.set(other, substituted(earlier, factor, form));
      this.solved.set(factor, form);
      this.forms = new Map();
      return;
    }
  }

  private because(condition: Term, ...forms: Form[]): Reason {
    const literal = this.valueOf(condition) === 1n ? condition : this.terms.not(condition);
    return { condition: literal, parts: forms.map((form) => form.reason) };
  }

  private formOf(root: Term): Form {
    return fold(
      root,
      this.forms,
      (term) => this.normalize(term),
      (term) => this.partsOf(term),
    );
  }

  private partsOf(term: Term): readonly Term[] {
    const definition = this.definitions.get(term);
    if (definition) return [definition];
    if (term.width === 1) return [];
    if (term.operator === 'ite') return [term.operands[this.valueOf(term.operands[0]) === 1n ? 1 : 2]];
    return ringOperands(term) ?? term.operands.filter((operand) => !isArray(operand));
  }

  private normalize(term: Term): Form {
    const { terms } = this;
    const parts = this.partsOf(term).map((part) => this.forms.get(part)!);
    if (this.definitions.has(term)) return parts[0];
    if (isConstant(term)) return { polynomial: Polynomial.opaque(term), reason: NO_REASON };
    if (term.width === 1)
      return { polynomial: Polynomial.opaque(terms.constant(1, this.valueOf(term))), reason: this.because(term) };
    if (term.operator === 'ite') return { ...parts[0], reason: this.because(term.operands[0], parts[0]) };
    const reason = { parts: parts.map((part) => part.reason) };
    if (ringOperands(term)) {
      const polynomial = combine(
        term,
        parts.map((part) => part.polynomial),
      );
      return polynomial.isModest ? { polynomial, reason } : { polynomial: Polynomial.opaque(term), reason: NO_REASON };
    }
    const operands = term.operands.map((operand) =>
      isArray(operand) ? operand : this.forms.get(operand)!.polynomial.toTerm(terms),
    );
    const factor = operands.length === 0 ? term : canonical(terms, term, operands);
    const solution = this.solved.get(factor);
    return solution
      ? { ...solution, reason: { parts: [reason, solution.reason] } }
      : { polynomial: Polynomial.opaque(factor), reason };
  }
}

/** `term` on other operands; a chain of one bitwise operator is put in one order. */
function canonical(terms: Terms, term: Term, operands: readonly Term[]): Term {
  const { operator } = term;
  if (operator !== 'and' && operator !== 'or' && operator !== 'xor') return terms.rebuild(term, operands);
  const leaves = new Set<Term>();
  const stack = [...operands];
  for (let opened = 0; stack.length > 0;) {
    const next = stack.pop()!;
    if (next.operator === operator && opened++ < 64) stack.push(...next.operands);
    else if (operator !== 'xor' || !leaves.delete(next)) leaves.add(next);
  }
  const sorted = [...leaves].sort((a, b) => Number(isConstant(b)) - Number(isConstant(a)) || a.id - b.id);
  return sorted.reduce(
    (chain, leaf) => terms[operator](chain, leaf),
    operator === 'and' ? terms.ones(term.width) : terms.zero(term.width),
  );
}

function substituted(form: Form, factor: Term, solution: Form): Form {
  const { monomials, width } = form.polynomial;
  const use = monomials.find(({ factors }) => factors.length === 1 && factors[0] === factor);
  if (!use) return form;
  const rest = Polynomial.of(
    width,
    monomials.filter((monomial) => monomial !== use),
  );
  return {
    polynomial: rest.plus(solution.polynomial.scaled(use.coefficient)),
    reason: { parts: [form.reason, solution.reason] },
  };
}
