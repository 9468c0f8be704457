// What every "proved" and "unreachable" rests on. It works on the unreduced system, and trusts nothing in the proof.
import { type Work } from '../base/work.js';
import { identifyingVariables } from '../ir/cone.js';
import { consequences, type Lemma, type Proof } from '../ir/proof.js';
import { isBit, type Term } from '../ir/terms/term.js';
import { conjunctsOf, variablesOf } from '../ir/terms/traverse.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { someCase } from '../solvers/unroll/cases.js';
import { Path } from '../solvers/unroll/path.js';
import { createSolver } from '../solvers/create-solver.js';
import { hasDataPath } from '../solvers/word/data-path.js';
import { AuxiliaryState, haveSameSort } from './auxiliary-state.js';
import { areRefutedByBdds, raceWithBdds } from './bdd-refutation.js';
import { checkCases } from './case-checker.js';
import { Chain } from './chain.js';
import { LemmaList, statementOf, type CheckedLemma } from './lemma-list.js';
import { Rejection } from './rejection.js';

/**
 * Checks the proofs of one system, any number of them and also in turns. Each lemma is checked once, and remembered
 * with the lemmas that its check took as true. A later proof may then use it without those, so the proof to keep and
 * to pass on is the one that `check` returns: it lists them all, and a new checker would accept it.
 */
export class ProofChecker {
  private readonly established = new Map<string, CheckedLemma>();
  private readonly noLemmas = new Chain<CheckedLemma>();
  private readonly auxiliary: AuxiliaryState;
  private readonly isDataPath: boolean;

  constructor(
    private readonly design: TransitionSystem,
    private readonly solver?: string,
  ) {
    this.auxiliary = new AuxiliaryState(design);
    this.isDataPath = hasDataPath(design);
  }

  /**
   * Takes the lemmas of a proof that another checker of the same system has returned. That one has not seen the proofs
   * that this one has, so a clash of their auxiliary state throws `Rejection`.
   */
  admit({ lemmas, auxiliary = [] }: Proof): void {
    this.auxiliary.declare(auxiliary);
    const list = new LemmaList(this.noLemmas);
    for (const lemma of lemmas)
      list.add(this.established.get(statementOf(lemma)) ?? this.establish(this.wellFormed(lemma, list)));
  }

  /** Throws `Rejection` unless every lemma holds and, where `target` is given, they rule it out. */
  *check({ lemmas, auxiliary = [] }: Proof, target?: Term): Work<Proof> {
    this.auxiliary.declare(auxiliary);
    const list = new LemmaList(this.noLemmas);
    for (const lemma of lemmas) {
      let checked = this.established.get(statementOf(lemma));
      if (!checked) {
        checked = this.wellFormed(lemma, list);
        yield* this.checkLemma(lemma, list.consequences);
        this.establish(checked);
      }
      list.add(checked);
    }
    if (target) yield* this.checkRuledOut(target, list.consequences);
    return list.proof;
  }

  /** Whether `check` passes the lemmas. */
  *passes(proof: Proof): Work<boolean> {
    try {
      yield* this.check(proof);
      return true;
    } catch (error) {
      if (error instanceof Rejection) return false;
      throw error;
    }
  }

  private establish(checked: CheckedLemma): CheckedLemma {
    this.established.set(checked.statement, checked);
    return checked;
  }

  private wellFormed(lemma: Lemma, premises: LemmaList): CheckedLemma {
    const { invariant, depth, distinct = [], forAll } = lemma;
    if (!isBit(invariant) || !Number.isInteger(depth) || depth < 0) throw new Rejection('a lemma is malformed');
    if (forAll && (lemma.distinct || !forAll.instances.every((each) => haveSameSort(each, forAll.index))))
      throw new Rejection('a lemma is malformed');
    const variables = variablesOf([invariant, ...distinct, ...(forAll ? [forAll.index, ...forAll.instances] : [])]);
    if (!variables.every((variable) => this.auxiliary.isDeclared(variable)))
      throw new Rejection('a lemma has a variable of no system');
    if (forAll) this.auxiliary.reserveIndex(forAll.index);
    return {
      lemma,
      statement: statementOf(lemma),
      consequences: consequences(this.design.terms, lemma),
      auxiliary: this.auxiliary.behind(variables),
      premises: premises.chain,
    };
  }

