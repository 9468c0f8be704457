// Four states, as two words: beside each value stands its shadow, whose bits say which bits of the value are unknown.
// This is the dual-rail encoding of ternary simulation. An unknown bit keeps its arbitrary value, and each rule below
// calls a bit known only if its value is the same whatever those turn out to be. The rules are a simulator's, except
// that an unknown condition merges both arms. Shadows are made on demand, so only the cone of a test has any; a shadow
// has the sort of its value, so words stay words and memories stay arrays.
import { isArray, isVariable, type Term } from '../../../ir/terms/term.js';
import { findComponents } from '../../components.js';
import { fold } from '../../../ir/terms/traverse.js';
import { annotationOf, isTest, type AnnotatedTerms } from '../execute/annotated-terms.js';
import type { Draft } from './draft.js';

export class Shadows {
  private readonly terms: AnnotatedTerms;
  private readonly shadows = new Map<Term, Term>();
  private readonly isTainted = new Map<Term, boolean>();

  /** `isSource` tells the inputs that are unknown, and the states that are so without an initial value. */
  constructor(
    private readonly draft: Draft,
    private readonly isSource: (variable: Term) => boolean,
  ) {
    this.terms = draft.terms;
  }

  of(root: Term): Term {
    return fold(
      root,
      this.shadows,
      (term) => (this.mayBeUnknown(term) ? this.compute(term) : this.uniform(term, false)),
      (term) => (this.mayBeUnknown(term) ? operandsThatCount(term) : []),
    );
  }

  startsUnknown(variable: Term): boolean {
    const role = this.draft.roles.get(variable);
    return this.isSource(variable) && !(role?.kind === 'state' && role.initial());
  }

  /** Some source of unknown bits lies in its cone. */
  private mayBeUnknown(root: Term): boolean {
    const { isTainted, draft } = this;
    const sourcesOf = (term: Term): readonly Term[] =>
      isVariable(term) ? draft.sourcesOf(term) : operandsThatCount(term);
    findComponents(
      root,
      sourcesOf,
      (term) => isTainted.has(term),
      (component) => {
        const verdict = component.some(
          (term) =>
            (isVariable(term) && this.startsUnknown(term)) || sourcesOf(term).some((source) => isTainted.get(source)),
        );
        for (const term of component) isTainted.set(term, verdict);
      },
    );
    return isTainted.get(root)!;
  }

  private compute(term: Term): Term {
    const { terms } = this;
    const annotation = annotationOf(term);
    const operands = operandsThatCount(term);
    const shadows = operands.map((operand) => this.shadows.get(operand)!);
    const [[first, second, third], [firstShadow, secondShadow, thirdShadow]] = [operands, shadows];
    const spoiledBy = (causes: readonly Term[], otherwise: Term): Term =>
      terms.ite(terms.orAll(causes.map((cause) => terms.reduceOr(cause))), this.uniform(term, true), otherwise);
    switch (annotation ?? term.operator) {
      case 'variable':
        return this.ofVariable(term);
      case 'not':
        return firstShadow;
      case 'and':
      case 'or': {
        // A known 0 decides an and, and a known 1 an or.
        const [left, right] =
          (annotation ?? term.operator) === 'and' ? operands : operands.map((each) => terms.not(each));
        return terms.or(terms.and(firstShadow, terms.or(secondShadow, right)), terms.and(secondShadow, left));
      }
      case 'xor':
        return terms.or(firstShadow, secondShadow);
      case 'eq':
      case 'equal': {
        const unknown = terms.or(firstShadow, secondShadow);
        return terms.and(terms.reduceOr(unknown), terms.eq(terms.or(first, unknown), terms.or(second, unknown)));
      }
      case 'ite':
      case 'choice': {
        const chosen = terms.ite(first, secondShadow, thirdShadow);
        return firstShadow === terms.false ? chosen : terms.ite(firstShadow, this.merged(second, third), chosen);
      }
      case 'strict':
        return spoiledBy(shadows.slice(1), firstShadow);
      case 'shl':
      case 'lshr':
      case 'ashr':
      case 'read':
        return spoiledBy([secondShadow], terms.rebuild(term, [firstShadow, second]));
      case 'write':
        return spoiledBy([secondShadow], terms.write(firstShadow, second, thirdShadow));
      case 'concat':
      case 'extract':
      case 'replicate':
      case 'fill':
        return terms.rebuild(term, shadows);
      default:
        return spoiledBy(shadows, this.uniform(term, false));
    }
  }

  private ofVariable(variable: Term): Term {
    const { draft } = this;
    const role = draft.roles.get(variable);
    const name = `${variable.name}$unknown`;
    if (!role) return this.uniform(variable, true);
    if (role.kind === 'wire')
      return draft.wire(name, variable, { ...role, define: () => this.of(draft.definition(variable)!) });
    const initial = (): Term =>
      role.initial() ? this.of(role.initial()!) : this.uniform(variable, this.isSource(variable));
    return draft.state(name, variable, initial, () => this.of(role.next()));
  }

  /** The shadow of a value that is one of two. Two memories are merged at the words that they may differ in. */
  private merged(first: Term, second: Term): Term {
    const { terms } = this;
    const merge = (at: (term: Term) => Term): Term =>
      terms.or(terms.or(at(this.of(first)), at(this.of(second))), terms.xor(at(first), at(second)));
    if (!isArray(first)) return merge((term) => term);
    const indices: Term[] = [];
    for (let [left, right] = [first, second]; left !== right;) {
      if (left.id < right.id) [left, right] = [right, left];
      if (left.operator !== 'write') return this.uniform(first, true);
      indices.push(left.operands[1]);
      left = left.operands[0];
    }
    const words = indices.reduce(
      (all, index) =>
        terms.write(
          all,
          index,
          merge((array) => terms.read(array, index)),
        ),
      this.of(second),
    );
    return terms.ite(
      terms.orAll(indices.map((index) => terms.reduceOr(this.of(index)))),
      this.uniform(first, true),
      words,
    );
  }

  private uniform({ width, indexWidth }: Term, isUnknown: boolean): Term {
    const { terms } = this;
    const word = isUnknown ? terms.ones(width) : terms.zero(width);
    return indexWidth > 0 ? terms.fill(indexWidth, word) : word;
  }
}

/** The operands whose unknown bits can make a term unknown. */
export function operandsThatCount(term: Term): readonly Term[] {
  const annotation = annotationOf(term);
  if (annotation === 'known' || isTest(term)) return [];
  return annotation && annotation !== 'strict' ? term.operands.slice(1) : term.operands;
}
