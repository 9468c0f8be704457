// Arrays by lemmas on demand: read-over-write, equal reads at equal indices, and extensionality.
import { getOrMake } from '../../base/maps.js';
import { ArrayValue } from '../../ir/terms/array-value.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { unfoldRead } from '../../ir/terms/rewrite-arrays.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder } from '../../ir/terms/traverse.js';
import { usesLazyArray, type AbstractingBlaster } from './abstracting-blaster.js';

/** A model of the abstraction, beside what its variables' values really give. */
export interface Candidate {
  abstract(term: Term): bigint;
  exact(term: Term): Value;
}

/** What to do about a term whose abstract value is wrong: learn lemmas, or look for the fault in other terms. */
export interface Diagnosis {
  readonly lemmas?: readonly Term[];
  readonly suspects?: readonly Term[];
}

export class ArrayTheory {
  private readonly witnesses = new Map<Term, Term>();
  private readonly instances = new Set<Term>();
  /** For each array variable and index value, the read that gave the model its word. */
  private owners = new Map<Term, Map<bigint, Term>>();

  constructor(
    private readonly terms: Terms,
    private readonly blaster: AbstractingBlaster,
  ) {}

  /** Contents for the array variables that agree with the abstract model, as far as it agrees with itself. */
  contents(abstract: (term: Term) => bigint): (variable: Term) => ArrayValue {
    const uses = this.blaster.opaque.filter(usesLazyArray);
    const owners = (this.owners = new Map<Term, Map<bigint, Term>>());
    // Arrays that the model calls equal must also agree where nothing reads them.
    const leaders = new Map<Term, Term>();
    const leaderOf = (base: Term): Term => {
      while (leaders.has(base)) base = leaders.get(base)!;
      return base;
    };
    for (const use of uses) {
      const [array, other] = use.operands;
      if (use.operator === 'read' && array.operator === 'variable') {
        const words = getOrMake(owners, array, () => new Map());
        if (!words.has(abstract(other))) words.set(abstract(other), use);
      } else if (use.operator === 'eq' && abstract(use) === 1n) {
        const [left, right] = use.operands.map((side) => leaderOf(baseOf(side, abstract)));
        if (left !== right)
          leaders.set(left.operator === 'fill' ? right : left, left.operator === 'fill' ? left : right);
      }
    }
    return (variable) => {
      const leader = leaderOf(variable);
      const words = [...(owners.get(variable) ?? [])].map(([index, read]) => [index, abstract(read)] as const);
      return new ArrayValue(leader.operator === 'fill' ? abstract(leader.operands[0]) : 0n, new Map(words));
    };
  }

  /** Lemmas for those reads among `uses` that are not yet unfolded, or that differ at one index of one array. */
  violatedReads(uses: readonly Term[], abstract: (term: Term) => bigint): Term[] {
    const owners = new Map<string, Term>();
    return uses
      .filter((use) => use.operator === 'read' && !this.blaster.definitions.has(use))
      .flatMap((read) => {
        const [array, index] = read.operands;
        if (array.operator !== 'variable') return [this.unfold(read)];
        const key = `${array.id} ${abstract(index)}`;
        const owner = owners.get(key) ?? owners.set(key, read).get(key)!;
        return abstract(owner) === abstract(read) ? [] : [this.sameWord(read, owner)];
      });
  }

  diagnose(term: Term, candidate: Candidate): Diagnosis {
    if (term.operator === 'read') return this.diagnoseRead(term, candidate);
    return candidate.abstract(term) === 1n ? this.diagnoseEqual(term, candidate) : this.diagnoseUnequal(term);
  }

