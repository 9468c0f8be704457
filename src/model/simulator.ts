import { applyOperator, zeroValue, type Value } from '../terms/evaluate.js';
import { isVariable, type Term } from '../terms/term.js';
import { fold } from '../terms/traverse.js';
import type { Valuation } from './trace.js';
import type { State, TransitionSystem } from './transition-system.js';

/** Runs a system by plain evaluation. It is what a trace is checked against, so it is kept simple. */
export class Simulator {
  private readonly stateOf: Map<Term, State>;
  private readonly updated: readonly State[];
  private values = new Map<Term, Value>();
  private choices: Valuation = new Map();
  /** The current step; -1 before the first. */
  step = -1;

  constructor(private readonly system: Omit<TransitionSystem, 'constraints'>) {
    this.stateOf = new Map(system.states.map((state) => [state.variable, state]));
    this.updated = system.states.filter((state) => state.next);
  }

  /** Moves to the next step, the first time to step 0. */
  advance(choices: Valuation): void {
    const values = new Map<Term, Value>();
    if (this.step >= 0) for (const { variable, next } of this.updated) values.set(variable, this.valueOf(next!));
    this.values = values;
    this.choices = choices;
    this.step++;
  }

  valueOf(term: Term): Value {
    return fold(term, this.values, this.compute, this.needs);
  }

  holds(condition: Term): boolean {
    return this.valueOf(condition) === 1n;
  }

  /** Whether the current step meets `constraints`, and in step 0 the initial constraints too. */
  meets(constraints: readonly Term[]): boolean {
    const holds = (condition: Term): boolean => this.holds(condition);
    return constraints.every(holds) && (this.step > 0 || this.system.initialConstraints.every(holds));
  }

  private readonly needs = (term: Term): readonly Term[] => {
    const initial = this.step === 0 && isVariable(term) ? this.stateOf.get(term)?.initial : undefined;
    return initial ? [initial] : term.operands;
  };

  private readonly compute = (term: Term): Value => {
    const operands = this.needs(term).map((operand) => this.values.get(operand)!);
    return isVariable(term)
      ? (operands[0] ?? this.choices.get(term) ?? zeroValue(term))
      : applyOperator(term, operands);
  };
}
