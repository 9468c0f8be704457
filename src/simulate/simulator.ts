import { spend } from '../base/work.js';
import { applyOperator, zeroValue, type Value } from '../ir/terms/evaluate.js';
import { isVariable, type Term } from '../ir/terms/term.js';
import type { Valuation } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';

/** A term, with its value in the last step that asked for it. */
interface Cell {
  readonly term: Term;
  operands?: readonly Cell[];
  value: Value;
  step: number;
}

/** Runs a system by plain evaluation. It is what a trace is checked against, so it is kept simple. */
export class Simulator {
  private readonly cells = new Map<Term, Cell>();
  private readonly initials = new Map<Term, readonly Cell[]>();
  private readonly updates: { readonly variable: Cell; readonly next: Cell }[] = [];
  private readonly stack: Cell[] = [];
  private choices: Valuation = new Map();
  /** The current step; -1 before the first. */
  step = -1;

  constructor(private readonly system: Omit<TransitionSystem, 'constraints'>) {
    for (const { variable, initial, next } of system.states) {
      if (initial) this.initials.set(variable, [this.cellOf(initial)]);
      if (next) this.updates.push({ variable: this.cellOf(variable), next: this.cellOf(next) });
    }
  }

  /** Moves to the next step, the first time to step 0. */
  advance(choices: Valuation): void {
    const values = this.step < 0 ? [] : this.updates.map(({ next }) => this.evaluate(next));
    this.choices = choices;
    this.step++;
    values.forEach((value, index) => this.settle(this.updates[index].variable, value));
  }

  valueOf(term: Term): Value {
    return this.evaluate(this.cellOf(term));
  }

  holds(condition: Term): boolean {
    return this.valueOf(condition) === 1n;
  }

  /** Whether the current step meets `constraints`, and in step 0 the initial constraints too. */
  meets(constraints: readonly Term[]): boolean {
    const holds = (condition: Term): boolean => this.holds(condition);
    return constraints.every(holds) && (this.step > 0 || this.system.initialConstraints.every(holds));
  }

  private cellOf(term: Term): Cell {
    let cell = this.cells.get(term);
    if (!cell) this.cells.set(term, (cell = { term, operands: undefined, value: 0n, step: -2 }));
    return cell;
  }

  private evaluate(root: Cell): Value {
    const { stack, step } = this;
    if (root.step !== step) stack.push(root);
    while (stack.length > 0) {
      spend(30);
      const cell = stack[stack.length - 1];
      const value = cell.step === step ? cell.value : this.attempt(cell);
      if (value !== undefined) this.settle(stack.pop()!, value);
    }
    return root.value;
  }

  /** Undefined where it has stacked the operands that it still needs. */
  private attempt(cell: Cell): Value | undefined {
    const { stack, step } = this;
    const { term } = cell;
    const operands = this.operandsOf(cell);
    // A multiplexer needs only the side that it takes, which spares most of a state machine's logic.
    if (term.operator === 'ite' && operands[0].step === step) {
      const side = operands[operands[0].value === 1n ? 1 : 2];
      if (side.step === step) return side.value;
      stack.push(side);
      return undefined;
    }
    const height = stack.length;
    const needed = term.operator === 'ite' ? 1 : operands.length;
    for (let index = 0; index < needed; index++) if (operands[index].step !== step) stack.push(operands[index]);
    if (stack.length > height) return undefined;
    const values = operands.map(({ value }) => value);
    return isVariable(term) ? (values[0] ?? this.choices.get(term) ?? zeroValue(term)) : applyOperator(term, values);
  }

  private operandsOf(cell: Cell): readonly Cell[] {
    const initial = this.step === 0 ? this.initials.get(cell.term) : undefined;
    return initial ?? (cell.operands ??= cell.term.operands.map((operand) => this.cellOf(operand)));
  }

  private settle(cell: Cell, value: Value): void {
    cell.value = value;
    cell.step = this.step;
  }
}
