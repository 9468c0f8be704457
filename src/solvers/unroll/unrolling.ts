import type { Trace } from '../../ir/trace.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import { withOperands } from '../../ir/terms/traverse.js';

/** Copies of a system's terms for each step of a run, built on demand. Free variables of step 0 stand for themselves. */
export class Unrolling {
  private readonly stateOf: Map<Term, State>;
  private readonly copies: Map<Term, Term>[] = [];
  private readonly replacements = new Map<Term, Term>();
  /** For each step, the variables whose copies are free. */
  private readonly choices: Map<Term, Term>[];

  /** It takes the free variables of an `earlier` unrolling, so that what is the same in both is one term. */
  constructor(
    readonly system: TransitionSystem,
    readonly start: 'initial' | 'anywhere',
    earlier?: Unrolling,
  ) {
    this.choices = earlier?.choices ?? [];
    this.stateOf = new Map(system.states.map((state) => [state.variable, state]));
  }

  at(root: Term, rootStep: number): Term {
    while (this.copies.length <= rootStep) {
      this.choices[this.copies.length] ??= new Map();
      this.copies.push(new Map());
    }
    const known = this.copies[rootStep].get(root);
    if (known) return known;
    const stack = [root];
    const steps = [rootStep];
    while (stack.length > 0) {
      const depth = stack.length;
      const [term, step] = [stack[depth - 1], steps[depth - 1]];
      const copies = this.copies[step];
      if (!copies.has(term)) {
        const source = isVariable(term) ? this.sourceOf(term, step) : undefined;
        const sourceStep = source ? Math.max(step - 1, 0) : step;
        const needed = source ? [source] : this.operandsNeeded(term, copies);
        for (const operand of needed) {
          if (this.copies[sourceStep].has(operand)) continue;
          stack.push(operand);
          steps.push(sourceStep);
        }
        if (stack.length > depth) continue;
        if (isVariable(term) && !source) copies.set(term, this.choose(term, step));
        else if (source || (term.operator === 'ite' && needed.length === 1))
          copies.set(term, this.copies[sourceStep].get(needed[0])!);
        else {
          const copy = withOperands(this.system.terms, term, copies);
          copies.set(term, this.replacements.get(copy) ?? copy);
        }
      }
      stack.pop();
      steps.pop();
    }
    return this.copies[rootStep].get(root)!;
  }

  /** Terms that are built from now on use `copy` for `term` in `step`. The caller has asserted that they are equal. */
  replace(term: Term, step: number, copy: Term): void {
    this.copies[step].set(term, copy);
  }

  /** The same, also wherever a term of another step comes out as this one did: the two must stay one. */
  replaceEverywhere(term: Term, step: number, copy: Term): void {
    const replaced = this.at(term, step);
    if (!isConstant(replaced)) this.replacements.set(replaced, copy);
    this.replace(term, step, copy);
  }

  /** What a step must meet. */
  constraintsAt(step: number): Term[] {
    const { constraints, initialConstraints } = this.system;
    return [...(step === 0 && this.start === 'initial' ? initialConstraints : []), ...constraints].map((each) =>
      this.at(each, step),
    );
  }

  /** The run that a model of the unrolled terms describes. */
  trace(lastStep: number, valueOf: (term: Term) => Value): Trace {
    return Array.from(
      { length: lastStep + 1 },
      (_, step) => new Map([...(this.choices[step] ?? [])].map(([variable, copy]) => [variable, valueOf(copy)])),
    );
  }

  /** A multiplexer whose condition is constant in this step needs one branch only. */
  private operandsNeeded({ operator, operands }: Term, copies: ReadonlyMap<Term, Term>): readonly Term[] {
    if (operator !== 'ite') return operands;
    const condition = copies.get(operands[0]);
    if (!condition) return [operands[0]];
    return isConstant(condition) ? [operands[condition.value === 1n ? 1 : 2]] : operands;
  }

  private sourceOf(variable: Term, step: number): Term | undefined {
    const state = this.stateOf.get(variable);
    return step > 0 ? state?.next : this.start === 'initial' ? state?.initial : undefined;
  }

  private choose(variable: Term, step: number): Term {
    const copy =
      step === 0
        ? variable
        : (this.choices[step].get(variable) ?? this.system.terms.variableLike(variable, `${variable.name}@${step}`));
    this.choices[step].set(variable, copy);
    return copy;
  }
}
