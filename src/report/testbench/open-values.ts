import type { Simulator } from '../../simulate/simulator.js';
import { statesByVariable, type State, type TransitionSystem } from '../../ir/transition-system.js';
import { decidingOperands } from '../../solvers/word/justification.js';
import { isVariable, type Term } from '../../ir/terms/term.js';
import { fold, variablesOf } from '../../ir/terms/traverse.js';

/**
 * Follows the values that a simulator would leave at `x` and the trace has chosen: a missing initial value, an assigned
 * `x`, a read out of range. They are followed only as far as a named term, since the testbench sets that right.
 */
export class OpenValues {
  private readonly stateOf: Map<Term, State>;
  private openStates: Set<Term>;
  private memo = new Map<Term, boolean>();
  private readonly susceptible = new Map<Term, boolean>();

  constructor(
    private readonly system: Omit<TransitionSystem, 'constraints'>,
    private readonly simulator: Simulator,
    private readonly isNamed: (term: Term) => boolean,
  ) {
    this.stateOf = statesByVariable(system.states);
    const open = system.states.filter(({ initial }) => !initial || variablesOf([initial]).length > 0);
    this.openStates = new Set(open.map(({ variable }) => variable));
  }

  isOpen(term: Term): boolean {
    return this.canBeOpen(term) && fold(term, this.memo, this.compute, this.needs);
  }

  /** Before the simulator moves to its next step. */
  advance(): void {
    const open = this.system.states.filter(({ next }) => !next || (!this.isNamed(next) && this.isOpen(next)));
    this.openStates = new Set(open.map(({ variable }) => variable));
    this.memo = new Map();
  }

  /** Most terms read nothing but named ones, and so need no look in any step. */
  private canBeOpen(root: Term): boolean {
    const unnamed = (term: Term): Term[] => term.operands.filter((operand) => !this.isNamed(operand));
    const compute = (term: Term): boolean =>
      isVariable(term) || unnamed(term).some((each) => this.susceptible.get(each));
    return fold(root, this.susceptible, compute, unnamed);
  }

  private readonly needs = (term: Term): readonly Term[] =>
    decidingOperands(term, (each) => this.simulator.valueOf(each) as bigint).filter((each) => !this.isNamed(each));

  private readonly compute = (term: Term): boolean =>
    isVariable(term)
      ? !this.stateOf.has(term) || this.openStates.has(term)
      : this.needs(term).some((operand) => this.memo.get(operand));
}
