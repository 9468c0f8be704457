// Puts a fault that can be switched on into every assignment and branch.
//
// Each value passes through a wire of its own. While clocks, resets and latches are told apart, the wire is just that
// value, so they come out as they do without faults. Only then does it become a choice between the value and any other.
import type { Machine } from '../execute/machine.js';
import type { Case } from '../design/tree.js';
import type { FaultSite } from '../../../ir/model.js';
import { isConstant, isZero, type Term } from '../../../ir/terms/term.js';
import { Statements, type Listed } from '../design/statements.js';
import { rootsOf } from '../design/traverse.js';
import type { Assignment, Driver, If } from '../design/tree.js';
import type { Faults } from '../execute/machine.js';
import type { Lowering, Setting } from './lowering.js';

interface Site {
  readonly reached: Term[];
  fault?: Term;
}

export class FaultSites {
  private readonly statements: Statements;
  private readonly sites = new Map<Listed, Site>();
  private readonly faulty = new Map<Term, Term>();

  constructor(private readonly lowering: Lowering) {
    this.statements = new Statements(lowering.design);
    for (const listed of this.statements.all) this.sites.set(listed, { reached: [] });
  }

  faultsIn(setting: Setting): Faults {
    return {
      value: (machine, statement, value) => this.value(machine, setting, statement, value),
      conditions: (machine, statement, conditions) => this.conditions(machine, setting, statement, conditions),
    };
  }

  /** Call it before anything of the Model is resolved. */
  finish(resolve: (term: Term) => Term): FaultSite[] {
    const { draft, terms, reporter } = this.lowering;
    for (const [wire, definition] of this.faulty) draft.redefine(wire, definition);
    return [...this.sites].flatMap(([{ kind, instance, at }, site]) => {
      const reached = resolve(terms.orAll(site.reached));
      // A branch that parameters alone decide for is no hardware.
      if (kind === 'branch' && !site.fault && !isZero(reached)) return [];
      return { kind, instance, location: reporter.map.position(at), reached, fault: site.fault && resolve(site.fault) };
    });
  }

  private value(machine: Machine, setting: Setting, statement: Assignment | Driver, value: Term): Term {
    const { terms, options } = this.lowering;
    const listed = this.statements.assignments.get(statement);
    if (!listed || machine.sampling) return value;
    this.note(listed, setting, machine.reached);
    const isBlocking = 'kind' in statement && !statement.nonblocking;
    if (options.faults === 'variables' && isBlocking && isConstant(terms.plain(value))) return value;
    if (!setting.tick && this.holdsItself(statement, value)) return value;
    const spoiled = (word: Term): Term => this.wire(word, this.spoiled(listed, word));
    return value.operator === 'fill' ? terms.fill(value.indexWidth, spoiled(value.operands[0])) : spoiled(value);
  }

  /** The fault of an arm is in its condition. That of the arm for all other cases lets the one before it match instead. */
  private conditions(
    machine: Machine,
    setting: Setting,
    statement: If | Case,
    conditions: readonly Term[],
  ): readonly Term[] {
    const { terms } = this.lowering;
    const arms = this.statements.arms.get(statement);
    if (!arms || machine.sampling) return conditions;
    const faulty = [...conditions];
    let [unmatched, last] = [machine.reached, -1];
    for (const [arm, condition] of [...conditions, terms.true].entries()) {
      const [listed, plain] = [arms[arm], terms.plain(condition)];
      if (listed) this.note(listed, setting, terms.and(unmatched, condition));
      if (plain === terms.true) {
        if (listed && last >= 0) faulty[last] = terms.or(faulty[last], this.spoiled(listed, terms.false));
        break;
      }
      if (plain !== terms.false) faulty[(last = arm)] = this.spoiled(listed!, condition);
      unmatched = terms.and(unmatched, terms.not(condition));
    }
    return conditions.map((condition, arm) =>
      faulty[arm] === condition ? condition : this.wire(condition, faulty[arm]),
    );
  }

  /** Only the ordinary run of a process counts, and not that under an asynchronous control. */
  private note(listed: Listed, { tick, watched }: Setting, reached: Term): void {
    const { timing } = this.lowering;
    if (watched) this.sites.get(listed)!.reached.push(tick ? timing.atTick(tick, reached) : reached);
  }

  private spoiled(listed: Listed, value: Term): Term {
    const { draft, terms } = this.lowering;
    const fault = (this.sites.get(listed)!.fault ??= draft.frozen('$fault', terms.true));
    return terms.ite(fault, draft.input('$faulty', value.width, value.indexWidth), value);
  }

  private wire(value: Term, faulty: Term): Term {
    const wire = this.lowering.draft.wire('$site', value, { define: () => value });
    this.faulty.set(wire, faulty);
    return wire;
  }

  /** As in `q = enable ? d : q`, which is a latch only as long as its shape can be seen. */
  private holdsItself({ target }: Assignment | Driver, value: Term): boolean {
    const { nets, terms } = this.lowering;
    const choices = new Set([terms.plain(value)]);
    for (const { operator, operands } of choices) if (operator === 'ite') choices.add(operands[1]).add(operands[2]);
    return [...choices].some((choice) => rootsOf(target).some((root) => root === nets.wordOf(choice)?.variable));
  }
}
