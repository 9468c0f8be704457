// Whether an arbitrary value matters is decided exactly, by running a twin of the design in which only that value
// is another. Unlike a simulator's x, it is then harmless in `x & 0` or `x - x`.
import { getOrMake } from '../../../base/maps.js';
import { Influence } from '../../../frontend/influence.js';
import { dependencies } from '../../../ir/cone.js';
import type { Model } from '../../../ir/model.js';
import { statesByVariable, type State } from '../../../ir/transition-system.js';
import { isArray, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { substitution, type Substitution } from '../../../ir/terms/traverse.js';
import type { Valuation } from '../../../ir/trace.js';
import type { Output } from './outputs.js';

/** Past this many terms in twins of their own, the origins share one twin and take turns in it. */
const MAX_COPIED_TERMS = 20_000;

/** Terms that stand for an arbitrary value, perhaps only `when` something holds, and states whose first value is one. */
export type Origin = readonly { readonly term: Term; readonly when?: Term }[];

/** Where open values show: at these outputs, while `judged` holds. */
export interface Exposure {
  readonly outputs: readonly Output[];
  readonly judged: Term;
  /** By state: true in a step after which it is undefined whatever it takes, so that no other open value shows in it. */
  readonly staysBlank: ReadonlyMap<Term, Term>;
}

/** For each term of an origin, when it is open. */
export function conditionsOf(terms: Terms, origin: Origin): Map<Term, Term> {
  const conditions = new Map<Term, Term>();
  for (const { term, when = terms.true } of origin)
    conditions.set(term, terms.or(when, conditions.get(term) ?? terms.false));
  return conditions;
}

/** True in a step in which nothing shows in what a state takes: it stays blank, and is not itself among those that are open. */
export function isShut(
  terms: Terms,
  staysBlank: Exposure['staysBlank'],
  isOpen: ReadonlyMap<Term, Term>,
  state: Term,
): Term {
  return terms.and(staysBlank.get(state) ?? terms.false, terms.not(isOpen.get(state) ?? terms.false));
}

/** A second run of the design. */
export interface Twin {
  readonly origin: Origin;
  readonly exposure: Exposure;
  /** What step 0 must choose for it, where it takes turns with others. */
  readonly choices: Valuation;
  /** By the name of each output that may differ in it: true where that does, and counts. */
  readonly changes: ReadonlyMap<string, Term>;
  /** A term as it is in that run. */
  readonly other: Substitution;
}

export class Leaks {
  readonly inputs: Term[] = [];
  readonly states: State[] = [];

  private readonly influence: Influence;

  /** What a step leaves behind. */
  private readonly effects: ReadonlySet<Term>;
  private readonly stateOf: ReadonlyMap<Term, State>;
  private readonly otherValues = new Map<Term, Term>();

  constructor(private readonly model: Model) {
    const { signals, states } = model;
    const named = signals.map(({ term }) => term);
    const outputs = [...new Set(signals.filter(({ kind }) => kind === 'output').map(({ term }) => term))];
    this.influence = new Influence(model, named);

    const design = dependencies(model, named);
    this.effects = new Set([
      ...outputs,
      ...states.flatMap(({ variable, next }) => (design.has(variable) && next) || []),
    ]);
    this.stateOf = statesByVariable(states);
  }

  /** True in a step where `values` change an output, a next state or one of `others`. */
  matters(values: readonly Term[], others: readonly Term[] = []): Term {
    const affected = [...this.influence.of(values, true)].filter(
      (term) => this.effects.has(term) || others.includes(term),
    );
    return this.differs(
      affected,
      substitution(
        this.model.terms,
        values.map((value) => [value, this.input(value)]),
      ),
    );
  }

  /** For each origin, the run in which it has other values. */
  atOutputs(origins: readonly Origin[], exposure: Exposure): Twin[] {
    const cone = this.coneOf(exposure);
    const reaches = origins.map((origin) =>
      [...this.influence.of(origin.map(({ term }) => term))].filter((term) => cone.has(term)),
    );
    const targets = origins.map((origin): Twin => ({
      origin,
      exposure,
      choices: new Map(),
      changes: new Map(),
      other: (term) => term,
    }));
    const shared: number[] = [];
    let copied = 0;
    for (const index of [...origins.keys()].sort((left, right) => reaches[left].length - reaches[right].length)) {
      if (reaches[index].length === 0) continue;
      if ((copied += reaches[index].length) > MAX_COPIED_TERMS) shared.push(index);
      else [targets[index]] = this.twin([origins[index]], exposure, cone);
    }
    if (shared.length > 0)
      this.twin(
        shared.map((index) => origins[index]),
        exposure,
        cone,
      ).forEach((target, position) => (targets[shared[position]] = target));
    return targets;
  }

  /** True where an output that counts differs in a new twin. */
  readonly changesOutput = (origin: Origin, exposure: Exposure): Term =>
    this.model.terms.orAll([...this.twin([origin], exposure, this.coneOf(exposure))[0].changes.values()]);

  /** The input that stands for an open value in every twin, so that a trace of one is a trace of the others. */
  otherValue(term: Term): Term {
    return getOrMake(this.otherValues, term, () => this.input(term));
  }

  private coneOf({ outputs }: Exposure): Set<Term> {
    return dependencies(
      this.model,
      outputs.map(({ term }) => term),
    );
  }

  private twin(origins: readonly Origin[], exposure: Exposure, cone: ReadonlySet<Term>): Twin[] {
    const { terms } = this.model;
    const { outputs, judged, staysBlank } = exposure;
    const turn = origins.length > 1 ? terms.variable('$turn', origins.length.toString(2).length) : undefined;
    if (turn) this.states.push({ variable: turn, next: turn });
    const turns = origins.map((_, index) => (turn ? terms.eq(turn, terms.constant(turn.width, index)) : terms.true));
    const isOpen = conditionsOf(
      terms,
      origins.flatMap((origin, index) =>
        origin.map(({ term, when = terms.true }) => ({ term, when: terms.and(turns[index], when) })),
      ),
    );
    const others = new Map([...isOpen].map(([term, when]) => [term, terms.ite(when, this.otherValue(term), term)]));
    const copied = [...this.influence.of(others.keys())].filter((term) => this.stateOf.has(term) && cone.has(term));
    const twin = substitution(terms, [
      ...others,
      ...copied.map((variable) => [variable, terms.variableLike(variable, `$twin(${variable.name})`)] as const),
    ]);
    for (const variable of copied) {
      const { initial, next } = this.stateOf.get(variable)!;
      this.states.push({
        variable: twin(variable),
        initial: others.get(variable) ?? (initial ? twin(initial) : variable),
        next: next && terms.ite(isShut(terms, staysBlank, isOpen, variable), next, twin(next)),
      });
    }

    const changes = outputs
      .filter(({ term }) => twin(term) !== term)
      .map(({ name, term, counts }) => [name, terms.andAll([judged, counts, this.differs([term], twin)])] as const);
    return turns.map((isTurn, index) => ({
      origin: origins[index],
      exposure,
      choices: new Map(turn ? [[turn, BigInt(index)]] : []),
      changes: new Map(changes.map(([name, changed]) => [name, terms.and(isTurn, changed)])),
      other: twin,
    }));
  }

  private differs(roots: readonly Term[], other: Substitution): Term {
    const { terms } = this.model;
    // Comparing two whole memories asks much more of a solver than comparing one arbitrary word.
    const compared = (root: Term): Term[] => {
      if (!isArray(root)) return [root, other(root)];
      const index = this.input(terms.zero(root.indexWidth));
      return [root, other(root)].map((array) => terms.read(array, index));
    };
    return terms.orAll(roots.map(compared).map(([left, right]) => terms.ne(left, right)));
  }

  private input(like: Term): Term {
    this.inputs.push(this.model.terms.variableLike(like, `$other(${like.name})`));
    return this.inputs.at(-1)!;
  }
}
