import { allVariables, type TransitionSystem } from '../../../ir/transition-system.js';
import type { WordSolver } from '../../../solvers/query/word-solver.js';
import type { Work } from '../../../base/work.js';
import { Path } from '../../../solvers/unroll/path.js';
import type { Value } from '../../../ir/terms/evaluate.js';
import type { Term } from '../../../ir/terms/term.js';
import { substitution, type Substitution } from '../../../ir/terms/traverse.js';
import { minimalCore } from './concrete-steps.js';

/** An abstract counterexample: the literals that hold in each step, and the target in the last. */
export interface Prefix {
  readonly cubes: readonly (readonly Term[])[];
  readonly target: Term;
}

/**
 * A prefix in the most precise abstraction, without computing that: in each step the run may leave from another state
 * than the one it arrived in, as long as the two agree on every predicate.
 */
export class CutRun {
  readonly lastStep: number;
  private readonly path: Path;
  private readonly onArrival: Substitution;
  /** For each candidate, the assumption that makes it a predicate. */
  private readonly switches = new Map<Term, Term>();

  constructor(
    system: TransitionSystem,
    { cubes, target }: Prefix,
    predicates: readonly Term[],
    facts: readonly Term[],
    solver: WordSolver,
  ) {
    const { terms, states, constraints } = system;
    const arrivals = new Map(
      allVariables(system).map((variable) => [variable, terms.variableLike(variable, variable.name)]),
    );
    const onArrival = (this.onArrival = substitution(terms, arrivals));
    const cut: TransitionSystem = {
      terms,
      inputs: [...arrivals.keys(), ...system.inputs.map(onArrival)],
      states: states.map(({ variable, initial, next }) => ({
        variable: arrivals.get(variable)!,
        initial: initial && onArrival(initial),
        next,
      })),
      initialConstraints: system.initialConstraints.map(onArrival),
      constraints: [...constraints, ...facts].flatMap((each) => [each, onArrival(each)]),
    };
    this.lastStep = cubes.length - 1;
    this.path = new Path(cut, 'initial', solver);
    for (const cube of cubes) {
      this.path.extend();
      for (const condition of [...cube, ...predicates.map((predicate) => this.agreement(predicate))])
        solver.assert(this.path.at(condition));
    }
    solver.assert(this.path.at(target));
  }

  has(candidate: Term): boolean {
    return this.switches.has(candidate);
  }

  add(candidate: Term): void {
    const { terms } = this.path.system;
    const enabled = terms.variable('candidate', 1);
    this.switches.set(candidate, enabled);
    for (let step = 0; step <= this.lastStep; step++)
      this.path.solver.assert(terms.implies(enabled, this.path.at(this.agreement(candidate), step)));
  }

  /** Whether the prefix survives all candidates. */
  survives(): Work<boolean> {
    return this.path.solver.decide([...this.switches.values()]);
  }

  /** After it did not: few candidates that are enough, the costliest dropped first. */
  *sufficient(cost: (candidate: Term) => number): Work<Term[]> {
    const ranked = [...this.switches].sort(([a], [b]) => cost(a) - cost(b));
    // A core may have used a costly candidate where cheap ones would do, so the cheap ones are offered first.
    yield* this.path.solver.decide(ranked.map(([, enabled]) => enabled));
    const needed = new Set(yield* minimalCore(this.path.solver, this.path.solver.core()));
    return ranked.filter(([, enabled]) => needed.has(enabled)).map(([candidate]) => candidate);
  }

  /** In the state that the run left a step from. */
  valueAt(term: Term, step: number): Value {
    return this.path.solver.value(this.path.at(term, step));
  }

  /** Whether the run found changes the value of `condition` between arriving in a step and leaving it. */
  cheatsOn(condition: Term): boolean {
    for (let step = 0; step <= this.lastStep; step++)
      if (!this.path.holds(this.agreement(condition), step)) return true;
    return false;
  }

  private agreement(condition: Term): Term {
    return this.path.system.terms.eq(condition, this.onArrival(condition));
  }
}
