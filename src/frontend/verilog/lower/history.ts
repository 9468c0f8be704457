import { getOrMake } from '../../../base/maps.js';
import { isVariable, type Term } from '../../../ir/terms/term.js';
import { fold, postOrder, substitution, variablesOf, withOperands } from '../../../ir/terms/traverse.js';
import type { Operator } from '../../../ir/terms/term.js';
import type { Past, Variable } from '../design/tree.js';
import { decide, evaluate } from '../execute/evaluate.js';
import type { Machine } from '../execute/machine.js';
import type { Lowering } from './lowering.js';
import type { Tick } from './clocks.js';

const WIRING = new Set<Operator>(['extract', 'concat', 'not', 'constant']);

/** `$past` and its kin, as chains of registers that equal calls share. */
export class History {
  private readonly registers = new Map<string, Term>();
  /** The value of a term before the first tick. */
  private readonly beginnings = new Map<Term, Term>();
  private readonly unknownPasts = new Map<Term, Term>();
  /** For each register, the term whose past it is. */
  private readonly origins = new Map<Term, Term>();

  constructor(private readonly lowering: Lowering) {}

  past({ operand, ticks, gate }: Past, machine: Machine, clock: Tick, blocking?: ReadonlySet<Variable>): Term {
    const { terms, timing, options } = this.lowering;
    const sampled = machine.sampled(() => evaluate(machine, operand));
    const isLate = options.asYosys && ticks > 0 && blocking && !machine.sampling;
    const origin = isLate ? this.atEndOfProcess(sampled, machine, blocking) : sampled;
    if (ticks === 0 || (origin.operator === 'constant' && !options.asYosys)) return origin;
    const tick = gate
      ? timing.tick({
          ...clock,
          enable: terms.and(
            clock.enable,
            machine.sampled(() => decide(machine, gate)),
          ),
        })
      : clock;
    let value = origin;
    for (let count = 1; count <= ticks; count++) {
      const newer = value;
      const key = `${newer.id} ${tick.level?.id} ${tick.bothEdges} ${tick.enable.id}`;
      if (!this.registers.has(key)) {
        const name = `$past(${origin.name || 'expression'}${count > 1 ? `, ${count}` : ''})`;
        const register = timing.register(
          name,
          origin.width,
          tick,
          () => (options.asYosys ? undefined : this.beginning(origin)),
          () => newer,
        );
        this.registers.set(key, register);
        this.origins.set(register, origin);
      }
      value = this.registers.get(key)!;
    }
    return value;
  }

  /** Yosys takes the operand down at the end of the process, after all its blocking assignments. */
  private atEndOfProcess(sampled: Term, machine: Machine, blocking: ReadonlySet<Variable>): Term {
    const { terms, draft, nets } = this.lowering;
    const finals = variablesOf([sampled]).flatMap((term): [Term, Term][] => {
      const role = draft.roles.get(term);
      const variable = role?.kind === 'wire' ? role.source : undefined;
      if (!variable || !blocking.has(variable)) return [];
      const word = nets.wordOf(term);
      const define = (): Term => (word ? machine.read(variable, word, variable.at) : machine.memoryView(variable)!);
      return [[term, draft.wire(term.name, term, { define })]];
    });
    return finals.length > 0 ? substitution(terms, finals)(sampled) : sampled;
  }

  /** Each variable has the value in its declaration, or else one arbitrary value, which all names of a net share. */
  private beginning(root: Term): Term {
    const { terms, draft, nets, initials } = this.lowering;
    const compute = (term: Term): Term => {
      if (term.operator !== 'variable') return withOperands(terms, term, this.beginnings);
      if (this.origins.has(term)) return this.beginnings.get(this.origins.get(term)!)!;
      const role = draft.roles.get(term);
      const variable = role?.kind === 'wire' ? role.source : undefined;
      if (!variable) return term;
      const word = term.indexWidth > 0 ? undefined : nets.wordOf(term);
      const declared = word ? initials.declaredValueOf(variable, word) : initials.declaredMemoryOf(variable);
      return declared ?? this.unknownPast(term);
    };
    return fold(root, this.beginnings, compute, (term) =>
      this.origins.has(term) ? [this.origins.get(term)!] : term.operands,
    );
  }

  private unknownPast(net: Term): Term {
    const { terms, draft, nets, options } = this.lowering;
    return getOrMake(this.unknownPasts, net, () => {
      const { source } = draft.roles.get(net) as { source: Variable };
      const { at, free } = source;
      const define = (): Term => {
        const definition = draft.definition(net)!;
        const parts = postOrder([definition]);
        const isWiring = (part: Term): boolean => WIRING.has(part.operator) || nets.wordOf(part) !== undefined;
        const names = parts.filter(isVariable);
        if (!options.asYosys && names.length > 0 && parts.every(isWiring))
          return substitution(
            terms,
            names.map((name) => [name, this.unknownPast(name)]),
          )(definition);
        const name = `$before(${net.name})`;
        return free
          ? draft.input(name, net.width, net.indexWidth)
          : draft.unknown(name, net, { at, message: `'${net.name}' has no past before the first tick` });
      };
      return draft.wire(net.name, net, { define, source });
    });
  }
}
