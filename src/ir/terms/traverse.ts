import { spend } from '../../base/work.js';
import { sameTerms } from './term-table.js';
import { isVariable, type Term } from './term.js';
import type { Terms } from './terms.js';

/** Every term under `roots`, operands before their users. A term that `isKnown` is neither listed nor entered. */
export function postOrder(roots: Iterable<Term>, isKnown?: (term: Term) => boolean): Term[] {
  const seen = new Set<Term>();
  const order: Term[] = [];
  const path: Term[] = [];
  const positions: number[] = [];
  const enter = (term: Term): void => {
    if (seen.has(term) || isKnown?.(term)) return;
    seen.add(term);
    path.push(term);
    positions.push(0);
  };
  for (const root of roots) {
    enter(root);
    while (path.length > 0) {
      const top = path.length - 1;
      const term = path[top];
      if (positions[top] < term.operands.length) {
        enter(term.operands[positions[top]++]);
      } else {
        order.push(term);
        path.pop();
        positions.pop();
      }
    }
  }
  spend(150 * order.length);
  return order;
}

export function variablesOf(roots: Iterable<Term>): Term[] {
  return postOrder(roots).filter(isVariable);
}

/**
 * The value of `root` under `compute`, without recursion; `memo` keeps every value found. `needs` names the terms
 * whose values `compute` will look up, and is asked again until they are all there, so it may be lazy.
 */
export function fold<Value>(
  root: Term,
  memo: Map<Term, Value>,
  compute: (term: Term) => Value,
  needs: (term: Term) => readonly Term[] = (term) => term.operands,
): Value {
  const known = memo.get(root);
  if (known !== undefined) return known;
  const stack = [root];
  while (stack.length > 0) {
    const depth = stack.length;
    const term = stack[depth - 1];
    if (!memo.has(term)) {
      const needed = needs(term);
      for (let index = needed.length - 1; index >= 0; index--) if (!memo.has(needed[index])) stack.push(needed[index]);
      if (stack.length > depth) continue;
      spend(250);
      memo.set(term, compute(term));
    }
    stack.pop();
  }
  return memo.get(root)!;
}

/** `term` on the operands that `replaced` gives for its own. */
export function withOperands(terms: Terms, term: Term, replaced: ReadonlyMap<Term, Term>): Term {
  const operands = term.operands.map((operand) => replaced.get(operand)!);
  return sameTerms(operands, term.operands) ? term : terms.rebuild(term, operands);
}

export type Substitution = (term: Term) => Term;

/** Replaces terms, all at once, and simplifies what is above them. The result shares its work between calls. */
export function substitution(terms: Terms, replacements: Iterable<readonly [Term, Term]>): Substitution {
  const memo = new Map<Term, Term>(replacements);
  const compute = (term: Term): Term => withOperands(terms, term, memo);
  return (root) => fold(root, memo, compute);
}

/** The conditions whose conjunction is `term`. */
export function conjunctsOf(terms: Terms, term: Term): Term[] {
  const seen = new Set<Term>();
  const conjuncts: Term[] = [];
  for (const stack = [term]; stack.length > 0;) {
    const next = stack.pop()!;
    if (seen.has(next) || next === terms.true) continue;
    seen.add(next);
    const inner = next.operator === 'not' ? next.operands[0] : undefined;
    if (next.operator === 'and') stack.push(next.operands[1], next.operands[0]);
    else if (inner?.operator === 'or') stack.push(terms.not(inner.operands[1]), terms.not(inner.operands[0]));
    else conjuncts.push(next);
  }
  return conjuncts;
}

/** The conditions whose disjunction is `term`. */
export function disjunctsOf(terms: Terms, term: Term): Term[] {
  return conjunctsOf(terms, terms.not(term)).map((denied) => terms.not(denied));
}

/** What a multiplexer chooses between. Another term has none. */
export const armsOf = ({ operator, operands }: Term): readonly Term[] => (operator === 'ite' ? operands.slice(1) : []);

/** The term, and all that its multiplexers choose from. */
export function choicesOf(term: Term): Set<Term> {
  const choices = new Set([term]);
  for (const choice of choices) for (const arm of armsOf(choice)) choices.add(arm);
  return choices;
}
