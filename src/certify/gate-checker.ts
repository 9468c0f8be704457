// What a proof by an engine on gates rests on. It works on the gates of the whole design as they were blasted, and
// trusts nothing in a lemma. Signals that earlier lemmas showed to be equal are unrolled as one, so that it meets the
// same small problem that the engine did.
import { sliceIsOver, type Work } from '../base/work.js';
import { Aig, FALSE, negate, TRUE, type Edge } from '../ir/aig/aig.js';
import type { CircuitTrace } from '../ir/aig/circuit.js';
import { unpackClauses, type Clauses, type Equalities, type WholeCircuit } from '../ir/aig/gate-lemma.js';
import { GateRun } from '../ir/aig/gate-run.js';
import type { Clause, Netlist } from '../ir/aig/netlist.js';
import { Copier } from '../ir/aig/traverse.js';
import { substitutionOf, Unroller, type NodeSubstitution } from '../ir/aig/unroller.js';
import { ConeSolver } from '../solvers/cone/cone-solver.js';
import { someCase } from '../solvers/unroll/cases.js';
import { areEdgesRefutedByBdds, raceWithBdds } from './bdd-refutation.js';
import { Rejection } from './rejection.js';

/** What a check takes as true in each step from the circuit's `start` on. The caller answers for all of it. */
export interface Premises {
  /** From equalities that were checked. */
  readonly substitution?: NodeSubstitution;
  /** The part of it that also holds before `start`. */
  readonly definitions?: NodeSubstitution;
  /** Some clauses of lemmas that were checked. */
  readonly clauses: readonly { readonly lemma: Clauses; readonly chosen: readonly Clause[] }[];
  /** Some of the circuit's constraints, by their positions. */
  readonly constraints: readonly number[];
}

/** Throws `Rejection` unless the equalities hold. */
export function* checkEqualities(whole: WholeCircuit, { pairs, depth }: Equalities, premises: Premises): Work<void> {
  const base = yield* GateSteps.initial(whole, premises);
  for (let step = whole.start; step < whole.start + depth; step++) {
    yield* base.assume(step);
    if (yield* base.breaksEquality(pairs, step)) throw new Rejection(`an equality fails in step ${step}`);
  }
  const path = GateSteps.anywhere(whole, premises);
  for (let step = 0; step < depth; step++) {
    yield* path.assumeEqualities(pairs, step);
    yield* path.assume(step);
  }
  // No reduction may lean on the constraints of the last step, unless it is they that make the signals equal.
  if (depth === 0) yield* path.assume(0);
  if (yield* path.breaksEquality(pairs, depth)) throw new Rejection(`an equality is not inductive at depth ${depth}`);
}

/** Throws `Rejection` unless the clauses hold, and rule out each of `targets` in every step from step 0 on. */
export function* checkClauses(
  whole: WholeCircuit,
  lemma: Clauses,
  targets: readonly Edge[],
  premises: Premises,
): Work<void> {
  const { depth } = lemma;
  const clauses = unpackClauses(lemma);
  if (depth > 0 || whole.start > 0) {
    const base = yield* GateSteps.initial(whole, premises);
    if (whole.start > 0 && (yield* base.reachesOne(targets))) throw new Rejection('its property fails in step 0');
    for (let step = whole.start; step < whole.start + depth; step++) {
      yield* base.assume(step);
      if (yield* base.breaksOne(base.copies(lemma, clauses, step)))
        throw new Rejection(`a lemma fails in step ${step}`);
    }
  }

  const path = GateSteps.anywhere(whole, premises);
  for (let step = 0; step <= depth; step++) {
    yield* path.assume(step);
    const copies = path.copies(lemma, clauses, step);
    if (step === depth && (yield* path.breaksOne(copies)))
      throw new Rejection(`a lemma is not inductive at depth ${depth}`);
    for (const clause of copies) path.add(clause);
    // This comes before the constraints of any later step, since a run need not be able to go on.
    if (step === 0 && (yield* path.reachesOne(targets))) throw new Rejection('its lemmas do not imply the property');
  }
}

/**
 * Replays a trace, in which the inputs that have definitions are left out. Gives it with those, and for each target the
 * first step in which it is true, or -1 unless it is so in the last. Throws `Rejection` if that is so for none.
 */
export function* replayOnGates(
  netlist: Netlist,
  definitions: Equalities['pairs'],
  trace: CircuitTrace,
  targets: readonly Edge[],
): Work<{ trace: CircuitTrace; steps: number[] }> {
  const run = new GateRun(netlist, netlist, trace, substitutionOf([definitions]));
  const defined = definitions.filter((_, at) => at % 2 === 0);
  const whole: Set<Edge>[] = [];
  for (const [step, ones] of trace.entries()) {
    if (!netlist.constraints.every((constraint) => run.holds(constraint, step)))
      throw new Rejection(`it breaks an assumption in step ${step}`);
    whole.push(new Set([...ones, ...defined.filter((input) => run.holds(input, step))]));
    if (sliceIsOver()) yield;
  }
  const steps: number[] = [];
  for (const target of targets) {
    steps.push(run.holds(target, trace.length - 1) ? trace.findIndex((_, step) => run.holds(target, step)) : -1);
    if (sliceIsOver()) yield;
  }
  if (steps.every((step) => step < 0)) throw new Rejection('it does not reach the property');
  return { trace: whole, steps };
}

