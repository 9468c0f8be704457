// Rewriting is sound for two states, and loses what four states need: `a ^ a` is zero, but not where `a` is `x`. So
// in a design that tests for `x` or `z`, the result of each operator is wrapped in an annotation that keeps its
// operands and that rewriting cannot look into. Annotations only exist in the draft; the resolver takes them off.
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import { withOperands } from '../../../ir/terms/traverse.js';
import type { Operator } from '../../../ir/terms/term.js';
import { fold } from '../../../ir/terms/traverse.js';

/** The first operand is the value, except in the two tests. The others are what the source's operator was given. */
const KINDS = [
  'and',
  'or',
  'xor',
  'equal',
  /** `?:`, with its condition and arms. */
  'choice',
  /** All its bits are unknown if any bit of another operand is. */
  'strict',
  /** It has a type of two states. */
  'known',
  /** A test: the bits of its operand that are unknown. */
  'unknownBits',
  /** A test: those that are so because of an `x` that is spelled out as an initial value. */
  'unsetBits',
] as const;
export type Annotation = (typeof KINDS)[number];

const ANNOTATION = 'annotation' as Operator;

export const annotationOf = (term: Pick<Term, 'operator' | 'low'>): Annotation | undefined =>
  term.operator === ANNOTATION ? KINDS[term.low] : undefined;

export const isTest = (term: Term): boolean => annotationOf(term)?.endsWith('Bits') ?? false;

export class AnnotatedTerms extends Terms {
  private readonly stripped = new Map<Term, Term>();

  constructor(readonly tracksUnknowns: boolean) {
    super();
  }

  annotate(kind: Exclude<Annotation, `${string}Bits`>, value: Term, ...operands: Term[]): Term {
    return this.tracksUnknowns ? this.annotation(kind, [value, ...operands]) : value;
  }

  test(kind: 'unknownBits' | 'unsetBits', operand: Term): Term {
    return this.annotation(kind, [operand]);
  }

  /** The same value, as rewriting would have made it. */
  plain(root: Term): Term {
    if (!this.tracksUnknowns || isConstant(root)) return root;
    const { stripped } = this;
    const isWrapper = (term: Term): boolean => annotationOf(term) !== undefined && !isTest(term);
    return fold(
      root,
      stripped,
      (term) =>
        isTest(term) ? term : isWrapper(term) ? stripped.get(term.operands[0])! : withOperands(this, term, stripped),
      (term) => (isTest(term) ? [] : isWrapper(term) ? [term.operands[0]] : term.operands),
    );
  }

  override rebuild(shape: Pick<Term, 'operator' | 'width' | 'indexWidth' | 'low'>, operands: readonly Term[]): Term {
    const kind = annotationOf(shape);
    return kind ? this.annotation(kind, operands) : super.rebuild(shape, operands);
  }

  private annotation(kind: Annotation, operands: readonly Term[]): Term {
    const [value] = operands;
    if (operands.every(isConstant)) return kind.endsWith('Bits') ? this.zero(value.width) : value;
    // Rewriting a mask loses nothing.
    const isMask = (kind === 'and' || kind === 'or' || kind === 'xor') && operands.slice(1).some(isConstant);
    return isMask ? value : this.table.node(ANNOTATION, value.width, operands, KINDS.indexOf(kind));
  }
}