  private *checkLemma(lemma: Lemma, known: readonly Term[]): Work<void> {
    const { system } = this.auxiliary;
    const { terms } = system;
    const { invariant, depth, distinct, table } = lemma;
    if (table) return yield* checkCases(this.design, table, invariant);
    const conjuncts = conjunctsOf(terms, invariant);
    const hypothesis = consequences(terms, lemma);
    if (distinct) checkSimplePath(system, invariant, distinct);

    const base = this.path(system, 'initial');
    for (let step = 0; step < depth; step++) {
      base.extend(known);
      if (yield* breaksOne(base, conjuncts)) throw new Rejection(`a lemma fails in step ${step}`);
      base.assume(hypothesis.slice(1));
    }

    const path = this.path(system, 'anywhere');
    for (let step = 0; step < depth; step++) path.extend([...known, ...hypothesis]);
    path.extend(known);
    if (yield* breaksOne(path, conjuncts, distinct)) throw new Rejection(`a lemma is not inductive at depth ${depth}`);
  }

  private *checkRuledOut(target: Term, known: readonly Term[]): Work<void> {
    const { terms } = this.design;
    if (!variablesOf([target]).every((variable) => this.auxiliary.isOfDesign(variable)))
      throw new Rejection('its property has a variable that the design lacks');
    const missing = new Set(conjunctsOf(terms, terms.not(target)));
    // The property is mostly stated by the last lemma.
    for (let index = known.length - 1; index >= 0 && missing.size > 0; index--)
      for (const conjunct of conjunctsOf(terms, known[index])) missing.delete(conjunct);
    if (missing.size === 0) return;
    const path = this.path(this.auxiliary.system, 'anywhere');
    path.extend(known);
    if (yield* path.allows(target)) throw new Rejection('its lemmas do not imply the property');
  }

  private path(system: TransitionSystem, start: 'initial' | 'anywhere'): Path {
    return new Path(
      system,
      start,
      createSolver(system.terms, this.solver, { limitToCone: true, congruenceFirst: this.isDataPath }),
    );
  }
}

/** Whether some conjunct can be false in the path's last step. Each that cannot helps with those after it. */
function breaksOne(path: Path, conjuncts: readonly Term[], distinct?: readonly Term[]): Work<boolean> {
  return someCase(conjuncts, function* (conjunct) {
    const broken = path.system.terms.not(conjunct);
    if (yield* distinct ? path.allowsWithoutRepeat(broken, distinct) : canHold(path, broken)) return true;
    path.assume([conjunct]);
    return false;
  });
}

function canHold(path: Path, condition: Term): Work<boolean> {
  return raceWithBdds(path.allows(condition), () =>
    areRefutedByBdds(path.system.terms, [...path.assertions, path.at(condition)]),
  );
}

/**
 * The simple-path condition (Sheeran, Singh and Stålmarck). Suppose that two steps of a run agree on all the state that
 * the lemma and the constraints can see. Then the part between them can be cut out, and what is left is a run that breaks
 * the lemma sooner. So a shortest such run repeats no state, and the inductive step need only hold on paths that repeat
 * none. That argument fails if `distinct` leaves out state that matters, since two steps could then be taken for one.
 */
function checkSimplePath(system: TransitionSystem, invariant: Term, distinct: readonly Term[]): void {
  const given = new Set(distinct);
  if (!identifyingVariables(system, [invariant, ...distinct]).every((variable) => given.has(variable)))
    throw new Rejection('its simple path leaves out state that matters');
}