/** Some steps of the whole circuit in a solver. */
export class GateSteps {
  readonly solver = new ConeSolver(new Aig());
  readonly unroller: Unroller;
  /** All that the solver holds. */
  private readonly asserted: Clause[] = [];

  private constructor(
    private readonly whole: WholeCircuit,
    private readonly premises: Premises,
    isInitial: boolean,
  ) {
    const { netlist, start } = whole;
    const substitutionAt = (step: number): NodeSubstitution | undefined =>
      isInitial && step < start ? premises.definitions : premises.substitution;
    this.unroller = new Unroller(netlist, netlist, this.solver.aig, { isInitial, substitutionAt });
  }

  /** From an initial state. The steps before `start` meet the constraints, and no more is known of them. */
  static *initial(whole: WholeCircuit, premises: Premises): Work<GateSteps> {
    const run = new GateSteps(whole, premises, true);
    if (whole.start > 0) yield* run.assumeConstraints(0);
    return run;
  }

  /** From any state in a step from `start` on. */
  static anywhere(whole: WholeCircuit, premises: Premises): GateSteps {
    const run = new GateSteps(whole, premises, false);
    if (whole.start === 0) return run;
    // Where the constraints end every run, `first` may be merged with any signal, and an engine has seen that in its place.
    if (premises.substitution?.get(whole.first >> 1)) run.add([run.unroller.at(negate(whole.first), 0)]);
    else run.unroller.set(whole.first, 0, FALSE);
    return run;
  }

  /** Takes the constraints and the clauses of the premises as true in a step. */
  *assume(step: number): Work<void> {
    yield* this.assumeConstraints(step);
    for (const { lemma, chosen } of this.premises.clauses) {
      for (const clause of this.copies(lemma, chosen, step)) this.add(clause);
      if (sliceIsOver()) yield;
    }
  }

  *assumeEqualities(pairs: Equalities['pairs'], step: number): Work<void> {
    const { unroller, whole } = this;
    for (let at = 0; at < pairs.length; at += 2) {
      const other = unroller.at(pairs[at + 1], step);
      const node = pairs[at] >> 1;
      // A leaf that nothing has read yet, and that nothing decides, can simply become the other signal.
      const isFree =
        whole.netlist.fanins[2 * node] === 0 &&
        step === 0 &&
        !unroller.has(2 * node, 0) &&
        !this.premises.substitution?.get(node);
      const own = isFree ? other : unroller.at(pairs[at], step);
      if (own !== other) {
        this.add([own, negate(other)]);
        this.add([negate(own), other]);
      }
      unroller.set(pairs[at], step, other);
      if (sliceIsOver()) yield;
    }
  }

  /** Each equality that cannot fail helps with those after it. */
  *breaksEquality(pairs: Equalities['pairs'], step: number): Work<boolean> {
    const { unroller, solver } = this;
    for (let at = 0; at < pairs.length; at += 2) {
      const [own, other] = [unroller.at(pairs[at], step), unroller.at(pairs[at + 1], step)];
      if (
        own !== other &&
        ((yield* solver.decide([own, negate(other)])) || (yield* solver.decide([negate(own), other])))
      )
        return true;
      unroller.set(pairs[at], step, other);
      if (sliceIsOver()) yield;
    }
    return false;
  }

  copies(lemma: Clauses, clauses: readonly Clause[], step: number): Clause[] {
    const copier = new Copier(lemma, this.solver.aig, (leaf) => this.unroller.at(lemma.origins[leaf >> 1], step));
    return clauses.map((clause) => clause.map((literal) => copier.copy(literal)));
  }

  *breaksOne(clauses: readonly Clause[]): Work<boolean> {
    return yield* someCase(clauses, (clause) => this.breaks(clause));
  }

  /** In step 0. */
  reachesOne(targets: readonly Edge[]): Work<boolean> {
    return this.breaksOne(targets.map((target) => [this.unroller.at(negate(target), 0)]));
  }

  /** Whether the clause can be false. BDDs race the solver on a slow query. */
  private *breaks(clause: Clause): Work<boolean> {
    if (clause.includes(TRUE)) return false;
    const { solver } = this;
    const denied = clause.map(negate);
    return yield* raceWithBdds(solver.decide(denied), () =>
      areEdgesRefutedByBdds(solver.aig, [...this.asserted.map((each) => solver.aig.orAll(each)), ...denied]),
    );
  }

  add(clause: Clause): void {
    this.asserted.push(clause);
    this.solver.addClause(clause);
  }

  private *assumeConstraints(step: number): Work<void> {
    for (const index of this.premises.constraints) {
      this.add([this.unroller.at(this.whole.netlist.constraints[index], step)]);
      if (sliceIsOver()) yield;
    }
  }
}
