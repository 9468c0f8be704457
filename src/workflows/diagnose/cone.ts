import { appendTo } from '../../base/maps.js';
import type { Tuning } from '../../base/parameters.js';
import { bitCount, totalBits } from '../../ir/blast/blaster.js';
import { Cdfg } from '../../ir/cdfg.js';
import { coneOfInfluence } from '../../ir/cone.js';
import type { Model, Signal } from '../../ir/model.js';
import { isArray, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { localName, signalsByTerm } from '../../report/names.js';
import type { HardPart, PropertyReport } from '../../report/report.js';

/** All that an assertion depends on. */
export class Cone {
  readonly system: TransitionSystem;
  /** Nearest to the assertion first. */
  readonly cdfg: Cdfg;
  /** Those that the source names, nearest first. */
  readonly registers: readonly Signal[];
  private readonly signals: ReadonlyMap<Term, Signal>;

  constructor(model: Model, design: TransitionSystem, roots: readonly Term[]) {
    this.system = coneOfInfluence(design, roots);
    this.cdfg = new Cdfg(this.system, roots);
    this.signals = signalsByTerm(model);
    // Behind an asynchronous reset, a register's name stands for a multiplexer in front of its state.
    const named = new Map(
      model.signals
        .filter(({ kind, writer, term }) => kind === 'register' || writer || this.cdfg.isRegister(term))
        .toReversed()
        .sort((a, b) => Number(!!a.writer) - Number(!!b.writer))
        .map((signal) => [signal.term, signal]),
    );
    const rank = new Map(this.cdfg.nodes.map((term, index) => [term, index]));
    const rankOf = ({ term }: Signal): number =>
      rank.get(term) ??
      Math.min(...term.operands.map((each) => (this.cdfg.isRegister(each) ? rank.get(each)! : Infinity)));
    this.registers = [...named.values()]
      .filter((signal) => !isConstant(signal.term) && rankOf(signal) < Infinity)
      .sort((a, b) => rankOf(a) - rankOf(b));
  }

  get size(): NonNullable<PropertyReport['cone']> {
    const { states, inputs } = this.system;
    return {
      registers: states.length,
      state_bits: totalBits(states.map(({ variable }) => variable)),
      input_bits: totalBits(inputs),
      operators: this.cdfg.nodes.filter(({ operands }) => operands.length > 0).length,
    };
  }

  /** The largest first, each with the signal that could be cut to be rid of it. */
  hardParts({ hardBits, hardMemoryBits, maxHard }: Tuning['open']): { part: HardPart; signal?: Signal }[] {
    const { cdfg, system } = this;
    const kindOf = (term: Term): HardPart['kind'] | undefined => {
      const { operator, operands, width } = term;
      if (isArray(term)) return isVariable(term) && bitCount(term) >= hardMemoryBits ? 'memory' : undefined;
      if (width < hardBits) return undefined;
      if (operator === 'udiv' || operator === 'urem') return 'divider';
      if (operator === 'mul') return operands.some(isConstant) ? undefined : 'multiplier';
      return cdfg.isRegister(term) && isCounting(cdfg, term) ? 'counter' : undefined;
    };
    const parts = cdfg.nodes
      .flatMap((term) => (kindOf(term) ? { term, kind: kindOf(term)!, bits: bitCount(term) } : []))
      .sort((a, b) => b.bits - a.bits)
      .slice(0, maxHard);
    const users = new Map<Term, Term[]>();
    for (const term of parts.length > 0 ? cdfg.nodes : [])
      for (const each of term.operands) appendTo(users, each, term);
    for (const { variable, next } of system.states) if (next) appendTo(users, next, variable);
    const registers = new Map(this.registers.map((signal) => [signal.term, signal]));
    const carrierOf = (source: Term): Signal | undefined => {
      const found = new Set([source]);
      for (const term of found) {
        const signal = registers.get(term) ?? this.signals.get(term);
        if (signal) return signal;
        for (const user of users.get(term) ?? []) found.add(user);
      }
      return undefined;
    };
    return parts.map(({ term, kind, bits }) => {
      const signal = carrierOf(term);
      return { signal, part: { kind, signal: signal && localName(signal), bits, location: signal?.location } };
    });
  }
}

/** Some branch adds a constant to it. */
function isCounting(cdfg: Cdfg, register: Term): boolean {
  return cdfg
    .assignmentsTo(register)
    .some(
      ({ operator, operands: [from, step] }) =>
        (operator === 'add' || operator === 'sub') &&
        isConstant(step) &&
        (from === register || from.operands.includes(register)),
    );
}
