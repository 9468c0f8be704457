import type { Aig } from '../../ir/aig/aig.js';
import { bitCount, Blaster, gatesOf } from '../../ir/blast/blaster.js';
import type { Bits } from '../../ir/blast/circuits.js';
import { hasShortHistory, unfoldRead } from '../../ir/terms/rewrite-arrays.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { remainderLemma } from './operator-lemmas.js';

/** A memory of up to this many words and bits is cheaper as gates than through lemmas. */
const SMALL_MEMORY = { words: 16, bits: 512 };

export const isLazyArray = (term: Term): boolean =>
  isArray(term) && (2 ** term.indexWidth > SMALL_MEMORY.words || bitCount(term) > SMALL_MEMORY.bits);

/** Whether a term is a read of a lazy array, or an equation of two. */
export const usesLazyArray = (term: Term): boolean => term.operands.length === 2 && isLazyArray(term.operands[0]);

/** Blasts what is cheap, and gives fresh bits to chosen operators and to all uses of large arrays. */
export class AbstractingBlaster extends Blaster {
  /** The terms with fresh bits, in order of appearance. */
  readonly opaque: Term[] = [];
  readonly variables: Term[] = [];
  /** Terms whose bits are known to equal those of another term. */
  readonly definitions = new Map<Term, Term>();
  /** Valid conditions that the solver has yet to assert. */
  readonly pendingLemmas: Term[] = [];

  constructor(
    aig: Aig,
    private readonly terms: Terms,
    private readonly isUninterpreted: (term: Term) => boolean,
  ) {
    super(aig);
  }

  /** The exact circuit of a term that was given fresh bits. */
  circuitOf(term: Term): Bits {
    return gatesOf(
      this.aig,
      term,
      term.operands.map((operand) => this.bits(operand)),
    );
  }

  protected override needs(term: Term): readonly Term[] {
    if (!usesLazyArray(term)) return term.operands;
    if (term.operator === 'eq') return [];
    const [array, index] = term.operands;
    if (!this.definitions.has(term) && array.operator !== 'variable' && hasShortHistory(array)) {
      this.definitions.set(term, unfoldRead(this.terms, term));
    }
    return [this.definitions.get(term) ?? index];
  }

  protected override blast(term: Term): Bits {
    const definition = this.definitions.get(term);
    if (definition) return this.blasted.get(definition)!;
    if (term.operator === 'variable') this.variables.push(term);
    const lemma = term.operator === 'urem' ? remainderLemma(this.terms, term) : undefined;
    if (lemma) this.pendingLemmas.push(lemma);
    if (!usesLazyArray(term) && !this.isUninterpreted(term)) return super.blast(term);
    this.opaque.push(term);
    return this.freshBits(term.width);
  }
}
