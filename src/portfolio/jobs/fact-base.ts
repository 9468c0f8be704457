// A fact is an invariant that some job's checker has passed. A job on words uses facts in two ways: it merges the
// terms that they call equal, and its engine takes them as true in every step. The engine's proof is then no proof of
// the design by itself. So before it is checked, `complete` puts the proofs of the facts in front of it. It takes only
// those that share a variable with the proof's cone, directly or through another such fact, which keeps certificates
// small. To leave out a fact that was needed cannot make a wrong pass: the checker then rejects the proof.
import { dependencies } from '../../ir/cone.js';
import { consequences, type Lemma, type Proof } from '../../ir/proof.js';
import { allVariables, type TransitionSystem } from '../../ir/transition-system.js';
import { merge, type MergedSystem } from '../../transform/merge.js';
import type { Term } from '../../ir/terms/term.js';
import { conjunctsOf, variablesOf } from '../../ir/terms/traverse.js';

/** Checked invariants, with a proof that stands alone. */
export interface Invariants {
  readonly conditions: readonly Term[];
  readonly proof: Proof;
  /** Its proof uses no constraint. */
  readonly isUnconditional?: boolean;
}

/** The facts that one job knows, in the order in which it learned them. */
export class FactBase {
  readonly facts: Invariants[] = [];
  private readonly variables = new Map<Invariants, Term[]>();
  private readonly stated = new Set<Term>();
  private readonly designVariables: ReadonlySet<Term>;

  constructor(private readonly design: TransitionSystem) {
    this.designVariables = new Set(allVariables(design));
  }

  /** False where the fact says nothing new. */
  add(fact: Invariants): boolean {
    if (fact.conditions.every((condition) => this.stated.has(condition))) return false;
    const conditions = fact.conditions.filter((condition) => !this.stated.has(condition) && this.stated.add(condition));
    const added = { ...fact, conditions };
    this.facts.push(added);
    // Where no run exists the invariant is false, and that bears on every proof.
    this.variables.set(added, conditions.includes(this.design.terms.false) ? [] : variablesOf(conditions));
    return true;
  }

  /** What `lemmas` say of the design alone. */
  conditionsOf(lemmas: readonly Lemma[]): Term[] {
    const { terms } = this.design;
    const conjuncts = lemmas.flatMap((lemma) => consequences(terms, lemma)).flatMap((each) => conjunctsOf(terms, each));

    return conjuncts.filter((each) => variablesOf([each]).every((variable) => this.designVariables.has(variable)));
  }

  reduce(roots: readonly Term[], onlyUnconditionally = false): MergedSystem {
    const conditions = (isUnconditional: boolean): Term[] =>
      this.facts
        .filter((fact) => (fact.isUnconditional ?? false) === isUnconditional)
        .flatMap((fact) => fact.conditions);
    return merge(
      this.design,
      { unconditional: conditions(true), conditional: onlyUnconditionally ? [] : conditions(false) },
      roots,
    );
  }

  /** `proof` after the proofs of those of the first `count` facts that can bear on it. */
  complete(proof: Proof, count: number, target?: Term): Proof {
    const { design } = this;
    const roots = [
      ...proof.lemmas.flatMap(({ invariant, distinct = [] }) => [invariant, ...distinct]),
      ...design.constraints,
      ...design.initialConstraints,
      ...(target ? [target] : []),
    ];
    const system = { states: [...design.states, ...(proof.auxiliary ?? [])] };
    const used = new Set<Invariants>();
    for (let before = -1; count > 0 && before < used.size;) {
      before = used.size;
      const cone = dependencies(system, [...roots, ...[...used].flatMap((fact) => this.variables.get(fact)!)]);
      for (const fact of this.facts.slice(0, count)) {
        const variables = this.variables.get(fact)!;
        if (variables.length === 0 || variables.some((variable) => cone.has(variable))) used.add(fact);
      }
    }
    const proofs = [...this.facts.filter((fact) => used.has(fact)).map((fact) => fact.proof), proof];
    return {
      lemmas: firstOfEach(
        proofs.flatMap((each) => each.lemmas),
        (lemma) => lemma.invariant,
      ),
      auxiliary: firstOfEach(
        proofs.flatMap((each) => each.auxiliary ?? []),
        (state) => state.variable,
      ),
    };
  }
}

function firstOfEach<Item>(items: readonly Item[], keyOf: (item: Item) => Term): Item[] {
  const seen = new Set<Term>();
  return items.filter((item) => !seen.has(keyOf(item)) && seen.add(keyOf(item)));
}