  private diagnoseRead(read: Term, { abstract, exact }: Candidate): Diagnosis {
    const { terms, blaster } = this;
    const [array, index] = read.operands;
    if (abstract(index) !== exact(index)) return { suspects: [index] };
    if (array.operator === 'variable') {
      const owner = this.owners.get(array)?.get(abstract(index));
      // A read that is newer than the contents has no owner yet: solving again gives it one.
      if (!owner || owner === read) return {};
      return { lemmas: [this.sameWord(read, owner)] };
    }
    // The whole way to the word is unfolded in one round.
    const lemmas: Term[] = [];
    for (let step = read; step.operator === 'read' && step.operands[1] === index;) {
      const [from] = step.operands;
      if (from.operator === 'variable' || !usesLazyArray(step)) break;
      if (!blaster.definitions.has(step)) lemmas.push(this.unfold(step));
      if (from.operator === 'fill' || (from.operator === 'write' && exact(from.operands[1]) === exact(index))) break;
      step = terms.read(
        from.operator === 'write' ? from.operands[0] : from.operands[exact(from.operands[0]) === 1n ? 1 : 2],
        index,
      );
    }
    return { lemmas };
  }

  private diagnoseUnequal(equation: Term): Diagnosis {
    const known = this.witnesses.get(equation);
    if (known) return { suspects: [known] };
    const witness = this.wordsAgree(equation, this.terms.variable('witness', equation.operands[0].indexWidth));
    this.witnesses.set(equation, witness);
    return { lemmas: [this.terms.eq(equation, witness)] };
  }

  private diagnoseEqual(equation: Term, { abstract, exact }: Candidate): Diagnosis {
    const { terms } = this;
    const { indexWidth } = equation.operands[0];
    const [left, right] = equation.operands.map((side) => exact(side) as ArrayValue);
    const listed = new Set([...left.entries(), ...right.entries()].map(([index]) => index));
    const differing = [...listed].filter((index) => left.read(index) !== right.read(index));
    const arrays = postOrder(equation.operands, (term) => !isArray(term));
    if (differing.length === 0) {
      // They differ where nothing is stored. That may only be because the model took another way to a base array.
      const inner = arrays.flatMap((array) =>
        array.operator === 'write' ? [] : array.operands.filter((each) => !isArray(each)),
      );
      const suspects = inner.filter((term) => abstract(term) !== exact(term));
      if (suspects.length > 0) return { suspects };
      let unlisted = 0n;
      while (listed.has(unlisted)) unlisted++;
      differing.push(unlisted);
    }
    const indices = [
      ...this.blaster.opaque.filter((use) => use.operator === 'read'),
      ...arrays.filter((array) => array.operator === 'write'),
    ]
      .map((use) => use.operands[1])
      .filter((index) => index.width === indexWidth);
    const lemmas: Term[] = [];
    const suspects: Term[] = [];
    for (const value of differing) {
      const index =
        indices.find((each) => exact(each) === value) ??
        indices.find((each) => abstract(each) === value) ??
        terms.constant(indexWidth, value);
      const agreement = this.wordsAgree(equation, index);
      const lemma = terms.implies(equation, agreement);
      if (this.instances.has(lemma)) suspects.push(index, agreement);
      else lemmas.push(lemma);
      this.instances.add(lemma);
    }
    return { lemmas, suspects };
  }

  private unfold(read: Term): Term {
    const { terms, blaster } = this;
    blaster.bits(read);
    blaster.definitions.set(read, unfoldRead(terms, read));
    return terms.eq(read, blaster.definitions.get(read)!);
  }

  private sameWord(read: Term, other: Term): Term {
    return this.terms.implies(this.terms.eq(read.operands[1], other.operands[1]), this.terms.eq(read, other));
  }

  private wordsAgree({ operands: [left, right] }: Term, index: Term): Term {
    return this.terms.eq(this.terms.read(left, index), this.terms.read(right, index));
  }
}

/** The variable or constant array at the bottom of the writes that the model chooses. */
function baseOf(array: Term, abstract: (term: Term) => bigint): Term {
  while (array.operator === 'write' || array.operator === 'ite') {
    array = array.operands[array.operator === 'write' ? 0 : abstract(array.operands[0]) === 1n ? 1 : 2];
  }
  return array;
}
