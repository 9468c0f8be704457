// What every "proved" and "unreachable" rests on. It works on the unreduced system, and trusts nothing in the proof.
import { getOrMake } from '../base/maps.js';
import { dependencies, identifyingVariables } from '../ir/cone.js';
import { consequences, type Lemma, type Proof } from '../ir/proof.js';
import { allVariables, type State, type TransitionSystem } from '../ir/transition-system.js';
import { createSolver } from '../solvers/word/create-solver.js';
import { within, type Work } from '../base/work.js';
import { someCase } from '../solvers/unroll/cases.js';
import { Path } from '../solvers/unroll/path.js';
import { isBit, isVariable, type Term } from '../ir/terms/term.js';
import { conjunctsOf, variablesOf } from '../ir/terms/traverse.js';
import { areRefutedByBdds } from './bdd-refutation.js';
import { hasDataPath } from '../solvers/word/data-path.js';

const FIRST_TURN_MILLISECONDS = 100;

/** A proof or a trace that does not hold: a fault in an engine or a reduction. */
export class Rejection extends Error {}

export class ProofChecker {
  private readonly established = new Set<Term>();
  private readonly designVariables: ReadonlySet<Term>;
  private readonly isDataPath: boolean;
  private readonly auxiliaries = new Map<Term, State>();

  constructor(
    private readonly design: TransitionSystem,
    private readonly solver?: string,
  ) {
    this.designVariables = new Set(allVariables(design));
    this.isDataPath = hasDataPath(design);
  }

  /** Takes the lemmas of a proof that another checker of the same system has passed. */
  admit({ lemmas }: Proof): void {
    for (const { invariant } of lemmas) this.established.add(invariant);
  }

  /** Throws `Rejection` unless every lemma holds and, where `target` is given, they rule it out. */
  *check({ lemmas, auxiliary = [] }: Proof, target?: Term): Work<void> {
    const { terms } = this.design;
    this.checkAuxiliary(auxiliary);
    const system = { ...this.design, states: [...this.design.states, ...auxiliary] };
    const known: Term[] = [];
    for (const lemma of lemmas) {
      checkShape(system, auxiliary, lemma);
      if (!this.established.has(lemma.invariant)) yield* this.checkLemma(system, lemma, known);
      this.established.add(lemma.invariant);
      known.push(...consequences(terms, lemma));
    }
    if (!target) return;
    const stated = new Set(known.flatMap((each) => conjunctsOf(terms, each)));
    if (conjunctsOf(terms, terms.not(target)).every((each) => stated.has(each))) return;
    const path = this.path(system, 'anywhere');
    path.extend(known);
    if (yield* path.allows(target)) throw new Rejection('its lemmas do not imply the property');
  }

  private *checkLemma(system: TransitionSystem, lemma: Lemma, known: readonly Term[]): Work<void> {
    const { terms } = system;
    const { invariant, depth, distinct } = lemma;
    const conjuncts = conjunctsOf(terms, invariant);
    const hypothesis = consequences(terms, lemma);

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

  /** Auxiliary state may not restrict the design: it is new, and every run gives it values. */
  private checkAuxiliary(auxiliary: readonly State[]): void {
    const initialOnly = { states: auxiliary.map(({ variable, initial }) => ({ variable, initial })) };
    for (const state of auxiliary) {
      const { variable, initial, next } = state;
      const earlier = getOrMake(this.auxiliaries, variable, () => state);
      const isNew =
        isVariable(variable) &&
        !this.designVariables.has(variable) &&
        earlier.initial === initial &&
        earlier.next === next;
      const isSorted = [initial, next].every(
        (term) => !term || (term.width === variable.width && term.indexWidth === variable.indexWidth),
      );
      if (!isNew || !isSorted || (initial && dependencies(initialOnly, [initial]).has(variable))) {
        throw new Rejection(`its auxiliary variable ${variable.name} could restrict the design`);
      }
    }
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

/** BDDs race the solver on a slow query. */
function* canHold(path: Path, condition: Term): Work<boolean> {
  const solving = path.allows(condition);
  let refuting: Work<boolean> | undefined;
  for (let turn = FIRST_TURN_MILLISECONDS; ; turn *= 1.5) {
    const answer = yield* within(turn, solving);
    if (answer !== undefined) return answer;
    refuting ??= areRefutedByBdds(path.system.terms, [...path.assertions, path.at(condition)]);
    const isRefuted = yield* within(turn, refuting);
    if (isRefuted !== undefined) return !isRefuted && (yield* solving);
  }
}

function checkShape(
  system: TransitionSystem,
  auxiliary: readonly State[],
  { invariant, depth, distinct, forAll }: Lemma,
): void {
  if (!isBit(invariant) || !Number.isInteger(depth) || depth < 0) throw new Rejection('a lemma is malformed');
  const declared = new Set(allVariables(system));
  if (!variablesOf([invariant]).every((variable) => declared.has(variable)))
    throw new Rejection('a lemma has a variable of no system');
  if (distinct) {
    const given = new Set(distinct);
    const isClosed = identifyingVariables(system, [invariant, ...distinct]).every((variable) => given.has(variable));
    if (!isClosed || forAll) throw new Rejection('its simple path leaves out state that matters');
  }
  if (forAll) {
    const own = auxiliary.find(({ variable }) => variable === forAll.index);
    const others = auxiliary
      .filter((state) => state !== own)
      .flatMap(({ initial, next }) => [initial ?? [], next ?? []].flat());
    if (!own || own.initial || own.next !== own.variable || variablesOf(others).includes(own.variable)) {
      throw new Rejection('its index is not arbitrary');
    }
  }
}
