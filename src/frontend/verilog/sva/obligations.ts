/**
 * Properties as weak alternating automata. A demand says what must hold at this tick and which obligations that
 * leaves for the next. A run is accepted if it never fails a test, and no chain of strong obligations is endless.
 */
import { getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { substitution } from '../../../ir/terms/traverse.js';
import { automatonOf, composed, type Node } from './automaton.js';
import { NO_UPDATES, type Circuit, type Updates } from './circuit.js';
import { MonitorError, type Property, type Window } from './formulas.js';

export interface Obligation {
  readonly strong: boolean;
  demand: Demand;
}

export interface Deferral {
  readonly kind: 'next';
  readonly obligation: Obligation;
  readonly updates: Updates;
}

/** `all` is `test` and every part; `any` is `test` or some part. Each part leads to a deferral. */
export interface Junction {
  readonly kind: 'all' | 'any';
  readonly test: Term;
  readonly parts: readonly Demand[];
}

export type Demand = Junction | Deferral;

export interface Automaton {
  readonly start: Demand;
  readonly obligations: readonly Obligation[];
}

/** The `accept_on` and `reject_on` operators around a part of a property, innermost first. */
interface Aborts {
  readonly source?: unknown;
  readonly outer?: Aborts;
  /** Applies this one to the demand of a later tick. */
  readonly wrap?: (demand: Demand) => Demand;
  readonly compiled: Map<unknown, (Demand | 'busy' | undefined)[]>;
}

/** The automaton of `property`, or of its negation. */
export function obligationsOf<Leaf, Local>(
  circuit: Circuit<Leaf, Local>,
  property: Property<Leaf, Local>,
  positive: boolean,
): Automaton {
  const compiler = new Compiler(circuit);
  const start = compiler.compile(property, positive, { compiled: new Map() });
  for (const fill of compiler.unfilled) fill();
  const obligations = new Set(deferralsOf(start).map(({ obligation }) => obligation));
  for (const { demand } of obligations) for (const { obligation } of deferralsOf(demand)) obligations.add(obligation);
  return { start, obligations: [...obligations] };
}

/** Every demand under the roots, each before its parts. */
export function topDown(roots: readonly Demand[]): Demand[] {
  const seen = new Set<Demand>();
  const order: Demand[] = [];
  const visit = (demand: Demand): void => {
    if (seen.has(demand)) return;
    seen.add(demand);
    if (demand.kind !== 'next') demand.parts.forEach(visit);
    order.push(demand);
  };
  roots.forEach(visit);
  return order.reverse();
}

export const deferralsOf = (demand: Demand): Deferral[] => topDown([demand]).filter((each) => each.kind === 'next');

function junction(terms: Terms, kind: 'all' | 'any', demands: readonly Demand[]): Demand {
  const neutral = terms.boolean(kind === 'all');
  let test = neutral;
  const parts = new Set<Demand>();
  for (const demand of demands) {
    if (demand.kind === 'next' || (demand.kind !== kind && demand.parts.length > 0)) parts.add(demand);
    else {
      test = kind === 'all' ? terms.and(test, demand.test) : terms.or(test, demand.test);
      for (const part of demand.parts) parts.add(part);
    }
  }
  if (test === terms.not(neutral)) return { kind, test, parts: [] };
  return test === neutral && parts.size === 1 ? [...parts][0] : { kind, test, parts: [...parts] };
}

/** `demand` as it reads once `updates` have been made. */
export function updated(terms: Terms, root: Demand, updates: Updates): Demand {
  if (updates.size === 0) return root;
  const after = substitution(terms, updates);
  const results = new Map<Demand, Demand>();
  for (const demand of topDown([root]).reverse()) {
    if (demand.kind === 'next') results.set(demand, { ...demand, updates: composed(terms, updates, demand.updates) });
    else
      results.set(demand, {
        kind: demand.kind,
        test: after(demand.test),
        parts: demand.parts.map((part) => results.get(part)!),
      });
  }
  return results.get(root)!;
}

class Compiler<Leaf, Local> {
  /** Obligations get their demands afterwards, so that neither long chains nor recursion deepen the stack. */
  readonly unfilled: (() => void)[] = [];
  private readonly terms: Terms;

  constructor(private readonly circuit: Circuit<Leaf, Local>) {
    this.terms = circuit.terms;
  }

  compile(property: Property<Leaf, Local>, positive: boolean, aborts: Aborts): Demand {
    const known = getOrMake(aborts.compiled, property, () => []);
    const demand = known[Number(positive)];
    if (demand === 'busy') throw new MonitorError('a recursive property must let time pass before it recurs');
    if (demand) return demand;
    known[Number(positive)] = 'busy';
    return (known[Number(positive)] = this.expand(property, positive, aborts));
  }

  private expand(property: Property<Leaf, Local>, positive: boolean, aborts: Aborts): Demand {
    const { terms, circuit } = this;
    const part = (operand: Property<Leaf, Local>, sign = true): Demand =>
      this.compile(operand, sign === positive, aborts);
    const and = (...demands: Demand[]): Demand => junction(terms, positive ? 'all' : 'any', demands);
    const or = (...demands: Demand[]): Demand => junction(terms, positive ? 'any' : 'all', demands);
    switch (property.kind) {
      case 'match':
        return this.follow(
          automatonOf(circuit, property.sequence),
          !positive,
          property.strong === positive,
          () => this.test(terms.boolean(positive)),
          aborts,
        );
      case 'implication':
        return this.follow(
          automatonOf(circuit, property.antecedent, property.delayed),
          positive,
          !positive,
          () => part(property.consequent),
          aborts,
        );
      case 'not':
        return part(property.operand, false);
      case 'and':
        return and(part(property.left), part(property.right));
      case 'or':
        return or(part(property.left), part(property.right));
      case 'implies':
        return or(part(property.left, false), part(property.right));
      case 'iff':
        return and(
          or(part(property.left, false), part(property.right)),
          or(part(property.right, false), part(property.left)),
        );
      case 'if': {
        const condition = circuit.condition(property.condition);
        const otherwise = property.otherwise ? part(property.otherwise) : this.test(terms.boolean(positive));
        const arm = (test: Term, demand: Demand): Demand => junction(terms, 'all', [this.test(test), demand]);
        return junction(terms, 'any', [arm(condition, part(property.then)), arm(terms.not(condition), otherwise)]);
      }
      case 'always':
      case 'eventually':
        return this.window(
          property.window,
          property.kind === 'always' ? and : or,
          property.strong === positive,
          () => part(property.operand),
          aborts,
        );
      case 'until': {
        const { left, right, inclusive } = property;
        const now = (): Demand =>
          inclusive ? and(part(left), or(part(right), again)) : or(part(right), and(part(left), again));
        const again = this.later(property.strong === positive, now, aborts);
        return now();
      }
      case 'abort': {
        const condition = circuit.condition(property.condition);
        const aborted = (when: Term, demand: Demand): Demand =>
          property.accepts === positive
            ? junction(terms, 'any', [this.test(when), demand])
            : junction(terms, 'all', [this.test(terms.not(when)), demand]);
        let inside = false;
        for (let outer: Aborts | undefined = aborts; outer; outer = outer.outer) inside ||= outer.source === property;
        const since = property.synchronous ? condition : circuit.sinceLastTick(condition);
        const inner = inside
          ? aborts
          : { source: property, outer: aborts, wrap: (demand: Demand) => aborted(since, demand), compiled: new Map() };
        return aborted(condition, this.compile(property.operand, positive, inner));
      }
      case 'instance':
        return part(property.body!);
    }
  }

  private test(test: Term): Demand {
    return { kind: 'all', test, parts: [] };
  }

  private later(strong: boolean, demand: () => Demand, aborts: Aborts): Deferral {
    const obligation: Obligation = { strong, demand: this.test(this.terms.true) };
    const count = this.unfilled.push(() => {
      obligation.demand = demand();
      for (let outer: Aborts | undefined = aborts; outer?.wrap; outer = outer.outer)
        obligation.demand = outer.wrap(obligation.demand);
    });
    if (count > this.circuit.stateLimit)
      throw new MonitorError(`its automaton exceeds the limit of ${this.circuit.stateLimit} states`);
    return { kind: 'next', obligation, updates: NO_UPDATES };
  }

  /** `operand` at the ticks of a window, all joined by `combine`. */
  private window(
    { low, high }: Window,
    combine: (...demands: Demand[]) => Demand,
    strong: boolean,
    operand: () => Demand,
    aborts: Aborts,
  ): Demand {
    let endless: Deferral | undefined;
    const from = (tick: number): Demand => {
      if (tick === high) return operand();
      if (tick >= low && high === Infinity)
        return combine(operand(), (endless ??= this.later(strong, () => from(tick), aborts)));
      const rest = this.later(strong, () => from(tick + 1), aborts);
      return tick < low ? rest : combine(operand(), rest);
    };
    return from(0);
  }

  /** Some match of an automaton, or every one, is followed by `then` at its last tick. */
  private follow(start: Node, every: boolean, strong: boolean, then: () => Demand, aborts: Aborts): Demand {
    const { terms } = this;
    const deferrals = new Map<Node, Deferral>();
    const from = (node: Node): Demand => {
      const taken = node.map(({ guard, updates, target }) => {
        if (target && !deferrals.has(target))
          deferrals.set(
            target,
            this.later(strong, () => from(target), aborts),
          );
        const rest = updated(terms, target ? deferrals.get(target)! : then(), updates);
        return junction(terms, every ? 'any' : 'all', [this.test(every ? terms.not(guard) : guard), rest]);
      });
      return junction(terms, every ? 'all' : 'any', taken);
    };
    return from(start);
  }
}
