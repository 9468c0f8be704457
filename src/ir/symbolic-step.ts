import { getOrMake } from '../base/maps.js';
import { asEquation } from './terms/equation.js';
import { isConstant, isVariable, type Term } from './terms/term.js';
import type { Terms } from './terms/terms.js';
import { conjunctsOf, fold, withOperands, type Substitution } from './terms/traverse.js';
import type { State } from './transition-system.js';

/** The operands of a term that are needed to rebuild it, as far as those rebuilt so far show. */
function neededOperands(terms: Terms, { operator, operands }: Term, copies: ReadonlyMap<Term, Term>): readonly Term[] {
  if (operator !== 'ite' && operator !== 'and' && operator !== 'or') return operands;
  const first = copies.get(operands[0]);
  if (!first || first === (operator === 'and' ? terms.false : operator === 'or' && terms.true)) return [operands[0]];
  return operator === 'ite' && isConstant(first) ? [operands[first === terms.true ? 1 : 2]] : operands;
}

function rebuilt(terms: Terms, term: Term, copies: ReadonlyMap<Term, Term>): Term {
  const needed = neededOperands(terms, term, copies);
  return needed === term.operands ? withOperands(terms, term, copies) : copies.get(needed[0])!;
}

/** As `substitution`, but it enters neither a branch that is not taken nor a term older than all that it replaces. */
export function cofactor(terms: Terms, replacements: ReadonlyMap<Term, Term>): Substitution {
  const copies = new Map(replacements);
  const oldest = [...replacements.keys()].reduce((least, { id }) => Math.min(least, id), Infinity);
  const compute = (term: Term): Term => (term.id < oldest ? term : rebuilt(terms, term, copies));
  return (root) => fold(root, copies, compute, (term) => (term.id < oldest ? [] : neededOperands(terms, term, copies)));
}

interface Setting {
  /** Puts in the values that are constants. That comes first, so that a register which they leave alone stays whole. */
  readonly withConstants: Substitution;
  readonly valueOf: (variable: Term) => Term;
  readonly initialStates?: ReadonlyMap<Term, State>;
}

/** One step of a system, in which its variables have given terms as their values. */
export class SymbolicStep {
  private readonly copies = new Map<Term, Term>();

  private constructor(
    private readonly terms: Terms,
    private readonly setting: Setting,
    private readonly known: ReadonlyMap<Term, Term> = new Map(),
  ) {}

  /**
   * A variable that `values` lacks gets the parameter that `names` has for it, or that `newName` adds there. In step 0,
   * `initialStates` has the states, whose initial values then come first.
   */
  static of(
    terms: Terms,
    values: ReadonlyMap<Term, Term>,
    names: Map<Term, Term>,
    initialStates?: ReadonlyMap<Term, State>,
    newName = (variable: Term): Term => terms.variableLike(variable, variable.name),
  ): SymbolicStep {
    const withConstants = cofactor(terms, new Map([...values].filter(([, value]) => isConstant(value))));
    const valueOf = (variable: Term): Term =>
      values.get(variable) ?? getOrMake(names, variable, () => newName(variable));
    return new SymbolicStep(terms, { withConstants, valueOf, initialStates });
  }

  /** The same step, whose results are only right where `condition` holds, and are simpler for it. */
  under(condition: Term): SymbolicStep {
    const equations = conjunctsOf(this.terms, condition).map((each) => asEquation(this.terms, each));
    return new SymbolicStep(this.terms, this.setting, new Map(equations.map(({ replaced, kept }) => [replaced, kept])));
  }

  at(root: Term): Term {
    const { terms, copies, known } = this;
    const { withConstants, valueOf, initialStates } = this.setting;
    const initialOf = (term: Term): Term | undefined => initialStates?.get(term)?.initial;
    const compute = (term: Term): Term => {
      const initial = initialOf(term);
      const copy = initial ? copies.get(initial)! : isVariable(term) ? valueOf(term) : rebuilt(terms, term, copies);
      if (known.size === 0 || isConstant(copy)) return copy;
      const denied = copy.operator === 'not' ? known.get(copy.operands[0]) : undefined;
      return denied ? terms.not(denied) : (known.get(copy) ?? copy);
    };
    const needs = (term: Term): readonly Term[] =>
      initialOf(term) ? [initialOf(term)!] : neededOperands(terms, term, copies);
    return fold(withConstants(root), copies, compute, needs);
  }
}
