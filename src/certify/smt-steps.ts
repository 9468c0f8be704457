import type { TransitionSystem } from '../ir/transition-system.js';
import { smtAnd } from '../ir/terms/smt-lib.js';
import type { Term } from '../ir/terms/term.js';
import { SmtDeclarations } from './smt-script.js';

/** The steps of a system as named formulas of an SMT-LIB script, each defined when it is first used. */
export class SmtSteps extends SmtDeclarations {
  private readonly names = new Set<string>();

  constructor(private readonly system: TransitionSystem) {
    super();
  }

  initial(): string {
    const { states, initialConstraints } = this.system;
    return this.named('initial', () => [
      ...states.flatMap((state) => this.equation(state.variable, 0, state.initial, 0)),
      ...initialConstraints.map((each) => this.at(each, 0)),
    ]);
  }

  /** From `step` to the one after it. */
  transition(step: number): string {
    return this.named(`transition_${step}`, () =>
      this.system.states.flatMap((state) => this.equation(state.variable, step + 1, state.next, step)),
    );
  }

  assumptions(step: number): string {
    return this.conjunction('assumptions', this.system.constraints, step);
  }

  conjunction(name: string, conditions: readonly Term[], step: number): string {
    return this.named(`${name}_${step}`, () => conditions.map((each) => this.at(each, step)));
  }

  /** None where there is no `value`. */
  equation(variable: Term, step: number, value: Term | undefined, valueStep: number): string[] {
    return value ? [`(= ${this.at(variable, step)} ${this.at(value, valueStep)})`] : [];
  }

  private named(name: string, parts: () => string[]): string {
    if (!this.names.has(name)) this.names.add(this.define(name, smtAnd(parts())));
    return name;
  }
}
