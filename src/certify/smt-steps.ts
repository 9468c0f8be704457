import { statesByVariable, type TransitionSystem } from '../ir/transition-system.js';
import type { Term } from '../ir/terms/term.js';
import { SmtDeclarations } from './smt-script.js';

/** The steps of a system as named formulas of an SMT-LIB script, each defined when it is first used. */
export class SmtSteps extends SmtDeclarations {
  /**
   * Steps are joined by the formula `transition`, or by defining each state as its next value in the step before. The
   * latter writes, for each step, only the cone of what the queries mention.
   */
  constructor(
    readonly system: TransitionSystem,
    joinedBy: 'formula' | 'definitions' = 'formula',
  ) {
    const stateOf = statesByVariable(joinedBy === 'definitions' ? system.states : []);
    super((variable) => stateOf.get(variable)?.next);
  }

  initial(): string {
    const { states, initialConstraints } = this.system;
    return this.named('initial', () =>
      this.all([
        ...states.flatMap((state) => this.equation(state.variable, 0, state.initial, 0)),
        ...initialConstraints.map((each) => this.at(each, 0)),
      ]),
    );
  }

  /** From `step` to the one after it. */
  transition(step: number): string {
    return this.named(`transition_${step}`, () =>
      this.all(this.system.states.flatMap((state) => this.equation(state.variable, step + 1, state.next, step))),
    );
  }

  assumptions(step: number): string {
    return this.named(`assumptions_${step}`, () =>
      this.all(this.system.constraints.map((each) => this.at(each, step))),
    );
  }

  /** None where there is no `value`. */
  equation(variable: Term, step: number, value: Term | undefined, valueStep: number): string[] {
    return value ? [this.equal(this.at(variable, step), this.at(value, valueStep))] : [];
  }
}
