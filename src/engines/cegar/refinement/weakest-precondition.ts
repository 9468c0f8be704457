import { unfoldRead } from '../../../ir/terms/rewrite-arrays.js';
import { isArray, isBit, isVariable, type Term } from '../../../ir/terms/term.js';
import { fold, substitution, withOperands, type Substitution } from '../../../ir/terms/traverse.js';
import type { TransitionSystem } from '../../../ir/transition-system.js';
import { atomsOf } from './predicates.js';

/** One step of a run, as far as simplification needs it. */
export interface StepValues {
  /** The value of a predicate that the abstraction has already. */
  known(condition: Term): boolean | undefined;
  /** Which way a branch goes. */
  takes(condition: Term): boolean;
}

/** Weakest preconditions, simplified along one run so that they stay as small as one path through the design. */
export class WeakestPreconditions {
  private readonly backward: Substitution;

  constructor(private readonly system: TransitionSystem) {
    const { terms, states, inputs } = system;
    // An input of the later step is another value than the same input in this one.
    const later = (variable: Term): Term => terms.variableLike(variable, `${variable.name}'`);
    this.backward = substitution(terms, [
      ...states.map(({ variable, next }) => [variable, next ?? later(variable)] as const),
      ...inputs.map((input) => [input, later(input)] as const),
    ]);
  }

  /** What must hold in a step for `condition` to hold in the next. */
  of(condition: Term): Term {
    return this.backward(condition);
  }

  /** The atomic predicates of `conditions` once each branch is decided, with the guards and predicates that did so. */
  simplifiedAtoms(conditions: readonly Term[], { known, takes }: StepValues): Term[] {
    const { terms } = this.system;
    const simplified = new Map<Term, Term>();
    const used = new Set<Term>();
    const pending = new Set(conditions);
    const needs = (term: Term): readonly Term[] => {
      if (isBit(term) && known(term) !== undefined) return [];
      if (term.operator === 'read' && !isVariable(term.operands[0])) return [unfoldRead(terms, term)];
      return term.operator === 'ite' && !isBit(term) ? [term.operands[takes(term.operands[0]) ? 1 : 2]] : term.operands;
    };
    const compute = (term: Term): Term => {
      const parts = needs(term);
      if (term.operator === 'ite' && parts.length === 1) pending.add(term.operands[0]);
      const result =
        parts.length === 0
          ? term
          : parts === term.operands
            ? withOperands(terms, term, simplified)
            : simplified.get(parts[0])!;
      const value = isBit(result) && !isArray(result) ? known(result) : undefined;
      if (value === undefined) return result;
      used.add(result);
      return terms.boolean(value);
    };
    const results: Term[] = [];
    for (const condition of pending) results.push(fold(condition, simplified, compute, needs));
    return [...new Set([...used, ...atomsOf(results)])];
  }
}
