// Speculative reduction without the speculation (van Eijk; Mony, Baumgartner, Paruthi and Kanzelman): where an
// invariant says that two terms are always equal, the younger is replaced by the older in all next-state terms. By
// induction on the steps, both systems give every remaining variable the same value under the same inputs. Replacing
// only younger terms by older ones rules out a cycle of replacements. Terms under an initial value are left alone,
// since step 0 is the base of that induction.
import { coneOfInfluence } from '../ir/cone.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { asEquation } from '../ir/terms/equation.js';
import type { Term } from '../ir/terms/term.js';
import { fold, postOrder, withOperands, type Substitution } from '../ir/terms/traverse.js';

export interface MergedSystem {
  readonly system: TransitionSystem;
  /** Carries a term over to the reduced system. */
  readonly forward: Substitution;
}

/**
 * Merges the terms that proved invariants call equal, and keeps the cone of `roots`. Nothing needs mapping back: only
 * registers that their terms decide are removed, so a trace stays a trace; and a proof stays one after the invariants.
 * A `conditional` invariant may rest on the constraints of its own step, so it must not simplify them.
 */
export function merge(
  original: TransitionSystem,
  invariants: { readonly unconditional: readonly Term[]; readonly conditional: readonly Term[] },
  roots: readonly Term[],
): MergedSystem {
  const { terms, states } = original;
  const decided = new Set(states.filter(({ initial, next }) => initial && next).map(({ variable }) => variable));
  const atStart = [...original.initialConstraints, ...states.flatMap(({ initial }) => initial ?? [])];
  const replacements = new Map<Term, Term>();
  const admit = (conditions: readonly Term[], untouchable: ReadonlySet<Term>): void => {
    for (const { replaced, kept } of conditions.map((condition) => asEquation(terms, condition))) {
      const isRemovable = replaced.operands.length > 0 || decided.has(replaced);
      const isOlder =
        kept.operator === 'constant' || (kept.operator === 'not' ? kept.operands[0] : kept).id < replaced.id;
      if (isRemovable && isOlder && !untouchable.has(replaced) && !replacements.has(replaced))
        replacements.set(replaced, kept);
    }
  };
  admit(invariants.unconditional, new Set(postOrder(atStart)));
  admit(invariants.conditional, new Set(postOrder([...atStart, ...original.constraints, ...replacements.values()])));

  const merged = new Map<Term, Term>();
  const needs = (term: Term): readonly Term[] => (replacements.has(term) ? [replacements.get(term)!] : term.operands);
  const compute = (term: Term): Term =>
    replacements.has(term) ? merged.get(replacements.get(term)!)! : withOperands(terms, term, merged);
  const forward: Substitution = (term) => fold(term, merged, compute, needs);
  const system = {
    ...original,
    states: states
      .filter(({ variable }) => !replacements.has(variable))
      .map((state) => ({ ...state, next: state.next && forward(state.next) })),
    constraints: original.constraints.map(forward),
  };
  return { system: coneOfInfluence(system, roots.map(forward)), forward };
}
