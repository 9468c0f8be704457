// Whether an arbitrary value matters is decided exactly, by running a twin of the design in which only that value
// is another. Unlike a simulator's x, it is then harmless in `x & 0` or `x - x`.
import { Influence } from '../../frontend/influence.js';
import { dependencies } from '../../ir/cone.js';
import type { Model } from '../../ir/model.js';
import { statesByVariable, type State } from '../../ir/transition-system.js';
import { isArray, isVariable, type Term } from '../../ir/terms/term.js';
import { substitution, variablesOf, type Substitution } from '../../ir/terms/traverse.js';
import { assumedConditions } from './configuration.js';
import type { Output } from './outputs.js';

/** Past this many terms in twins of their own, the origins share one twin and take turns in it. */
const MOST_COPIED_TERMS = 20_000;

/** Inputs that stand for an arbitrary value, and states whose first value is one. */
export type Origin = readonly Term[];

export class Leaks {
  readonly inputs: Term[] = [];
  readonly states: State[] = [];

  private readonly influence: Influence;

  /** What a step leaves behind. */
  private readonly effects: ReadonlySet<Term>;
  private readonly stateOf: ReadonlyMap<Term, State>;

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

  /** For each origin, and by the name of each output that it has a way to, a term that is true where it changes that. */
  atOutputs(origins: readonly Origin[], outputs: readonly Output[]): Map<string, Term>[] {
    const cone = dependencies(
      this.model,
      outputs.map(({ term }) => term),
    );
    const reaches = origins.map((origin) => [...this.influence.of(origin)].filter((term) => cone.has(term)));
    const targets = origins.map(() => new Map<string, Term>());
    const shared: number[] = [];
    let copied = 0;
    for (const index of [...origins.keys()].sort((left, right) => reaches[left].length - reaches[right].length)) {
      if (reaches[index].length === 0) continue;
      if ((copied += reaches[index].length) > MOST_COPIED_TERMS) shared.push(index);
      else [targets[index]] = this.twin([origins[index]], outputs, cone);
    }
    if (shared.length > 0)
      this.twin(
        shared.map((index) => origins[index]),
        outputs,
        cone,
      ).forEach((target, position) => (targets[shared[position]] = target));
    return targets;
  }

  private twin(origins: readonly Origin[], outputs: readonly Output[], cone: ReadonlySet<Term>): Map<string, Term>[] {
    const { terms } = this.model;
    const turn = origins.length > 1 ? terms.variable('$turn', origins.length.toString(2).length) : undefined;
    if (turn) this.states.push({ variable: turn, next: turn });
    const turns = origins.map((_, index) => (turn ? terms.eq(turn, terms.constant(turn.width, index)) : terms.true));
    const others = new Map(
      origins.flatMap((origin, index) =>
        origin.map((term) => [term, terms.ite(turns[index], this.input(term), term)] as const),
      ),
    );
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
        next: next && twin(next),
      });
    }
    const { judged = terms.true } = this.model;
    const changes = outputs
      .filter(({ term }) => twin(term) !== term)
      .map(({ name, term, counts }) => [name, terms.andAll([judged, counts, this.differs([term], twin)])] as const);
    return turns.map((isTurn) => new Map(changes.map(([name, changed]) => [name, terms.and(isTurn, changed)])));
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

/** What makes a state's first value arbitrary: itself, or the inputs in its initial term. */
export function originOf({ variable, initial }: State): Term[] {
  return initial ? variablesOf([initial]).filter(({ name }) => name.startsWith('$')) : [variable];
}

/** The names of the states whose first values some register still depends on after so many steps of a one-clock model. */
export function outlastingStates(model: Model, steps: number): Set<string> {
  const { terms, states, inputs } = model;
  const nameOf = new Map(
    states.flatMap((state) => originOf(state).map((origin) => [origin, state.variable.name] as const)),
  );
  let values = new Map(states.map(({ variable, initial }) => [variable, initial ?? variable]));
  for (let step = 0; step < steps; step++) {
    const fixed = assumedConditions(model, substitution(terms, values)).filter(
      ([term]) => isVariable(term) && !values.has(term),
    );
    const fresh = inputs.map((input) => [input, terms.variableLike(input, input.name)] as const);
    const now = substitution(terms, [...fresh, ...fixed, ...values]);
    values = new Map(states.map(({ variable, next }) => [variable, next ? now(next) : variable]));
  }
  return new Set(variablesOf(values.values()).flatMap((variable) => nameOf.get(variable) ?? []));
}
