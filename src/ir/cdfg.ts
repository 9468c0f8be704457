import { getOrMake } from '../base/maps.js';
import { dependencies } from './cone.js';
import { isBit, isConstant, isVariable, type Term } from './terms/term.js';
import { choicesOf, postOrder, variablesOf } from './terms/traverse.js';
import type { TransitionSystem } from './transition-system.js';

/**
 * The control and data flow graph of one clock cycle. Next-state terms are that graph already: each multiplexer is a
 * branch, and each of its leaves an assignment. This reads it off.
 */
export class Cdfg {
  /** All that the roots and the constraints depend on, nearest first. */
  readonly nodes: readonly Term[];
  /** The conditions of all branches, nearest first. */
  readonly branchConditions: readonly Term[];
  private readonly nextOf: ReadonlyMap<Term, Term>;
  private readonly onStateAlone: ReadonlySet<Term>;
  private readonly supports = new Map<Term, readonly Term[]>();

  constructor(system: TransitionSystem, roots: readonly Term[]) {
    this.nextOf = new Map(system.states.flatMap(({ variable, next }) => (next ? [[variable, next]] : [])));
    this.nodes = [...dependencies(system, [...roots, ...system.constraints])];
    this.branchConditions = [
      ...new Set(this.nodes.flatMap(({ operator, operands }) => (operator === 'ite' ? operands[0] : []))),
    ];
    const onStateAlone = new Set(this.nextOf.keys());
    for (const term of postOrder(this.nodes)) {
      if (!isVariable(term) && term.operands.every((operand) => onStateAlone.has(operand))) onStateAlone.add(term);
    }
    this.onStateAlone = onStateAlone;
  }

  isRegister(term: Term): boolean {
    return this.nextOf.has(term);
  }

  /** The variables in a term. */
  supportOf(term: Term): readonly Term[] {
    return getOrMake(this.supports, term, () => variablesOf([term]));
  }

  isOnStateAlone(term: Term): boolean {
    return this.supportOf(term).every((variable) => this.isRegister(variable));
  }

  /** The variables that decide a term's value in the next step. */
  coneOf(term: Term): Set<Term> {
    return new Set(
      this.supportOf(term).flatMap((variable) =>
        this.isRegister(variable) ? this.supportOf(this.nextOf.get(variable)!) : [],
      ),
    );
  }

  /** The values that a register is assigned on its branches. */
  assignmentsTo(register: Term): Term[] {
    const next = this.nextOf.get(register);
    return next ? [...choicesOf(next)].filter(({ operator }) => operator !== 'ite') : [];
  }

  /** Some branch gives it an arithmetic function of itself. */
  isCounter(register: Term): boolean {
    return this.assignmentsTo(register).some(
      (value) => (value.operator === 'add' || value.operator === 'sub') && this.supportOf(value).includes(register),
    );
  }

  /** A flag, or a state machine's register: every branch gives it a constant or leaves it. */
  isControl(register: Term): boolean {
    return (
      this.isRegister(register) &&
      (isBit(register) || this.assignmentsTo(register).every((value) => value === register || isConstant(value)))
    );
  }

  /** The terms over registers alone. The largest come first: they are what the rest of the logic sees of the state. */
  get stateTerms(): Term[] {
    const outermost = [
      ...this.nodes.filter((term) => !this.onStateAlone.has(term)).flatMap(({ operands }) => operands),
      ...this.branchConditions,
    ];
    const positive = outermost.map((term) => (term.operator === 'not' ? term.operands[0] : term));
    return [...new Set([...positive, ...this.nodes])].filter(
      (term) => this.onStateAlone.has(term) && !isConstant(term),
    );
  }
}
