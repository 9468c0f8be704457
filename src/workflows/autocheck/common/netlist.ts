// Questions about the structure of the circuit: who reads what, and what is left of it once the resets are over.

import { appendTo, getOrMake } from '../../../base/maps.js';
import type { Circuit, Port, Register } from '../../../frontend/verilog/watch/observations.js';
import { allOnes, bitLength, isArray, isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { conjunctsOf, postOrder, substitution, variablesOf, type Substitution } from '../../../ir/terms/traverse.js';

/** A reset passes so many registers, and so many bits of one. */
const MAX_RELAY_STAGES = 16;

export class Netlist {
  readonly registers: readonly Register[];
  readonly ports: readonly Port[];
  readonly resets: readonly Term[];
  readonly inModel: Substitution;
  /** The registers that only pass a reset on, with the values that they end up with. */
  readonly relays = new Map<Register, Term>();
  /** A term with the resets inactive, and gone from their relays. */
  readonly afterReset: Substitution;
  private readonly byValue: ReadonlyMap<Term, Register>;
  private readonly data = new Map<Register, Term>();
  private readers?: Map<Term, Register[]>;

  constructor(
    readonly terms: Terms,
    { registers, ports, resets, meanings }: Circuit,
  ) {
    this.registers = registers;
    this.ports = ports;
    this.resets = resets;
    this.inModel = substitution(terms, meanings);
    this.byValue = new Map(registers.map((each) => [each.value, each]));
    this.afterReset = this.findRelays();
  }

  registerOf(variable: Term): Register | undefined {
    return this.byValue.get(variable);
  }

  /** The registers that `roots` read within a step. */
  registersIn(roots: readonly Term[]): Register[] {
    return variablesOf(roots).flatMap((variable) => this.byValue.get(variable) ?? []);
  }

  /** What a register takes at a tick while none of its asynchronous controls acts. */
  clockedData({ next, value, controls }: Register): Term {
    return controls.length > 0
      ? substitution(this.terms, this.withValue(controls, false))(next ?? value)
      : (next ?? value);
  }

  /** The same once every reset is over. */
  dataOf(register: Register): Term {
    return getOrMake(this.data, register, () => this.afterReset(this.clockedData(register)));
  }

  /** The registers whose data or controls read a variable. */
  readersOf(variable: Term): readonly Register[] {
    if (!this.readers) {
      this.readers = new Map();
      for (const register of this.registers)
        for (const read of variablesOf([register.next ?? [], register.controls].flat()))
          appendTo(this.readers, read, register);
    }
    return this.readers.get(variable) ?? [];
  }

  /** `sources`, and the registers that come to depend on them through those that `passes`. */
  downstream(sources: Iterable<Register>, passes: (register: Register) => boolean = () => true): Set<Register> {
    const found = new Set(sources);
    for (const { value } of found) for (const reader of this.readersOf(value)) if (passes(reader)) found.add(reader);
    return found;
  }

  /** The variables that `roots` depend on, in this step or an earlier one. */
  upstream(roots: readonly Term[]): Term[] {
    const found = new Set(roots);
    for (const term of found) {
      const register = this.byValue.get(term);
      for (const operand of register ? [this.dataOf(register)] : term.operands) found.add(operand);
    }
    return [...found].filter(isVariable);
  }

  /** Replacements that give conditions a value. */
  withValue(conditions: readonly Term[], value: boolean): [Term, Term][] {
    const { terms } = this;
    return conditions
      .flatMap((condition) => conjunctsOf(terms, value ? condition : terms.not(condition)))
      .filter((literal) => !isConstant(literal))
      .map((literal) => (literal.operator === 'not' ? [literal.operands[0], terms.false] : [literal, terms.true]));
  }

  private findRelays(): Substitution {
    const { terms, relays } = this;
    const narrow = this.registers.filter(
      ({ value, next }) => next && !isArray(value) && value.width <= MAX_RELAY_STAGES,
    );
    for (let stage = 0; ; stage++) {
      const { size } = relays;
      const afterReset = substitution(terms, [
        ...this.withValue(this.resets, false),
        ...[...relays].map(([{ value }, end]) => [value, end] as const),
      ]);
      if (stage === MAX_RELAY_STAGES) return afterReset;
      for (const register of narrow.filter((each) => !relays.has(each))) {
        const { value, next, controls } = register;
        const step = afterReset(next!);
        if (
          controls.some((control) => afterReset(control) !== terms.false) ||
          variablesOf([step]).some((each) => each !== value)
        )
          continue;
        let end = step;
        for (let shift = 0; shift < value.width && !isConstant(end); shift++)
          end = substitution(terms, [[value, end]])(step);
        if (isConstant(end)) relays.set(register, end);
      }
      if (relays.size === size) return afterReset;
    }
  }
}

/** The name of a register below the top module. */
export const pathOf = ({ scope, subject }: Register): string => [...scope.slice(1), subject].join('.');

/** For each variable, which of its bits the bits `mask` of `root` read. */
export function bitsRead(root: Term, mask = allOnes(root.width)): Map<Term, bigint> {
  const needed = new Map([[root, mask]]);
  const need = (term: Term, bits: bigint): unknown =>
    needed.set(term, (needed.get(term) ?? 0n) | (bits & allOnes(term.width)));
  for (const term of postOrder([root]).reverse()) {
    const { operator, operands } = term;
    const bits = needed.get(term);
    let low = term.width;
    for (const [position, operand] of bits ? operands.entries() : []) {
      if (operator === 'extract') need(operand, bits! << BigInt(term.low));
      else if (operator === 'concat') need(operand, bits! >> BigInt((low -= operand.width)));
      else if (['not', 'and', 'or', 'xor'].includes(operator) || (operator === 'ite' && position > 0))
        need(operand, bits!);
      else need(operand, ['add', 'sub', 'mul'].includes(operator) ? allOnes(bitLength(bits!)) : -1n);
    }
  }
  return new Map([...needed].filter(([term, bits]) => isVariable(term) && bits !== 0n));
}
