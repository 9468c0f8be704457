import { applyOperator, zeroValue, type Value } from '../terms/evaluate.js';
import { isVariable, type Term } from '../terms/term.js';
import type { Valuation } from './trace.js';
import type { TransitionSystem } from './transition-system.js';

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
    if (root.step === this.step) return root.value;
    for (const stack = [root]; stack.length > 0;) {
      const height = stack.length;
      const cell = stack[height - 1];
      for (const operand of this.operandsOf(cell)) if (operand.step !== this.step) stack.push(operand);
      if (stack.length > height) continue;
      stack.pop();
      if (cell.step !== this.step) this.settle(cell, this.compute(cell));
    }
    return root.value;
  }

  private operandsOf(cell: Cell): readonly Cell[] {
    const initial = this.step === 0 ? this.initials.get(cell.term) : undefined;
    return initial ?? (cell.operands ??= cell.term.operands.map((operand) => this.cellOf(operand)));
  }

  private compute(cell: Cell): Value {
    const { term } = cell;
    const values = this.operandsOf(cell).map(({ value }) => value);
    return isVariable(term) ? (values[0] ?? this.choices.get(term) ?? zeroValue(term)) : applyOperator(term, values);
  }

  private settle(cell: Cell, value: Value): void {
    cell.value = value;
    cell.step = this.step;
  }
}
